/** Holds for a row of `todos` whose reminder is wanted, and has not gone out. */
export const PENDING = `remind_at is not null and deleted_at is null and status <> 'COMPLETED'
  and not exists (select from reminders as sent where sent.todo_id = todos.id and sent.remind_at = todos.remind_at)`;

/** The key lets a later job replace an earlier one, so that a todo has one at most. */
export const JOB_KEY = `'reminder:' || id`;

/** Queues a job for each pending reminder among the todos that meet `condition`. */
export function queueReminders(condition: string): string {
  return `select from graphile_worker.add_jobs(array(
    select ('reminder', json_build_object('todoId', id), null, remind_at, null, ${JOB_KEY}, null, null)::graphile_worker.job_spec
    from todos where ${condition} and ${PENDING}))`;
}

/** A backup holds no jobs: after a restore, the todos say which reminders are still to come. */
export const REQUEUE_PENDING_REMINDERS = queueReminders('true');

export const CANCEL_REMINDERS = `select from unnest($1::uuid[]) as id, graphile_worker.remove_job(${JOB_KEY})`;
