import type { Todo } from './todo.ts';
import { isLive } from './todo.ts';

export const MAX_LEVELS = 5;
export const MAX_UNDER_ONE = 1000;

/**
 * Holds todos in memory, indexed by id and by parent. Results about a tree are correct only if the whole tree has been
 * added.
 */
export class TodoForest {
  readonly #todos = new Map<string, Todo>();
  readonly #children = new Map<string, Map<string, Todo>>();

  get size(): number {
    return this.#todos.size;
  }

  get(id: string | null): Todo | undefined {
    return id === null ? undefined : this.#todos.get(id);
  }

  set(todo: Todo): void {
    const { parentId } = todo;
    const former = this.get(todo.id)?.parentId;
    if (former && former !== parentId) this.#children.get(former)?.delete(todo.id);
    this.#todos.set(todo.id, todo);
    if (parentId) this.#children.set(parentId, (this.#children.get(parentId) ?? new Map()).set(todo.id, todo));
  }

  childrenOf(id: string): Todo[] {
    return [...(this.#children.get(id)?.values() ?? [])];
  }

  /** The todos under this one, level by level. A todo that fails `passes` is left out with its subtasks. */
  levelsUnder(id: string, passes: (todo: Todo) => boolean = isLive): Todo[][] {
    const levels: Todo[][] = [];
    for (let level = this.childrenOf(id).filter(passes); level.length > 0; ) {
      levels.push(level);
      level = level.flatMap((todo) => this.childrenOf(todo.id).filter(passes));
    }
    return levels;
  }

  /** All the todos under this one, parents before their children. */
  under(id: string, passes?: (todo: Todo) => boolean): Todo[] {
    return this.levelsUnder(id, passes).flat();
  }

  /** Returns the todo and its ancestors, from its parent up to the top-level todo. */
  lineOf(todo: Todo): Todo[] {
    const parent = this.get(todo.parentId);
    return parent ? [todo, ...this.lineOf(parent)] : [todo];
  }

  /** Returns the limit that would be exceeded if these `levels` of todos, top level first, were put under `parent`. */
  limitPassed(parent: Todo, levels: readonly Todo[][]): 'levels' | 'size' | undefined {
    const line = this.lineOf(parent);
    if (line.length + levels.length > MAX_LEVELS) return 'levels';
    const together = [...this.under(line.at(-1)?.id ?? parent.id), ...levels.flat()];
    return new Set(together.map(({ id }) => id)).size > MAX_UNDER_ONE ? 'size' : undefined;
  }
}
