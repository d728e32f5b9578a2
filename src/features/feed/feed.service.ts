import { LRUCache } from 'lru-cache';
import { accountGone } from '../../core/errors.ts';
import { inBatches } from '../../core/pacing/batches.ts';
import { daysAgo } from '../../core/values.ts';
import type { Hints } from '../../platform/database/hints.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { FeedLocks } from './feed-locks.ts';
import type { FeedHead } from './model/cursor.ts';
import { cursorAt } from './model/cursor.ts';
import type { NewEvent } from './model/event.ts';
import type { Write, WrittenItems } from './model/write.ts';
import { recipientsOf } from './model/write.ts';
import type { EventRepository } from './storage/event.repository.ts';
import type { FeedRepository } from './storage/feed.repository.ts';

const TOMBSTONE_DAYS = 90;
/** How many changes a cursor may be behind. This limits the tombstones that repeated creating and erasing can store. */
export const MAX_FEED_LENGTH = 5_000_000;

export type EventListener = (tx: Transaction, events: readonly NewEvent[]) => Promise<void>;

/**
 * Every transaction that changes todos or lists goes through here. A write to a list locks the feeds of all its
 * members, so while one user's feed is locked, nothing that the user can see will change.
 */
export class FeedService {
  readonly #locks: FeedLocks;
  readonly #repository: FeedRepository;
  readonly #events: EventRepository;
  readonly #hints: Hints;
  readonly #listeners: EventListener[] = [];
  readonly #lastStates = new LRUCache<string, string>({ max: 20_000 });

  constructor(locks: FeedLocks, repository: FeedRepository, events: EventRepository, hints: Hints) {
    this.#locks = locks;
    this.#repository = repository;
    this.#events = events;
    this.#hints = hints;
    hints.on('todos', (userId) => this.#lastStates.delete(userId));
  }

  /**
   * Runs `work` in a transaction that locks the user's feed, then wakes subscriptions. `work` may be rolled back and
   * run again.
   */
  write<T>(userId: string, work: (tx: Transaction) => Promise<T>): Promise<T> {
    return this.hold(userId, (tx, exists) => (exists ? work(tx) : Promise.reject(accountGone())));
  }

  /** Like `write`, for a user who may no longer exist. */
  async hold<T>(userId: string, work: (tx: Transaction, exists: boolean) => Promise<T>): Promise<T> {
    const [result, held] = await this.#locks.run(userId, work);
    for (const id of held) this.announce(id);
    return result;
  }

  /**
   * Calls `listener` with the events of each write, in the write's transaction. A write that takes the single-statement
   * path calls none: it is to a todo that only its owner can see. `setHasListener` turns that path off for a user.
   */
  onEvents(listener: EventListener): void {
    this.#listeners.push(listener);
  }

  /** Says whether listeners need the events of the user's private todos too. Needs the user's feed locked. */
  setHasListener(tx: Transaction, userId: string, hasListener: boolean): Promise<void> {
    return this.#repository.setHasListener(tx, userId, hasListener);
  }

  /** Needs the user's feed locked, and makes no query. */
  hasListener(tx: Transaction, userId: string): boolean {
    return this.#locks.userIn(tx, userId)?.hasListener ?? false;
  }

  /** Needs the user's feed locked, and makes no query. */
  isBot(tx: Transaction, userId: string): boolean {
    return Boolean(this.#locks.userIn(tx, userId)?.makerId);
  }

  /** Locks these users' feeds too. Returns false if `tx` had locked them all already. */
  include(tx: Transaction, userIds: readonly string[]): Promise<boolean> {
    return this.#locks.include(tx, userIds);
  }

  /** Wakes the user's subscriptions. Call it after committing a write that did not go through `write` or `hold`. */
  announce(userId: string): void {
    this.#hints.publish('todos', userId);
  }

  /** Raises the user's counter by `count`, and returns its new value. */
  async advance(tx: Transaction, userId: string, count = 1): Promise<number> {
    await this.include(tx, [userId]);
    return this.#repository.raise(tx, userId, count);
  }

  /**
   * Records a write: numbers its items in the feeds of all who can or could see them, and stores its events. Call it
   * after storing the items. An item's own row must hold a new value of its owner's counter, as from `advance`.
   */
  async record(tx: Transaction, { items = [], events = [] }: Write): Promise<void> {
    for (const written of items) {
      const { changed, gone, newOwner } = recipientsOf(written);
      const stale = [...gone, ...newOwner];
      await this.include(tx, [...changed, ...stale]);
      for (const ids of inBatches(written.ids)) {
        const batch = { kind: written.kind, ids };
        if (stale.length > 0) await this.#repository.deleteShared(tx, stale, batch);
        if (gone.length > 0) await this.#repository.addTombstones(tx, gone, batch);
        if (changed.length > 0) await this.#repository.putShared(tx, changed, batch);
      }
    }
    if (events.length === 0) return;
    const stored = await this.#events.insert(tx, events);
    for (const listener of this.#listeners) await listener(tx, stored);
  }

  /** Records a change to shared items that only this guest can see. No other member's feed is locked or changed. */
  async recordForGuest(tx: Transaction, userId: string, items: Pick<WrittenItems, 'kind' | 'ids'>): Promise<void> {
    await this.include(tx, [userId]);
    await this.#repository.putShared(tx, [userId], items);
  }

  /** Returns the cursor of an up-to-date client. It changes with every write to data that the user can see. */
  async latestCursor(userId: string): Promise<string> {
    return cursorAt(await this.#head(userId));
  }

  /**
   * Returns a string that changes whenever data that the user can see changes, even by a restore. The response cache
   * uses it in its keys.
   */
  async stateOf(userId: string): Promise<string> {
    const { run, epoch, counter } = await this.#head(userId);
    const state = `${run} ${epoch} ${counter}`;
    this.#lastStates.set(userId, state);
    return state;
  }

  /** The last result of `stateOf`, unless a write has been announced since. It may still be out of date. */
  lastStateOf(userId: string): string | undefined {
    return this.#lastStates.get(userId);
  }

  /** Deletes one batch of expired tombstones. Call it until it returns 0. */
  async dropExpiredTombstones(): Promise<number> {
    const before = daysAgo(TOMBSTONE_DAYS);
    let total = 0;
    for (const userId of await this.#repository.ownersOfTombstones(before, 100)) {
      total += await this.hold(userId, (tx) => this.#repository.dropTombstones(tx, userId, before, 5000));
    }
    return total;
  }

  /** Deletes one batch of the tombstones that are over MAX_FEED_LENGTH changes old. Call it until it returns 0. */
  async shortenLongFeeds(): Promise<number> {
    // Without the margin of 10,000, each sweep would process every active user whose feed is at the limit.
    const userIds = await this.#repository.ownersOfLongFeeds(MAX_FEED_LENGTH + 10_000, 100);
    for (const userId of userIds)
      await this.hold(userId, (tx) => this.#repository.shorten(tx, userId, MAX_FEED_LENGTH, 20_000));
    return userIds.length;
  }

  async #head(userId: string): Promise<FeedHead & { run: string }> {
    const head = await this.#repository.head(userId);
    if (!head) throw accountGone();
    return head;
  }
}
