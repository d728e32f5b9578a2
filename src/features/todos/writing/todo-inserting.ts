import type { InputPath } from '../../../core/errors.ts';
import { invalidInput } from '../../../core/errors.ts';
import { groupBy } from '../../../core/pacing/batches.ts';
import type { Todo } from '../model/todo.ts';
import { assertLive, isSamePlace } from '../model/todo.ts';
import type { TodoChangeSet } from './todo-change-set.ts';
import { gapAt, positionsIn } from './todo-ordering.ts';

/** A new todo that has its list and parent, but no position yet. */
export interface Insertion {
  readonly todo: Todo;
  readonly afterId?: string | null;
  /** The todo's index in the mutation, and its input path, for errors. */
  readonly index: number;
  readonly path: InputPath;
}

/** New todos that end side by side: right after the stored todo `afterId` or, without one, last among their siblings. */
interface Run {
  readonly afterId?: string;
  readonly todos: Todo[];
}

/**
 * Returns positions, by todo id, that order the new todos as if they were created one after another. A todo that is
 * left out goes last when it is inserted.
 */
export async function positionsOfNew(
  changes: TodoChangeSet,
  insertions: readonly Insertion[],
): Promise<Map<string, string>> {
  await changes.load(insertions.map(({ afterId }) => afterId));
  const places = groupBy(insertions, ({ todo }) => `${todo.listId} ${todo.parentId}`);
  const newIds = new Set(insertions.map(({ todo }) => todo.id));
  const ordered = [...places.values()].filter((siblings) => siblings.some(({ afterId }) => afterId));
  return positionsOfRuns(
    changes,
    ordered.flatMap((siblings) => runsOf(changes, siblings, newIds)),
  );
}

/** Groups new siblings into runs. The run that goes last is returned last, so that it gets the highest positions. */
function runsOf({ forest }: TodoChangeSet, siblings: readonly Insertion[], newIds: ReadonlySet<string>): Run[] {
  const last: Run = { todos: [] };
  const afterStored = new Map<string, Run>();
  const runOfNew = new Map<string, Run>();
  for (const { todo, afterId, index, path } of siblings) {
    let [run, at] = [last, last.todos.length];
    if (afterId) {
      const sibling = assertLive(forest.get(afterId), afterId, index);
      if (!isSamePlace(sibling, todo) || (newIds.has(afterId) && !runOfNew.has(afterId))) {
        const message = 'Must be a sibling that exists already, or an earlier item.';
        throw invalidInput([{ path: [...path, 'afterId'], message }]);
      }
      run = runOfNew.get(afterId) ?? afterStored.get(afterId) ?? { afterId, todos: [] };
      if (!newIds.has(afterId)) afterStored.set(afterId, run);
      at = run.todos.findIndex(({ id }) => id === afterId) + 1;
    }
    run.todos.splice(at, 0, todo);
    runOfNew.set(todo.id, run);
  }
  return [...afterStored.values(), last];
}

async function positionsOfRuns(changes: TodoChangeSet, runs: readonly Run[]): Promise<Map<string, string>> {
  const positions = new Map<string, string>();
  for (const { afterId, todos } of runs) {
    const [first] = todos;
    if (!first) continue;
    const sibling = afterId ? changes.current(afterId) : undefined;
    const gap = sibling ? await gapAt(changes, first, { after: sibling.position }) : { low: null, high: null };
    const given = await positionsIn(changes, first, gap, todos.length);
    // A new version means that the stored siblings were spread out, so the positions of earlier runs may be wrong now.
    if (sibling && changes.current(sibling.id).version !== sibling.version) return positionsOfRuns(changes, runs);
    for (const [index, { id, position }] of todos.entries()) positions.set(id, given[index] ?? position);
  }
  return positions;
}
