import { accountGone, DomainError } from '../../core/errors.ts';
import { daysAgo } from '../../core/values.ts';
import type { Hints } from '../../platform/database/hints.ts';
import type { Transaction, Transactions } from '../../platform/database/transaction.ts';
import { cursorAt } from './cursor.ts';
import type { FeedRepository } from './feed.repository.ts';

const MAX_QUEUE_MS = 2500;
const TOMBSTONE_DAYS = 90;

/** The way in for every transaction that changes a user's todos. One lock a user, so none can deadlock. */
export class FeedService {
  readonly #transactions: Transactions;
  readonly #repository: FeedRepository;
  readonly #hints: Hints;
  readonly #queues = new Map<string, Promise<unknown>>();

  constructor(transactions: Transactions, repository: FeedRepository, hints: Hints) {
    this.#transactions = transactions;
    this.#repository = repository;
    this.#hints = hints;
  }

  /** Runs `work` in a transaction that holds the user's feed lock, then wakes the user's streams. */
  async write<T>(userId: string, work: (tx: Transaction) => Promise<T>): Promise<T> {
    const result = await this.#inTurn(userId, () =>
      this.#transactions.transaction(async (tx) => {
        const head = await this.#repository.lock(tx, userId);
        if (!head) throw accountGone();
        // History may have been turned back since the last write, and these counters given out before.
        if (head.begunIn !== head.run) await this.#repository.beginEpoch(tx, userId, head);
        return work(tx);
      }),
    );
    this.announce(userId);
    return result;
  }

  /** `write` for housekeeping, to which a user who has just been deleted is no error: there is nothing to count. */
  sweep(userId: string, work: (tx: Transaction) => Promise<number>): Promise<number> {
    return this.write(userId, work).catch((error: unknown) => {
      if (error instanceof DomainError && error.code === 'UNAUTHENTICATED') return 0;
      throw error;
    });
  }

  /** For a write that has committed by itself. */
  announce(userId: string): void {
    this.#hints.publish('todos', userId);
  }

  /** Needs the user's feed locked. Takes so many values of the counter, one for each change, and returns the last. */
  advance(tx: Transaction, userId: string, count = 1): Promise<number> {
    return this.#repository.raise(tx, userId, count);
  }

  /** Needs the user's feed locked. Records that these are gone for good. */
  async recordGone(tx: Transaction, userId: string, kind: 'todos' | 'lists', ids: readonly string[]): Promise<void> {
    if (ids.length > 0) await this.#repository.addTombstones(tx, userId, ids, kind === 'lists');
  }

  /** The cursor of a client that is up to date. It changes with every write to the user's todos. */
  async latestCursor(userId: string): Promise<string> {
    const head = await this.#repository.head(userId);
    if (!head) throw accountGone();
    return cursorAt(head);
  }

  /** Never the same for two states of the user's todos, even if history is turned back. */
  async stateOf(userId: string): Promise<string> {
    const head = await this.#repository.head(userId);
    if (!head) throw accountGone();
    return `${head.run} ${head.epoch} ${head.counter}`;
  }

  /** Drops one batch of the tombstones whose days are over. Call it until it returns 0. */
  async dropExpiredTombstones(): Promise<number> {
    const before = daysAgo(TOMBSTONE_DAYS);
    let total = 0;
    for (const userId of await this.#repository.ownersOfTombstones(before, 100)) {
      total += await this.sweep(userId, (tx) => this.#repository.dropTombstones(tx, userId, before, 5000));
    }
    return total;
  }

  // One user's writes queue here rather than on the row lock, where they would fill the pool and stall everyone.
  #inTurn<T>(userId: string, work: () => Promise<T>): Promise<T> {
    const queuedAt = performance.now();
    const result = (this.#queues.get(userId) ?? Promise.resolve()).then(() => {
      if (performance.now() - queuedAt < MAX_QUEUE_MS) return work();
      throw new DomainError('UNAVAILABLE', 'Earlier writes to these todos are still running. Try again.');
    });
    const leave = (): void => {
      if (this.#queues.get(userId) === done) this.#queues.delete(userId);
    };
    const done = result.then(leave, leave);
    this.#queues.set(userId, done);
    return result;
  }
}
