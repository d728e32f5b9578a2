import { JOB_KEY_PREFIX } from './reminder.ts';

/** Holds for a row of `todos` whose reminder is wanted, and has not gone out. */
export const PENDING = `remind_at is not null and deleted_at is null and status <> 'COMPLETED'
  and not exists (select from reminders as sent where sent.todo_id = todos.id and sent.remind_at = todos.remind_at)`;

/**
 * Queues a job for the pending reminders that have none, and returns a row for each. It passes over todos that are
 * being written, and never replaces a job, since the writer's is the right one.
 */
export function queueMissingJobs(limit: number | 'all'): string {
  // Housekeeping deletes a job that is out of attempts after a week. It must not bring that one back.
  const recent = limit === 'all' ? 'true' : `greatest(remind_at, updated_at) > now() - interval '7 days'`;
  return `select from (
      select id, remind_at from todos
      where ${PENDING} and ${recent}
        and not exists (select from graphile_worker.jobs where key = '${JOB_KEY_PREFIX}' || todos.id)
      limit ${limit} for share skip locked
    ) as missing, graphile_worker.add_job('reminder', json_build_object('todoId', id),
      run_at => remind_at, job_key => '${JOB_KEY_PREFIX}' || id, job_key_mode => 'unsafe_dedupe') as job`;
}
