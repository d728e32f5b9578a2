import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Logger as QueueLogger, type RunnerOptions, run, type Task, type WorkerEvents } from 'graphile-worker';
import { waitAtMost } from '../../core/closers.ts';
import type { Logger } from '../logging/logger.ts';
import type { JobRepository } from './job.repository.ts';
import type { JobTasks, JobTools, Tasks } from './job.ts';
import { JobLocks } from './job-lock.ts';
import { openQueuePool } from './queue-connection.ts';
import { SlowRunner, type TakenJob } from './slow-runner.ts';

const CONCURRENCY = 4;
// Workers find a scheduled job only by polling, so a reminder can be late by this many milliseconds.
const POLL_MS = 1000;
const RESTART_MS = 1000;
const RELEASE_MS = 30_000;
const CLOSE_MS = 5000;

// Turns off graphile-worker's migrations, which it would run at each start, even if MIGRATE_ON_START is false.
const NEVER_MIGRATE: GraphileConfig.Plugin = {
  name: 'NeverMigrate',
  worker: { middleware: { bootstrap: () => {}, migrate: () => {} } },
};

export interface Worker {
  close(): Promise<void>;
}

/** Runs jobs until it is closed. Any number of workers can share a database: each job goes to one. */
export function startWorker(
  directUrl: string,
  { tasks, slowTasks }: JobTasks,
  jobs: JobRepository,
  logger: Logger,
): Worker {
  const closing = new AbortController();
  const { signal } = closing;
  const closed = once(signal, 'abort');
  const pgPool = openQueuePool(directUrl, { max: CONCURRENCY + 2, query_timeout: 10_000 });
  const inHand = new Set<string>();
  const locks = new JobLocks(pgPool);
  const allTasks = { ...tasks, ...slowTasks };

  async function runJob(job: TakenJob): Promise<void> {
    const { id, attempts: attempt } = job;
    const isLastAttempt = attempt >= job.max_attempts;
    const tools: JobTools = { attempt, isLastAttempt, alone: (key, work) => locks.alone(key, work) };
    inHand.add(id);
    try {
      await allTasks[job.task_identifier as keyof Tasks]?.(job.payload as never, tools);
    } catch (err) {
      // A job that was removed while it ran must not fail, or it would be kept among the failed jobs.
      if (await jobs.wasRemoved(id, attempt).catch(() => false)) return;
      const facts = { jobId: id, job: job.task_identifier, attempt, err };
      if (isLastAttempt) logger.error(facts, 'job failed for the last time');
      else logger.warn(facts, 'job failed, and will be retried');
      throw err;
    } finally {
      inHand.delete(id);
    }
  }

  const slowRunner = new SlowRunner(pgPool, Object.keys(slowTasks), runJob, logger);
  const wake = (): void => slowRunner.wake();
  const poller = setInterval(wake, POLL_MS);
  const task: Task = (_payload, { job }) => runJob(job);
  const options: RunnerOptions = {
    pgPool,
    taskList: Object.fromEntries(Object.keys(tasks).map((kind) => [kind, task])),
    crontab: '*/10 * * * * housekeeping ?fill=1d&max=1&jobKey=housekeeping',
    concurrency: CONCURRENCY,
    pollInterval: POLL_MS,
    noHandleSignals: true,
    logger: new QueueLogger(() => (_level, message) => logger.debug(`job queue: ${message}`)),
    // The delays of 0 turn on batching. Without batching, a failure to record a job's result is an unhandled rejection,
    // which ends the process.
    preset: { worker: { completeJobBatchDelay: 0, failJobBatchDelay: 0 }, plugins: [NEVER_MIGRATE] },
  };

  // Restarts the runner whenever it stops. A database outage can make it stop itself.
  async function runForEver(): Promise<void> {
    while (!signal.aborted) {
      try {
        const runner = await run({ ...options, events: onNewJobs(wake) });
        await Promise.race([runner.promise, closed.then(() => runner.stop().catch(() => {}))]);
      } catch (err) {
        logger.warn({ err }, 'cannot run jobs; retrying');
      }
      await sleep(RESTART_MS, undefined, { signal }).catch(() => {});
    }
  }

  const release = (): void => void jobs.releaseAbandoned([...inHand]).catch((err: unknown) => logger.debug({ err }));
  const releaser = setInterval(release, RELEASE_MS);
  release();
  const running = Promise.all([runForEver(), closed.then(() => slowRunner.close())]).then(() => pgPool.end());

  // If a job is still running after CLOSE_MS, `releaseAbandoned` unlocks it later, and it runs again.
  const ended = closed.then(() => waitAtMost(CLOSE_MS, running));
  return {
    close() {
      clearInterval(releaser);
      clearInterval(poller);
      closing.abort();
      return ended;
    },
  };
}

/** Hears of new jobs on graphile-worker's own LISTEN connection, which saves a second one. */
function onNewJobs(listener: () => void): WorkerEvents {
  const events: WorkerEvents = new EventEmitter();
  events.on('pool:listen:success', ({ client }) => {
    // The pool may hand out a connection that listened before.
    client.off('notification', listener).on('notification', listener);
    listener();
  });
  return events;
}
