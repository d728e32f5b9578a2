import type { Instant } from '../../core/values.ts';
import { daysAgo } from '../../core/values.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import { guestsOf, inboxOf } from '../feed/model/audience.ts';
import { TRASH_DAYS } from '../lists/model/deleted-list.ts';
import type { TodoStores } from './writing/todo-stores.ts';
import { eraseRows, eraseWithEvents } from './writing/todo-stores.ts';

const ERASE_BATCH = 1000;

/** Erases todos permanently. It works in batches, so that no statement times out, however many todos there are. */
export class TodoErasureService {
  readonly #stores: TodoStores;

  constructor(stores: TodoStores) {
    this.#stores = stores;
  }

  /** Empties the trash of the user's inbox and of the lists that the user owns, and forgets the user's deleted lists. */
  emptyTrash(ownerId: string): Promise<number> {
    return this.#stores.feed.write(ownerId, async (tx) => {
      for (let total = 0; ; ) {
        const erased = await this.#eraseTrash(tx, ownerId, 'infinity');
        total += erased;
        if (erased > 0) continue;
        await this.#stores.deletedLists.forgetAll(tx, ownerId);
        return total;
      }
    });
  }

  /** Erases one batch of the todos that were trashed over `TRASH_DAYS` days ago. Call it until it returns 0. */
  async eraseExpiredTrash(): Promise<number> {
    const before = daysAgo(TRASH_DAYS);
    let total = 0;
    for (const ownerId of await this.#stores.todos.ownersOfTrash(before, 100)) {
      total += await this.#stores.feed.hold(ownerId, (tx) => this.#eraseTrash(tx, ownerId, before));
    }
    return total;
  }

  /** Erases the todos of an account that is being erased. It notifies no feed. */
  async eraseAll(tx: Transaction, ownerId: string): Promise<void> {
    for (;;) {
      const todos = await this.#stores.todos.someOf(tx, ownerId, ERASE_BATCH);
      if (todos.length === 0) return;
      await eraseWithEvents(this.#stores, tx, todos);
    }
  }

  async #eraseTrash(tx: Transaction, ownerId: string, trashedBefore: Instant | 'infinity'): Promise<number> {
    const { todos, access, feed } = this.#stores;
    const erased = await todos.someOf(tx, ownerId, ERASE_BATCH, trashedBefore);
    if (erased.length === 0) return 0;
    await feed.record(tx, { items: [{ kind: 'todo', ids: erased.map(({ id }) => id), from: inboxOf(ownerId) }] });
    // Raise the guests' change counters, because their cached replies may still show these trashed todos. Guests need
    // no tombstones here: they got one when each todo was trashed.
    const lists = await access.audiencesOf(tx, [...new Set(erased.flatMap(({ listId }) => listId ?? []))]);
    for (const userId of new Set(lists.flatMap(guestsOf))) await feed.advance(tx, userId);
    await eraseRows(this.#stores, tx, erased);
    return erased.length;
  }
}
