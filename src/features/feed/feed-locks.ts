import { DomainError } from '../../core/errors.ts';
import type { Transaction, Transactions } from '../../platform/database/transaction.ts';
import type { FeedRepository } from './feed.repository.ts';

const MAX_QUEUE_MS = 2500;

/** One attempt at a transaction. */
interface Turn {
  readonly held: Set<string>;
  readonly ended: Promise<unknown>;
}

/** Ends an attempt that needs a feed which another transaction holds. */
class Contended extends Error {
  readonly userIds: readonly string[];

  constructor(userIds: readonly string[]) {
    super('A feed is locked');
    this.userIds = userIds;
  }
}

/**
 * Locks users' feeds. A transaction waits only at its start, and there in the order of the ids, so none can deadlock.
 * Further locks are taken if they are free. If one is not, the transaction begins again, and waits for them all.
 */
export class FeedLocks {
  readonly #transactions: Transactions;
  readonly #repository: FeedRepository;
  readonly #turns = new WeakMap<Transaction, Turn>();
  // Writes queue here rather than on the row locks, where they would fill the pool and stall everyone.
  readonly #queues = new Map<string, Promise<unknown>>();

  constructor(transactions: Transactions, repository: FeedRepository) {
    this.#transactions = transactions;
    this.#repository = repository;
  }

  /** `work` may run more than once, and is told whether the user exists. Returns its result, and whose feeds it held. */
  async run<T>(userId: string, work: (tx: Transaction, exists: boolean) => Promise<T>): Promise<[T, Set<string>]> {
    for (let wanted = [userId]; ; ) {
      const held = new Set(wanted);
      try {
        return [await this.#attempt(held, (tx, found) => work(tx, found.includes(userId))), held];
      } catch (error) {
        if (!(error instanceof Contended)) throw error;
        wanted = [...held, ...error.userIds];
      }
    }
  }

  /** Whether any lock is new to `tx`. What those users alone can see may have changed since `tx` read it. */
  async include(tx: Transaction, userIds: readonly string[]): Promise<boolean> {
    const turn = this.#turns.get(tx);
    if (!turn) throw new Error('A feed was written outside FeedService.write');
    const missing = [...new Set(userIds)].filter((id) => !turn.held.has(id));
    if (missing.length === 0) return false;
    if ((await this.#lock(tx, missing, false)).length < missing.length) throw new Contended(missing);
    for (const id of missing) {
      turn.held.add(id);
      this.#queue(id, turn.ended);
    }
    return true;
  }

  #attempt<T>(held: Set<string>, work: (tx: Transaction, found: string[]) => Promise<T>): Promise<T> {
    const result = inTime([...held].flatMap((id) => this.#queues.get(id) ?? [])).then(() =>
      this.#transactions.transaction(async (tx) => {
        this.#turns.set(tx, { held, ended });
        return work(tx, await this.#lock(tx, [...held], true));
      }),
    );
    const ended: Promise<unknown> = result.catch(() => {});
    for (const id of held) this.#queue(id, ended);
    return result;
  }

  #queue(userId: string, ended: Promise<unknown>): void {
    const free = Promise.all([this.#queues.get(userId), ended]).then(() => {
      if (this.#queues.get(userId) === free) this.#queues.delete(userId);
    });
    this.#queues.set(userId, free);
  }

  async #lock(tx: Transaction, userIds: readonly string[], wait: boolean): Promise<string[]> {
    const heads = await this.#repository.lock(tx, userIds, wait);
    // History may have been turned back since the last write, and these counters given out before.
    for (const head of heads) if (head.begunIn !== head.run) await this.#repository.beginEpoch(tx, head.id, head);
    return heads.map(({ id }) => id);
  }
}

function inTime(earlier: readonly Promise<unknown>[]): Promise<void> {
  return new Promise((resolve, reject) => {
    const tooLate = (): void =>
      reject(new DomainError('UNAVAILABLE', 'Earlier writes to these todos are still running. Try again.'));
    const timer = setTimeout(tooLate, MAX_QUEUE_MS);
    void Promise.all(earlier).then(() => {
      clearTimeout(timer);
      resolve();
    });
  });
}
