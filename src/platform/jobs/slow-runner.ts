import { randomUUID } from 'node:crypto';
import type { Pool } from 'pg';
import type { Logger } from '../logging/logger.ts';
import { COMPLETE, FAIL, RECEIVER_FLAG, TAKE } from './job.sql.ts';

/** A slow job only waits on a socket, so a slot costs little. */
export const SLOTS = { worker: 500, user: 20, receiver: 1 } as const;

export interface TakenJob {
  readonly id: string;
  readonly task_identifier: string;
  readonly payload: unknown;
  readonly attempts: number;
  readonly max_attempts: number;
}

type FlaggedJob = TakenJob & { readonly flags: Readonly<Record<string, true>> | null };

/**
 * Runs the jobs that wait for a receiver, from graphile-worker's table, in slots of their own. A job's flags name its
 * user and its receiver, and jobs are passed over while either has no slot left.
 *
 * A second graphile-worker runner cannot do this. With flags, each of its slots polls the database. With named queues,
 * each poll locks the row of every queue, and a killed worker leaves its queues locked.
 */
export class SlowRunner {
  readonly #id = `slow-${randomUUID()}`;
  readonly #pool: Pool;
  readonly #kinds: readonly string[];
  readonly #run: (job: TakenJob) => Promise<void>;
  readonly #logger: Logger;
  readonly #running = new Set<Promise<void>>();
  /** The number of running jobs that have each flag. */
  readonly #used = new Map<string, number>();
  #taking: Promise<void> | undefined;
  #woken = false;
  #closed = false;

  constructor(pool: Pool, kinds: readonly string[], run: (job: TakenJob) => Promise<void>, logger: Logger) {
    this.#pool = pool;
    this.#kinds = kinds;
    this.#run = run;
    this.#logger = logger;
  }

  /** Starts the jobs that are due, as far as there are slots for them. */
  wake(): void {
    if (this.#closed || this.#kinds.length === 0) return;
    this.#woken = true;
    this.#taking ??= this.#takeAll()
      .catch((err: unknown) => this.#logger.debug({ err }, 'cannot take a job'))
      .finally(() => {
        this.#taking = undefined;
        if (this.#woken) this.wake();
      });
  }

  /** Takes no more jobs, and waits for those that are running. */
  async close(): Promise<void> {
    this.#closed = true;
    await this.#taking;
    await Promise.all(this.#running);
  }

  async #takeAll(): Promise<void> {
    this.#woken = false;
    while (!this.#closed && this.#running.size < SLOTS.worker) {
      const full = [...this.#used].filter(([flag, used]) => used >= slotsOf(flag)).map(([flag]) => flag);
      const values = [this.#id, this.#kinds, full];
      const [job] = (await this.#pool.query<FlaggedJob>({ name: 'take_slow_job', text: TAKE, values })).rows;
      if (!job) return;
      this.#count(job, 1);
      const running = this.#finish(job).then(() => {
        this.#running.delete(running);
        this.#count(job, -1);
        this.wake();
      });
      this.#running.add(running);
    }
  }

  async #finish(job: TakenJob): Promise<void> {
    await this.#run(job)
      .then(
        () => this.#pool.query(COMPLETE, [job.id]),
        (error: unknown) => this.#pool.query(FAIL, [job.id, this.#id, String(error)]),
      )
      // The job stays locked. `releaseAbandoned` unlocks it later, and it runs again.
      .catch((err: unknown) => this.#logger.warn({ err, jobId: job.id }, "cannot record a job's result"));
  }

  #count({ flags }: FlaggedJob, change: 1 | -1): void {
    for (const flag of Object.keys(flags ?? {})) {
      const used = (this.#used.get(flag) ?? 0) + change;
      if (used === 0) this.#used.delete(flag);
      else this.#used.set(flag, used);
    }
  }
}

function slotsOf(flag: string): number {
  return flag.startsWith(RECEIVER_FLAG) ? SLOTS.receiver : SLOTS.user;
}
