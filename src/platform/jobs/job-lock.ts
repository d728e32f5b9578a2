import { setTimeout as sleep } from 'node:timers/promises';
import type { Pool, PoolClient } from 'pg';

const RETRY_MS = 100;
const KEY = `hashtextextended('todoql.job ' || $1, 0)`;
const LOCK = `select where pg_try_advisory_lock(${KEY})`;
const UNLOCK = `select pg_advisory_unlock(${KEY})`;

/**
 * Session-level advisory locks, which are released if the worker dies. All of a worker's locks share one connection,
 * since hundreds of jobs may each hold one while they wait for a receiver.
 */
export class JobLocks {
  readonly #pool: Pool;
  /** PostgreSQL would give a session the same lock twice, so the jobs of one worker take turns here. */
  readonly #lastInLine = new Map<string, Promise<unknown>>();
  #session: LockSession | undefined;

  constructor(pool: Pool) {
    this.#pool = pool;
  }

  async alone(key: string, work: () => Promise<void>): Promise<void> {
    const turn = (this.#lastInLine.get(key) ?? Promise.resolve()).then(() => {
      if (!this.#session?.usable) this.#session = new LockSession(this.#pool);
      return this.#session.withLock(key, work);
    });
    const ended = turn.catch(() => {});
    this.#lastInLine.set(key, ended);
    await ended;
    if (this.#lastInLine.get(key) === ended) this.#lastInLine.delete(key);
    return turn;
  }
}

/** A connection that is kept for as long as any job holds a lock on it, or waits for one. */
class LockSession {
  readonly #client: Promise<PoolClient>;
  /** The end of the latest statement. A connection runs one statement at a time. */
  #idle: Promise<unknown> = Promise.resolve();
  #jobs = 0;
  #failed = false;
  #released = false;

  constructor(pool: Pool) {
    this.#client = pool.connect().then((client) => client.on('error', this.#onLost));
  }

  get usable(): boolean {
    return !this.#failed && !this.#released;
  }

  async withLock(key: string, work: () => Promise<void>): Promise<void> {
    this.#jobs++;
    try {
      // Polls for the lock, since a statement that waited for it would hold up the other locks.
      while (!(await this.#givesRow(LOCK, key))) await sleep(RETRY_MS);
      try {
        await work();
      } finally {
        await this.#givesRow(UNLOCK, key).catch(() => {});
      }
    } finally {
      if (--this.#jobs === 0) this.#release();
    }
  }

  #givesRow(statement: string, key: string): Promise<boolean> {
    const answer = this.#idle.then(async () => {
      if (this.#failed) throw new Error('The connection that holds the locks of jobs has failed.');
      return (await (await this.#client).query(statement, [key])).rowCount === 1;
    });
    this.#idle = answer.catch(() => {
      this.#failed = true;
    });
    return answer;
  }

  // The locks went with the connection. Its place in the pool is freed now, since its jobs may run for minutes.
  readonly #onLost = (): void => {
    this.#failed = true;
    this.#release();
  };

  /** A connection on which a statement failed is closed, since it may still hold a lock. */
  #release(): void {
    if (this.#released) return;
    this.#released = true;
    this.#client.then((client) => client.off('error', this.#onLost).release(this.#failed)).catch(() => {});
  }
}
