import { isMember } from '../lists/storage/membership.sql.ts';
import { BATCH, JOB_KEY_PREFIX } from './reminder.ts';

/** True for a row of `todos` that is not completed or trashed and has an unsent reminder, whether due yet or not. */
export const PENDING = `remind_at is not null and deleted_at is null and status <> 'COMPLETED'
  and not exists (select from reminders as sent where sent.todo_id = todos.id and sent.remind_at = todos.remind_at)`;

/**
 * The id of the user who gets the reminder of a `todos` row. It is the first of these: the assignee, unless disabled;
 * the user who set the reminder, unless disabled or no longer in the list; the owner. It is never a bot.
 */
export const RECIPIENT = `coalesce(
  (select assignee.id from users as assignee where assignee.id = todos.assignee_id
    and not assignee.disabled and assignee.maker_id is null),
  (select setter.id from reminder_setters join users as setter on setter.id = reminder_setters.user_id
    where reminder_setters.todo_id = todos.id and not setter.disabled and setter.maker_id is null
      and ${isMember('setter.id', 'todos.owner_id', 'todos.list_id')}),
  todos.owner_id)`;

/** True for a row of `todos` whose reminder is the doing of a member who has since been erased. */
const CAUSE_IS_ERASED = `(todos.list_id is not null
  and coalesce((select user_id is null from reminder_causes where todo_id = todos.id), false))`;

/** The id of the user whose doing the reminder of a `todos` row is, if that is known. */
const CAUSE = `case when todos.list_id is not null and not ${CAUSE_IS_ERASED} then coalesce(
  (select user_id from reminder_causes where todo_id = todos.id),
  (select user_id from reminder_setters where todo_id = todos.id)) end`;

/** Records that user $2 has assigned todos $1, but for a reminder that goes to the user whose doing it was already. */
export const NOTE_ASSIGNER = `insert into reminder_causes (todo_id, user_id)
  select id, $2 from todos where id = any($1) and assignee_id <> $2 and assignee_id is distinct from ${CAUSE}
  on conflict (todo_id) do update set user_id = excluded.user_id`;

/** Records that user $2 has reopened or restored todos $1, for the unsent reminders that go to someone else. */
export const NOTE_REVIVER = `insert into reminder_causes (todo_id, user_id)
  select id, $2 from todos where id = any($1) and ${PENDING} and ${RECIPIENT} <> $2
  on conflict (todo_id) do update set user_id = excluded.user_id`;

// The priority of the jobs of a user who has a mass of reminders. Those with a lower number run first.
const PUT_BACK = 1;

/** The first reminder jobs that are due and not running. Only graphile-worker's private table has an index for this. */
const dueJobs = (priority: number, limit: number): string => `(
  select id as job_id, (payload ->> 'todoId')::uuid as todo_id from graphile_worker._private_jobs
  where is_available and priority = ${priority} and run_at <= now() and key like '${JOB_KEY_PREFIX}%'
  order by run_at limit ${limit})`;

/**
 * Marks due reminders of user $1 as sent, and returns them: that of todo $2, and those whose jobs would run next. Of two
 * statements that meet at one reminder, only one returns it.
 */
export const CLAIM = `with due as (
    select id, title, list_id, remind_at, nullif(${CAUSE}, $1) as actor_id, ${CAUSE_IS_ERASED} as is_erased from todos
    where id = any($2::uuid || array(select todo_id from (${dueJobs(0, BATCH)} union all ${dueJobs(PUT_BACK, BATCH)}) as next))
      and remind_at <= now() and ${PENDING} and ${RECIPIENT} = $1
    order by id <> $2, remind_at limit ${BATCH}
  ), claimed as (
    insert into reminders (todo_id, remind_at) select id, remind_at from due
    on conflict (todo_id) do update set remind_at = excluded.remind_at where reminders.remind_at <> excluded.remind_at
    returning todo_id)
  select id, title, list_id as "listId", actor_id as "actorId", actor_id is null and not is_erased as "isOwn"
  from due join claimed on todo_id = id order by remind_at`;

/** Puts the due jobs of user $1's reminders behind all other jobs. */
export const PUT_JOBS_BACK = `select count(*) from graphile_worker.reschedule_jobs(array(
  select job_id from ${dueJobs(0, 10_000)} as due where (select ${RECIPIENT} from todos where todos.id = due.todo_id) = $1
), priority => ${PUT_BACK})`;

const HAS_JOB = `exists (select from graphile_worker.jobs where key = '${JOB_KEY_PREFIX}' || todos.id)`;

/**
 * Builds a statement that queues a job for each pending reminder that has none, and returns a row for each. It skips
 * locked todos and never replaces a job, because the transaction that writes a todo queues the correct job itself.
 */
function queueJobs(which: string): string {
  return `select from (
      select id, remind_at from todos
      where ${PENDING} and not ${HAS_JOB} and ${which} for share skip locked
    ) as missing, graphile_worker.add_job('reminder', json_build_object('todoId', id),
      run_at => remind_at, job_key => '${JOB_KEY_PREFIX}' || id, job_key_mode => 'unsafe_dedupe') as job`;
}

export const QUEUE_ALL = queueJobs('true');

// Skips a todo if both its reminder time and its last update are over a week old. Housekeeping deletes failed jobs
// after a week, and those must not be queued again.
export const QUEUE_MISSING = queueJobs(`greatest(remind_at, updated_at) > now() - interval '7 days' limit 500`);

/** Queues the oldest 500 pending reminders of user $1. */
export const QUEUE_WAITING = queueJobs(
  `(owner_id = $1 or list_id in (select list_id from members where user_id = $1)) and ${RECIPIENT} = $1
  order by remind_at limit 500`,
);
