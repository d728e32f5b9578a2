import type { Transaction } from '../../platform/database/transaction.ts';
import type { UserLockQueue } from '../accounts/users/user-lock-queue.ts';
import type { FeedRepository, LockedUser } from './storage/feed.repository.ts';

/** One attempt at a transaction. */
interface Turn {
  readonly held: Set<string>;
  readonly users: Map<string, LockedUser>;
  alsoHolds(userId: string): void;
}

/** Thrown to end an attempt that needs a feed which another transaction has locked. */
class FeedIsLocked extends Error {
  readonly userIds: readonly string[];

  constructor(userIds: readonly string[]) {
    super('A feed is locked');
    this.userIds = userIds;
  }
}

/**
 * Locks users' feeds. To prevent deadlocks, a transaction waits for locks only at its start, in the order of the user
 * ids. Later it takes a lock only if the lock is free. Otherwise the transaction is rolled back and begins again, this
 * time waiting for all the locks that it needs.
 */
export class FeedLocks {
  readonly #queue: UserLockQueue;
  readonly #repository: FeedRepository;
  readonly #turns = new WeakMap<Transaction, Turn>();

  constructor(queue: UserLockQueue, repository: FeedRepository) {
    this.#queue = queue;
    this.#repository = repository;
  }

  /**
   * Runs `work` with the user's feed locked, and tells it whether the user exists. `work` may run more than once.
   * Returns its result, and the ids of the users whose feeds were locked.
   */
  async run<T>(userId: string, work: (tx: Transaction, exists: boolean) => Promise<T>): Promise<[T, Set<string>]> {
    for (let wanted = [userId]; ; ) {
      const held = new Set(wanted);
      try {
        return [await this.#attempt(held, (tx, found) => work(tx, found.includes(userId))), held];
      } catch (error) {
        if (!(error instanceof FeedIsLocked)) throw error;
        wanted = [...held, ...error.userIds];
      }
    }
  }

  /**
   * Locks more users' feeds. Returns true if it took a new lock: in that case, data that those users can see may have
   * changed since `tx` read it.
   */
  async include(tx: Transaction, userIds: readonly string[]): Promise<boolean> {
    const turn = this.#turns.get(tx);
    if (!turn) throw new Error('A feed was written outside FeedService.write');
    const missing = [...new Set(userIds)].filter((id) => !turn.held.has(id));
    if (missing.length === 0) return false;
    if ((await this.#lock(tx, missing, false)).length < missing.length) throw new FeedIsLocked(missing);
    for (const id of missing) {
      turn.held.add(id);
      turn.alsoHolds(id);
    }
    return true;
  }

  /** Returns the user as the lock found them. Undefined unless `tx` has locked the user's feed. */
  userIn(tx: Transaction, userId: string): LockedUser | undefined {
    return this.#turns.get(tx)?.users.get(userId);
  }

  #attempt<T>(held: Set<string>, work: (tx: Transaction, found: string[]) => Promise<T>): Promise<T> {
    return this.#queue.run([...held], async (tx, alsoHolds) => {
      this.#turns.set(tx, { held, users: new Map(), alsoHolds });
      return work(tx, await this.#lock(tx, [...held], true));
    });
  }

  async #lock(tx: Transaction, userIds: readonly string[], wait: boolean): Promise<string[]> {
    const heads = await this.#repository.lock(tx, userIds, wait);
    // If the database was restarted or restored since a feed's last write (see `THIS_RUN`), writes may have been lost,
    // and their counter values would be used again. So the feed gets a new epoch, an id that cursors carry. A cursor
    // that points to lost writes can then be recognised.
    for (const head of heads) if (head.begunIn !== head.run) await this.#repository.beginEpoch(tx, head.id, head);
    for (const head of heads) this.#turns.get(tx)?.users.set(head.id, head);
    return heads.map(({ id }) => id);
  }
}
