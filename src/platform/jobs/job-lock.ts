import { setTimeout as sleep } from 'node:timers/promises';
import type { Pool, PoolClient } from 'pg';

const RETRY_MS = 100;
const KEY = `hashtextextended('todoql.job ' || $1, 0)`;
const LOCK = `select where pg_try_advisory_lock(${KEY})`;
const UNLOCK = `select pg_advisory_unlock(${KEY})`;

/** A connection, and the number of jobs that hold a lock on it or wait for one. */
interface Session {
  readonly client: Promise<PoolClient>;
  /** The end of the latest statement. A connection runs one statement at a time. */
  idle: Promise<unknown>;
  jobs: number;
  broken: boolean;
}

/**
 * Session-level advisory locks, which are released if the worker dies. All of a worker's locks share one connection,
 * since hundreds of jobs may each hold one while they wait for a receiver.
 */
export class JobLocks {
  readonly #pool: Pool;
  /** PostgreSQL would give a session the same lock twice, so the jobs of one worker take turns here. */
  readonly #lastInLine = new Map<string, Promise<unknown>>();
  #session: Session | undefined;

  constructor(pool: Pool) {
    this.#pool = pool;
  }

  async alone(key: string, work: () => Promise<void>): Promise<void> {
    const turn = (this.#lastInLine.get(key) ?? Promise.resolve()).then(() => this.#locked(key, work));
    const ended = turn.catch(() => {});
    this.#lastInLine.set(key, ended);
    await ended;
    if (this.#lastInLine.get(key) === ended) this.#lastInLine.delete(key);
    return turn;
  }

  async #locked(key: string, work: () => Promise<void>): Promise<void> {
    if (!this.#session || this.#session.broken) {
      this.#session = { client: this.#pool.connect(), idle: Promise.resolve(), jobs: 0, broken: false };
    }
    const session = this.#session;
    session.jobs++;
    try {
      // Polls for the lock, since a statement that waited for it would hold up the other locks.
      while (!(await ask(session, LOCK, key))) await sleep(RETRY_MS);
      await work().finally(() => ask(session, UNLOCK, key).catch(() => {}));
    } finally {
      if (--session.jobs === 0) {
        if (this.#session === session) this.#session = undefined;
        // A connection on which a statement failed is closed, since it may still hold a lock.
        await session.client.then((client) => client.release(session.broken)).catch(() => {});
      }
    }
  }
}

/** Returns whether the statement gave a row. */
function ask(session: Session, statement: string, key: string): Promise<boolean> {
  const answer = session.idle.then(async () => {
    if (session.broken) throw new Error('The connection that holds the locks of jobs has failed.');
    return (await (await session.client).query(statement, [key])).rowCount === 1;
  });
  session.idle = answer.catch(() => {
    session.broken = true;
  });
  return answer;
}
