import { groupBy } from '../../core/pacing/batches.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { Actor } from '../accounts/users/actor.ts';
import type { ListAudience } from '../feed/model/audience.ts';
import { isLive } from './model/todo.ts';
import { derivedRemindAt } from './model/todo-reminder.ts';
import type { NewTodo } from './storage/todo-row-writer.repository.ts';
import { TodoChangeSet } from './writing/todo-change-set.ts';
import { assertRoomIn } from './writing/todo-placing.ts';
import type { TodoStores } from './writing/todo-stores.ts';

const SERIALS_AT_ONCE = 20_000;

/** A stored todo's level, and the size of its tree. */
export interface TreePosition {
  readonly level: number;
  readonly topId: string;
  /** How many live todos are under the top-level todo `topId`, at any depth. */
  readonly size: number;
}

/** Stores imported todos, which can be too many for a change set. Every method needs the user's feed locked. */
export class TodoAdoptionService {
  readonly #stores: TodoStores;

  constructor(stores: TodoStores) {
    this.#stores = stores;
  }

  async treePositionOf(tx: Transaction, userId: string, id: string): Promise<TreePosition> {
    const changes = new TodoChangeSet(this.#stores, tx, userId);
    await changes.loadTrees([id]);
    const line = changes.forest.lineOf(changes.current(id));
    const topId = line.at(-1)?.id ?? id;
    return { level: line.length, topId, size: changes.forest.under(topId).length };
  }

  async drawSerials(tx: Transaction, count: number): Promise<number[]> {
    const drawn: number[][] = [];
    for (let left = count; left > 0; left -= SERIALS_AT_ONCE)
      drawn.push(await this.#stores.places.drawSerials(tx, Math.min(left, SERIALS_AT_ONCE)));
    return drawn.flat();
  }

  /**
   * Inserts imported todos, each as the last of its siblings. A parent must be stored already, or come before its
   * subtasks in `given`. `shared` is the only list of these todos that may have guests.
   */
  async adopt(
    tx: Transaction,
    actor: Actor,
    given: readonly NewTodo[],
    shared: ListAudience | undefined,
  ): Promise<void> {
    const { quota, feed, writeHooks } = this.#stores;
    const todos = await this.#withDerivedReminders(tx, actor.userId, given);
    for (const [ownerId, { length }] of groupBy(todos, (todo) => todo.ownerId))
      await quota.assertRoom(tx, ownerId, length);
    if ((await this.#stores.todos.insert(tx, todos)).includes(undefined)) throw new Error('A new id was taken');
    const seen = todos
      .filter(({ listId }) => listId === shared?.listId)
      .filter(isLive)
      .map(({ id }) => id);
    if (shared) await feed.record(tx, { items: [{ kind: 'todo', ids: seen, to: shared }] });
    for (const hook of writeHooks) {
      const concerned = todos.filter((todo) => hook.concerns(undefined, todo));
      if (hook.adopt) await hook.adopt(tx, todos, actor);
      else if (concerned.length > 0) await hook.write(tx, concerned, [], actor);
    }
  }

  linkOccurrences(tx: Transaction, links: readonly (readonly [id: string, nextId: string])[]): Promise<void> {
    return this.#stores.todos.setNextOccurrences(tx, links);
  }

  /** Throws if a list holds too many todos. Call it once, at the end of an import, so each list is counted once. */
  async assertNotOverfull(tx: Transaction, userId: string, listIds: readonly string[]): Promise<void> {
    const changes = new TodoChangeSet(this.#stores, tx, userId);
    await changes.loadLists(listIds);
    for (const listId of listIds) await assertRoomIn(changes, listId, 0);
  }

  /** Derives the times of relative reminders in the zone of the user who imports them. */
  async #withDerivedReminders(tx: Transaction, userId: string, todos: readonly NewTodo[]): Promise<readonly NewTodo[]> {
    if (todos.every(({ remindBefore }) => remindBefore === null)) return todos;
    const zone = await this.#stores.todos.timeZoneOf(tx, userId);
    return todos.map((todo) =>
      todo.remindBefore === null ? todo : { ...todo, remindAt: derivedRemindAt(todo, zone) },
    );
  }
}
