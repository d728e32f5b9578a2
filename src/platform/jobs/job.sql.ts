export const BACKLOG = `
  select ${['due', 'scheduled', 'retrying', 'failed'].map((state) => `count(*) filter (where state = '${state}')::int as ${state}`)},
    coalesce(extract(epoch from now() - min(run_at) filter (where state = 'due')), 0)::float8 as "oldestDueSeconds"
  from graphile_worker.jobs, lateral (select case
    when last_error is not null and attempts >= max_attempts and locked_at is null then 'failed'
    when last_error is not null then 'retrying'
    when run_at <= now() then 'due'
    else 'scheduled' end as state) as job`;

export const ADD = 'select from graphile_worker.add_job($1, $2, max_attempts => $3, priority => $4)';

export const RELEASE_ABANDONED = `select graphile_worker.force_unlock_workers(array(
  select locked_by from graphile_worker.jobs where locked_at < now() - interval '2 minutes'))`;

export const DELETE_FAILED = `select from graphile_worker.complete_jobs(array(
  select id from graphile_worker.jobs
  where attempts >= max_attempts and run_at < now() - interval '7 days' limit 1000))`;
