import { inBatches } from '../../core/batches.ts';
import { DomainError } from '../../core/errors.ts';
import { now } from '../../core/values.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { ListAudience } from '../lists/access.ts';
import { guestsOf } from '../lists/access.ts';
import type { ListTodosRepository } from './list-todos.repository.ts';
import { revised } from './todo.ts';
import type { TodoStores } from './todo-change-set.ts';
import { TodoChangeSet, writeCompanions } from './todo-change-set.ts';
import { MAX_IN_SHARED_LIST } from './todo-placing.ts';

/** What happens to all the todos of a list at once. They can be too many for one change set, and so go in batches. */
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

  /** Puts the live ones on the feed of a new guest. */
  async reveal(tx: Transaction, listId: string, userId: string): Promise<void> {
    const live = (await this.#listed.outline(tx, listId)).filter(({ deletedAt }) => deletedAt === null);
    await this.#stores.feed.recordShared(tx, [userId], 'todos', idsOf(live));
  }

  /** Takes them off the feeds of guests who lose the list. Those in the trash too: a client may not have heard of that. */
  async conceal(tx: Transaction, listId: string, userIds: readonly string[]): Promise<void> {
    if (userIds.length === 0) return;
    await this.#stores.feed.recordGone(tx, userIds, 'todos', idsOf(await this.#listed.outline(tx, listId)));
  }

  /** For a member who has just lost the list. */
  async unassign(tx: Transaction, { listId, ownerId }: ListAudience, userId: string): Promise<void> {
    for (const batch of inBatches(await this.#listed.assignedTo(tx, listId, userId))) {
      const changes = new TodoChangeSet(this.#stores, tx, ownerId);
      await changes.load(batch);
      for (const id of batch) changes.put({ ...revised(changes.current(id), changes.at), assigneeId: null });
      await changes.write();
    }
  }

  /** Gives them to a guest, and makes the owner one. No field that a client sees changes, so other guests hear nothing. */
  async handOver(tx: Transaction, { listId, ownerId }: ListAudience, heirId: string): Promise<void> {
    const { feed, quota } = this.#stores;
    const ids = idsOf(await this.#listed.outline(tx, listId));
    if (ids.length > 0) await quota.assertRoom(tx, heirId, ids.length);
    for (const batch of inBatches(ids)) {
      const given = await this.#listed.giveTo(tx, batch, heirId, await feed.advance(tx, heirId, batch.length));
      await writeCompanions(
        this.#stores,
        tx,
        given.map((todo) => [{ ...todo, ownerId }, todo]),
      );
    }
    await feed.recordOwned(tx, heirId, 'todos', ids);
    await feed.recordShared(tx, [ownerId], 'todos', ids);
  }

  /** Moves them to the owner's trash, and out of the list. */
  async empty(tx: Transaction, audience: ListAudience): Promise<void> {
    const { listId, ownerId } = audience;
    const todos = await this.#listed.outline(tx, listId);
    await this.#stores.feed.recordGone(tx, guestsOf(audience), 'todos', idsOf(todos));

    const before = new Map(todos.map((todo) => [todo.id, todo]));
    const depthOf = (id: string | null | undefined): number => (id ? 1 + depthOf(before.get(id)?.parentId) : 0);
    const childrenFirst = todos
      .map(({ id }) => ({ id, depth: depthOf(id) }))
      .sort((one, other) => other.depth - one.depth);
    const at = now();
    for (const batch of inBatches(idsOf(childrenFirst))) {
      const lastSeq = await this.#stores.feed.advance(tx, ownerId, batch.length);
      const emptied = await this.#listed.trashOutOfList(tx, batch, lastSeq, at);
      await writeCompanions(
        this.#stores,
        tx,
        emptied.map((todo) => [{ ...todo, ...before.get(todo.id), listId }, todo]),
      );
    }
  }
}

function idsOf(todos: readonly { id: string }[]): string[] {
  return todos.map(({ id }) => id);
}
