import type { Database } from '../database/database.ts';
import type { Transaction } from '../database/transaction.ts';
import type { Backlog, Payloads } from './job.ts';

const BACKLOG = `
  select ${['due', 'scheduled', 'retrying', 'failed'].map((state) => `count(*) filter (where state = '${state}')::int as ${state}`)},
    coalesce(extract(epoch from now() - min(run_at) filter (where state = 'due')), 0)::float8 as "oldestDueSeconds"
  from graphile_worker.jobs, lateral (select case
    when last_error is not null and attempts >= max_attempts and locked_at is null then 'failed'
    when last_error is not null then 'retrying'
    when run_at <= now() then 'due'
    else 'scheduled' end as state) as job`;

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
    const sql = 'select from graphile_worker.add_job($1, $2, max_attempts => $3, priority => $4)';
    await this.#database.query(sql, [kind, JSON.stringify(payload), maxAttempts, urgent ? -1 : 0], tx);
  }

  /** Frees the jobs of workers that died, which graphile-worker would do after four hours. No task takes this long. */
  async releaseAbandoned(): Promise<void> {
    await this.#database.query(`select graphile_worker.force_unlock_workers(array(
      select locked_by from graphile_worker.jobs where locked_at < now() - interval '2 minutes'))`);
  }

  /** Deletes one batch of the jobs that ran out of attempts a week ago. Call it until it returns 0. */
  async deleteFailed(): Promise<number> {
    const sql = `select from graphile_worker.complete_jobs(array(
      select id from graphile_worker.jobs
      where attempts >= max_attempts and run_at < now() - interval '7 days' limit 1000))`;
    return (await this.#database.query(sql)).length;
  }

  async backlog(): Promise<Backlog | undefined> {
    return (await this.#database.query<Backlog>(BACKLOG))[0];
  }
}
