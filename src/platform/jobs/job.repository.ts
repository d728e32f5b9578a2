import type { Database } from '../database/database.ts';
import type { Transaction } from '../database/transaction.ts';
import { ADD, BACKLOG, DELETE_FAILED, RELEASE_ABANDONED } from './job.sql.ts';
import type { Backlog, Payloads } from './job.ts';

/** graphile-worker's queue, through its SQL functions, so that a job can join the transaction that causes it. */
export class JobRepository {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** The waits between attempts grow from 3 s to 6 hours: 25 attempts span four days. */
  async add<Kind extends keyof Payloads>(
    tx: Transaction | undefined,
    kind: Kind,
    payload: Payloads[Kind],
    { maxAttempts = 25, urgent = false } = {},
  ): Promise<void> {
    await this.#database.query(ADD, [kind, JSON.stringify(payload), maxAttempts, urgent ? -1 : 0], tx);
  }

  /** Frees the jobs of workers that died, which graphile-worker would do after four hours. No task takes this long. */
  async releaseAbandoned(): Promise<void> {
    await this.#database.query(RELEASE_ABANDONED);
  }

  /** Deletes one batch of the jobs that ran out of attempts a week ago. Call it until it returns 0. */
  async deleteFailed(): Promise<number> {
    return (await this.#database.query(DELETE_FAILED)).length;
  }

  async backlog(): Promise<Backlog | undefined> {
    return (await this.#database.query<Backlog>(BACKLOG))[0];
  }
}
