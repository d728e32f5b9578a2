import { inBatches } from '../../core/batches.ts';
import { DomainError } from '../../core/errors.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { ListAudience } from '../feed/audience.ts';
import type { Todo } from './model/todo.ts';
import { revised } from './model/todo.ts';
import type { ListTodosRepository } from './storage/list-todos.repository.ts';
import { TodoChangeSet } from './writing/todo-change-set.ts';
import { MAX_IN_SHARED_LIST } from './writing/todo-placing.ts';
import type { TodoStores } from './writing/todo-stores.ts';
import { runWriteHooks } from './writing/todo-stores.ts';

/** Changes all the todos of a list at once. They may be too many for one `TodoChangeSet`, so it works in batches. */
export class ListTodosService {
  readonly #stores: TodoStores;
  readonly #listed: ListTodosRepository;

  constructor(stores: TodoStores, listed: ListTodosRepository) {
    this.#stores = stores;
    this.#listed = listed;
  }

  async assertShareable(tx: Transaction, listId: string): Promise<void> {
    if ((await this.#stores.places.countIn(tx, listId)) <= MAX_IN_SHARED_LIST) return;
    throw new DomainError('LIMIT_EXCEEDED', `A list with more than ${MAX_IN_SHARED_LIST} todos cannot be shared.`);
  }

  /** Adds the list's live todos to the feed of a new guest. */
  async reveal(tx: Transaction, listId: string, userId: string): Promise<void> {
    await this.#stores.feed.recordShared(tx, [userId], 'todos', await this.#listed.liveIds(tx, listId));
  }

  /** Records the list's todos as gone in the feeds of guests who lose access to the list. */
  async conceal(tx: Transaction, listId: string, userIds: readonly string[]): Promise<void> {
    if (userIds.length > 0)
      await this.#stores.feed.recordGone(tx, userIds, 'todos', await this.#listed.liveIds(tx, listId));
  }

  /** Clears the assignments of a user who has just lost access to the list. */
  async unassign(tx: Transaction, { listId, ownerId }: ListAudience, userId: string): Promise<void> {
    await this.#patch(tx, ownerId, await this.#listed.assignedTo(tx, listId, userId), { assigneeId: null });
  }

  /**
   * Clears each `nextOccurrenceId` that links a todo inside the list with one outside, when the list gets a new owner.
   * Linked todos must have the same owner, so that one feed lock covers both.
   */
  async unlink(tx: Transaction, { listId, ownerId }: ListAudience): Promise<void> {
    await this.#patch(tx, ownerId, await this.#listed.linkedAcross(tx, listId), { nextOccurrenceId: null });
  }

  /**
   * Gives the list's todos to a guest who becomes its owner. No visible field changes, so the other guests' feeds get
   * nothing.
   */
  async handOver(tx: Transaction, { listId, ownerId }: ListAudience, heirId: string): Promise<void> {
    const { feed, quota } = this.#stores;
    const todos = await this.#listed.outline(tx, listId);
    const ids = idsOf(todos);
    if (ids.length > 0) await quota.assertRoom(tx, heirId, ids.length);
    for (const batch of inBatches(ids)) {
      const given = await this.#listed.giveTo(tx, batch, heirId, await feed.advance(tx, heirId, batch.length));
      await runWriteHooks(
        this.#stores,
        tx,
        given.map((todo) => [{ ...todo, ownerId }, todo]),
        { userId: ownerId, via: 'API' },
      );
    }
    await feed.recordOwned(tx, heirId, 'todos', ids);
    await feed.recordShared(tx, [ownerId], 'todos', idsOf(todos.filter(({ deletedAt }) => !deletedAt)));
    await feed.recordGone(tx, [ownerId], 'todos', idsOf(todos.filter(({ deletedAt }) => deletedAt)));
  }

  async #patch(tx: Transaction, ownerId: string, ids: readonly string[], patch: Partial<Todo>): Promise<void> {
    for (const batch of inBatches(ids)) {
      const changes = new TodoChangeSet(this.#stores, tx, ownerId);
      await changes.load(batch);
      for (const id of batch) changes.put({ ...revised(changes.current(id), changes.at), ...patch });
      await changes.write();
    }
  }
}

function idsOf(todos: readonly { id: string }[]): string[] {
  return todos.map(({ id }) => id);
}
