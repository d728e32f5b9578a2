import type { InputPath } from '../../core/errors.ts';
import { DomainError, idTaken } from '../../core/errors.ts';
import { now } from '../../core/values.ts';
import { assertVersion } from '../../core/versions.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { TodoList } from '../lists/list.ts';
import type { Todo, TodoDraft, TodoPatch } from './todo.ts';
import { assertLive, isLive, newTodo, patched, revised, trashed } from './todo.ts';
import type { TodoCompanion, TodoStores } from './todo-change-set.ts';
import { TodoChangeSet } from './todo-change-set.ts';
import { applyPatch, letOthersRun, reachesOthers } from './todo-completing.ts';
import type { Move } from './todo-placing.ts';
import { move, placeNew } from './todo-placing.ts';
import { emptyList, restore, trash } from './todo-trashing.ts';

/**
 * Writes to todos. One that concerns a single todo is first tried as one statement, which waits for nothing. If that
 * meets another write, or more must be read or written with it, it runs as a transaction under the feed's lock.
 */
export class TodoService {
  readonly #stores: TodoStores;

  constructor(stores: Omit<TodoStores, 'companions'>) {
    this.#stores = { ...stores, companions: [] };
  }

  addCompanion(companion: TodoCompanion): void {
    this.#stores.companions.push(companion);
  }

  async assertLive(ownerId: string, id: string): Promise<void> {
    assertLive(await this.#stores.todos.find(ownerId, id), id);
  }

  async create(ownerId: string, draft: TodoDraft): Promise<Todo> {
    const todo = newTodo(ownerId, draft, now());
    const position =
      todo.parentId === null && this.#goesAlone(undefined, todo) && (await this.#stores.todos.tryInsert(todo));
    if (!position) return only(await this.#create(ownerId, [todo], () => ['input']));
    this.#stores.feed.announce(ownerId);
    return { ...todo, position };
  }

  async createMany(ownerId: string, drafts: readonly TodoDraft[]): Promise<Todo[]> {
    const todos: Todo[] = [];
    for (const [index, draft] of drafts.entries()) {
      todos.push(newTodo(ownerId, draft, now(), ['inputs', index]));
      if (draft.recurrence) await letOthersRun();
    }
    return this.#create(ownerId, todos, (index) => ['inputs', index]);
  }

  async update(ownerId: string, id: string, patch: TodoPatch, expectedVersion?: number | null): Promise<Todo> {
    const [todo, hasSubtasks] = await this.#look(ownerId, id, expectedVersion, patch.status === 'COMPLETED');
    const written =
      !hasSubtasks && !reachesOthers(todo, patch) && (await this.#tryAlone(todo, patched(todo, patch, now())));
    return written || only(await this.updateMany(ownerId, [id], patch, expectedVersion));
  }

  updateMany(
    ownerId: string,
    ids: readonly string[],
    patch: TodoPatch,
    expectedVersion?: number | null,
  ): Promise<Todo[]> {
    return this.#edit(ownerId, ids, expectedVersion, (changes, named) => applyPatch(changes, named, patch));
  }

  complete(ownerId: string, id: string, expectedVersion?: number | null): Promise<Todo> {
    return this.update(ownerId, id, { status: 'COMPLETED' }, expectedVersion);
  }

  async move(ownerId: string, id: string, wanted: Move, expectedVersion?: number | null): Promise<Todo> {
    return only(
      await this.#edit(ownerId, [id], expectedVersion, (changes, named) => move(changes, only(named), wanted)),
    );
  }

  async trash(ownerId: string, id: string, expectedVersion?: number | null): Promise<Todo> {
    const [todo, hasSubtasks] = await this.#look(ownerId, id, expectedVersion, true);
    const written = !hasSubtasks && (await this.#tryAlone(todo, trashed(todo, now())));
    return written || only(await this.trashMany(ownerId, [id], expectedVersion));
  }

  trashMany(ownerId: string, ids: readonly string[], expectedVersion?: number | null): Promise<Todo[]> {
    return this.#edit(ownerId, ids, expectedVersion, trash);
  }

  async restore(ownerId: string, id: string): Promise<Todo> {
    const results = await this.#inChangeSet(ownerId, [id], (changes) => {
      const todo = changes.forest.get(id);
      if (todo && !isLive(todo)) return restore(changes, todo);
      throw new DomainError('NOT_FOUND', `There is no todo ${id} in the trash.`, { id, index: 0 });
    });
    return only(results);
  }

  /** Needs the owner's feed locked. Gives a live todo its next version, for a change to what belongs to it. */
  async revise(tx: Transaction, ownerId: string, id: string): Promise<void> {
    const { todos } = this.#stores;
    const [todo] = await todos.findMany(tx, ownerId, [id]);
    await todos.update(tx, [revised(assertLive(todo, id), now())]);
  }

  /** Needs the owner's feed locked. */
  emptyList(tx: Transaction, list: TodoList): Promise<void> {
    return emptyList(this.#stores, tx, list);
  }

  /** A todo whose id is already stored, or came earlier in the list, yields that todo. */
  #create(ownerId: string, todos: readonly Todo[], pathOf: (index: number) => InputPath): Promise<Todo[]> {
    const ids = todos.map(({ id }) => id);
    return this.#inChangeSet(ownerId, ids, async (changes) => {
      const isFresh = ({ id }: Todo, index: number): boolean => !changes.forest.get(id) && ids.indexOf(id) === index;
      // Stamped under the lock, so that the order of creation and that of createdAt agree.
      const stamp = (todo: Todo): Todo => ({
        ...todo,
        createdAt: changes.at,
        updatedAt: changes.at,
        completedAt: todo.completedAt && changes.at,
      });
      const fresh = new Map(
        todos.flatMap((todo, index) => (isFresh(todo, index) ? [[index, stamp(todo)] as const] : [])),
      );
      // A taken id comes before any fault in a place, and must not be taken for a parent.
      const placed = [...fresh.values()].some(({ listId, parentId }) => listId ?? parentId);
      const taken = placed
        ? await this.#stores.todos.takenAmong(
            changes.tx,
            [...fresh.values()].map(({ id }) => id),
          )
        : [];
      const index = ids.findIndex((id) => taken.includes(id));
      if (index >= 0) throw idTaken(ids[index] ?? '', index);
      await placeNew(changes, fresh, pathOf);
    });
  }

  /** Judges the ids as they are before anything changes, and hands each todo to `work` once. */
  #edit(
    ownerId: string,
    ids: readonly string[],
    expectedVersion: number | null | undefined,
    work: (changes: TodoChangeSet, named: readonly Todo[]) => Promise<void>,
  ): Promise<Todo[]> {
    return this.#inChangeSet(ownerId, ids, (changes) => {
      const named = [...new Set(ids.map((id, index) => assertLive(changes.forest.get(id), id, index)))];
      for (const todo of named) assertVersion('todo', todo, expectedVersion);
      return work(changes, named);
    });
  }

  /** Returns the todos with these ids as `work` leaves them. */
  #inChangeSet(
    ownerId: string,
    ids: readonly string[],
    work: (changes: TodoChangeSet) => Promise<void>,
  ): Promise<Todo[]> {
    return this.#stores.feed.write(ownerId, async (tx) => {
      const changes = new TodoChangeSet(this.#stores, tx, ownerId);
      await changes.load(ids);
      await work(changes);
      const [taken] = await changes.write();
      if (taken) throw idTaken(taken, ids.indexOf(taken));
      return ids.map((id) => changes.current(id));
    });
  }

  /** A live todo and, if that matters, whether it has subtasks. */
  async #look(
    ownerId: string,
    id: string,
    expectedVersion: number | null | undefined,
    forSubtasks: boolean,
  ): Promise<[Todo, boolean]> {
    const { todos } = this.#stores;
    const [found, hasSubtasks] = await Promise.all([todos.find(ownerId, id), forSubtasks && todos.hasSubtasks(id)]);
    const todo = assertLive(found, id);
    assertVersion('todo', todo, expectedVersion);
    return [todo, hasSubtasks];
  }

  async #tryAlone(todo: Todo, next: Todo): Promise<Todo | false> {
    if (next === todo) return todo;
    if (!this.#goesAlone(todo, next) || !(await this.#stores.todos.tryUpdate(next))) return false;
    this.#stores.feed.announce(todo.ownerId);
    return next;
  }

  #goesAlone(before: Todo | undefined, after: Todo): boolean {
    return !this.#stores.companions.some((companion) => companion.concerns(before, after));
  }
}

function only([todo]: readonly Todo[]): Todo {
  if (!todo) throw new Error('A write of one todo returned none');
  return todo;
}
