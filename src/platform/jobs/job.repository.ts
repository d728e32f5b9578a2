import type { Instant } from '../../core/values.ts';
import type { Database } from '../database/database.ts';
import type { Transaction } from '../database/transaction.ts';
import {
  ADD,
  ADD_KEYED,
  BACKLOG,
  DELETE_FAILED,
  IS_SPENT,
  RECEIVER_FLAG,
  RELEASE_ABANDONED,
  REMOVE,
  RENEW_LOCKS,
  USER_FLAG,
} from './job.sql.ts';
import type { Backlog, JobOptions, KeyedJob, Payloads, Slot } from './job.ts';

function flagsOf(slot: Slot | undefined): string[] | null {
  return slot ? [USER_FLAG + slot.userId, RECEIVER_FLAG + slot.receiverId] : null;
}

/** Uses graphile-worker's queue through its SQL functions, so that a job is added in the transaction that causes it. */
export class JobRepository {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Queues a job. An `urgent` one goes before the others that are due. */
  async add<Kind extends keyof Payloads>(
    tx: Transaction | undefined,
    kind: Kind,
    payload: Payloads[Kind],
    { maxAttempts = 25, urgent = false, runAt, slot }: JobOptions & { urgent?: boolean; runAt?: Instant } = {},
  ): Promise<void> {
    const values = [kind, JSON.stringify(payload), maxAttempts, urgent ? -1 : 0, runAt ?? null, flagsOf(slot)];
    await this.#database.query(ADD, values, tx);
  }

  async replace<Kind extends keyof Payloads>(
    tx: Transaction | undefined,
    kind: Kind,
    jobs: readonly KeyedJob<Kind>[],
  ): Promise<void> {
    // Removes the old jobs first, to free their keys. If add_jobs replaced a job itself, it would drop the new job when
    // a worker takes the old one at the same time.
    await this.#database.query(REMOVE, [jobs.map(({ key }) => key)], tx);
    const wanted = jobs
      .filter(({ runAt }) => runAt !== null)
      .map(({ slot, ...job }) => ({ ...job, flags: flagsOf(slot) }));
    if (wanted.length > 0) await this.#database.query(ADD_KEYED, [kind, JSON.stringify(wanted)], tx);
  }

  /**
   * Whether the job was removed during this attempt. graphile-worker marks a running job as removed by setting its
   * `attempts` to the maximum.
   */
  async wasRemoved(id: string, attempt: number): Promise<boolean> {
    return (await this.#database.query(IS_SPENT, [id, attempt])).length > 0;
  }

  /**
   * Renews the locks of the `running` jobs, and unlocks jobs whose locks have not been renewed for two minutes.
   * graphile-worker itself would unlock them only after four hours.
   */
  async releaseAbandoned(running: readonly string[]): Promise<void> {
    if (running.length > 0) await this.#database.query(RENEW_LOCKS, [running]);
    await this.#database.query(RELEASE_ABANDONED);
  }

  /** Deletes one batch of the jobs that ran out of attempts over a week ago. Call it until it returns 0. */
  async deleteFailed(): Promise<number> {
    return (await this.#database.query(DELETE_FAILED)).length;
  }

  async backlog(): Promise<Backlog | undefined> {
    return (await this.#database.query<Backlog>(BACKLOG))[0];
  }
}
