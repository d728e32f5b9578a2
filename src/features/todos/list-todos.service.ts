import { DomainError } from '../../core/errors.ts';
import { inBatches } from '../../core/pacing/batches.ts';
import { idsOf, now } from '../../core/values.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { ListAudience } from '../feed/model/audience.ts';
import type { WrittenItems } from '../feed/model/write.ts';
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

  /** Records that users have joined or left the list, so that their feeds gain or lose its live todos. */
  async changeAudience(tx: Transaction, from: ListAudience, to: ListAudience): Promise<void> {
    const ids = await this.#listed.liveIds(tx, from.listId);
    await this.#stores.feed.record(tx, { items: [{ kind: 'todo', ids, from, to, unchanged: true }] });
  }

  /** Clears the assignments of a user who has just lost access to the list. */
  async unassign(tx: Transaction, { listId, ownerId }: ListAudience, userId: string): Promise<void> {
    await this.#patch(tx, ownerId, await this.#listed.assignedTo(tx, listId, userId), { assigneeId: null });
  }

  /** Takes the live todos out of a section that is being deleted. The foreign key does so for those in the trash. */
  async emptySection(tx: Transaction, audience: ListAudience, sectionId: string): Promise<void> {
    const { feed } = this.#stores;
    const ids = await this.#listed.liveIdsIn(tx, sectionId);
    for (const batch of inBatches(ids))
      await this.#listed.clearSection(tx, batch, await feed.advance(tx, audience.ownerId, batch.length), now());
    await feed.record(tx, { items: [{ kind: 'todo', ids, from: audience, to: audience }] });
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
  async handOver(tx: Transaction, from: ListAudience, to: ListAudience): Promise<void> {
    const { feed, quota } = this.#stores;
    const [{ listId, ownerId }, heirId] = [from, to.ownerId];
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
    const items = [false, true].map((trashed): WrittenItems => {
      const some = todos.filter(({ deletedAt }) => Boolean(deletedAt) === trashed);
      return { kind: 'todo', ids: idsOf(some), from, to, trashed, unchanged: true };
    });
    await feed.record(tx, { items });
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
