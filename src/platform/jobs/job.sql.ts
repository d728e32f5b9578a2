export const BACKLOG = `
  select ${['due', 'scheduled', 'retrying', 'failed'].map((state) => `count(*) filter (where state = '${state}')::int as ${state}`)},
    coalesce(extract(epoch from now() - min(run_at) filter (where state = 'due')), 0)::float8 as "oldestDueSeconds"
  from graphile_worker.jobs, lateral (select case
    when attempts >= max_attempts and last_error is null then 'removed while it ran'
    when attempts >= max_attempts and locked_at is null then 'failed'
    when last_error is not null then 'retrying'
    when locked_at is not null then 'running'
    when run_at <= now() then 'due'
    else 'scheduled' end as state) as job`;

export const USER_FLAG = 'user:';
export const RECEIVER_FLAG = 'receiver:';

export const ADD =
  'select from graphile_worker.add_job($1, $2, max_attempts => $3, priority => $4, run_at => $5, flags => $6)';

export const REMOVE = 'select from unnest($1::text[]) as key, graphile_worker.remove_job(key)';

export const ADD_KEYED = `select from graphile_worker.add_jobs(array(
  select ($1, payload, null, "runAt", "maxAttempts", key, null, flags)::graphile_worker.job_spec
  from json_to_recordset($2) as job (key text, payload json, "runAt" timestamptz, "maxAttempts" int, flags text[])))`;

export const IS_SPENT = 'select from graphile_worker.jobs where id = $1 and attempts > $2';

// The next two statements use graphile-worker's private table, because its public functions can only unlock all of a
// worker's jobs at once.
export const RENEW_LOCKS =
  'update graphile_worker._private_jobs set locked_at = now() where id = any($1) and locked_at is not null';

export const RELEASE_ABANDONED = `update graphile_worker._private_jobs set locked_at = null, locked_by = null
  where locked_at < now() - interval '2 minutes'`;

// The next three statements do for slow jobs what graphile-worker does for the others. It has no public functions for that.
export const TAKE = `update graphile_worker._private_jobs as job
  set attempts = attempts + 1, locked_by = $1, locked_at = now()
  where id = (
    select id from graphile_worker._private_jobs
    where is_available and run_at <= now() and (flags ?| $3::text[]) is not true
      and task_id = any(array(select id from graphile_worker._private_tasks where identifier = any($2::text[])))
    order by priority, run_at limit 1 for update skip locked)
  returning id::text, payload, attempts, max_attempts, flags,
    (select identifier from graphile_worker._private_tasks where id = job.task_id) as task_identifier`;

export const COMPLETE = 'delete from graphile_worker._private_jobs where id = $1';

export const FAIL = `update graphile_worker._private_jobs
  set last_error = $3, locked_by = null, locked_at = null,
    run_at = greatest(now(), run_at) + exp(least(attempts, 10)) * interval '1 second'
  where id = $1 and locked_by = $2`;

export const DELETE_FAILED = `select from graphile_worker.complete_jobs(array(
  select id from graphile_worker.jobs
  where attempts >= max_attempts and run_at < now() - interval '7 days' limit 1000))`;
