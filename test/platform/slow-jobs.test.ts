import { expect, onTestFinished, test } from 'vitest';
import { JobRepository } from '../../src/platform/jobs/job.repository.ts';
import { SLOTS } from '../../src/platform/jobs/slow-runner.ts';
import { startWorker } from '../../src/platform/jobs/worker.ts';
import { createLogger } from '../../src/platform/logging/logger.ts';
import { useServer } from '../support/server.ts';

const server = useServer({ RUN_JOBS: 'false' });
const sql = (...statement) => server.database.sql(...statement);
const queued = (columns = 'id') => sql(`select ${columns} from graphile_worker.jobs where task_identifier = 'slow'`);

/** Workers with a `quick` and a `slow` kind of job. A slow job with `hang` runs until `finish` is called with its name. */
async function workers(count = 1) {
  const jobs = new JobRepository(server.app.database);
  const [started, hanging, logs] = [[], new Map(), []];
  let ending = false;
  async function work({ name, hang, fail }, { attempt, isLastAttempt }) {
    started.push(name);
    if (hang && !ending) await new Promise((resolve) => hanging.set(name, resolve));
    if (fail) throw new Error(`attempt ${attempt}, last: ${isLastAttempt}`);
  }
  const slow = (payload, tools) => tools.alone(payload.lock ?? payload.name, () => work(payload, tools));
  const logger = await createLogger('warn', { write: (line) => logs.push(JSON.parse(line)) });
  const all = Array.from({ length: count }, () =>
    startWorker(server.database.url, { tasks: { quick: work }, slowTasks: { slow } }, jobs, logger),
  );
  onTestFinished(async () => {
    ending = true;
    for (const finish of hanging.values()) finish();
    await Promise.all(all.map((worker) => worker.close()));
    await sql('delete from graphile_worker._private_jobs');
  });
  const keyed = (name, userId, receiverId, payload = {}) => ({
    key: name,
    payload: { name, ...payload },
    runAt: '2020-01-01T00:00:00.000Z',
    slot: { userId, receiverId },
  });
  return {
    jobs,
    started,
    logs,
    keyed,
    add: (...job) => jobs.replace(undefined, 'slow', [keyed(...job)]),
    finish: (name) => hanging.get(name)(),
  };
}

test('a receiver has one job at a time, and does not delay its user’s other receivers', async () => {
  const { add, started, finish } = await workers();
  await add('first', 'ann', 'dead', { hang: true });
  await expect.poll(() => started).toEqual(['first']);
  await add('second', 'ann', 'dead');
  await add('other', 'ann', 'alive');
  await expect.poll(() => started).toEqual(['first', 'other']);
  finish('first');
  await expect.poll(() => started).toEqual(['first', 'other', 'second']);
  await expect.poll(() => queued()).toEqual([]);
});

test('one user gets a share of the slots, and others’ jobs pass the rest', async () => {
  const { jobs, keyed, add, started } = await workers();
  const flood = Array.from({ length: 3 * SLOTS.user }, (_, n) => keyed(`ann ${n}`, 'ann', `${n}`, { hang: true }));
  await jobs.replace(undefined, 'slow', flood);
  await expect.poll(() => started).toHaveLength(SLOTS.user);
  await add('bob', 'bob', 'phone');
  await expect.poll(() => started.slice(SLOTS.user)).toEqual(['bob']);
});

test('with every slow slot taken and locked, other jobs run, on the same few connections', async () => {
  const { jobs, keyed, started } = await workers();
  const flood = Array.from({ length: SLOTS.worker + 5 }, (_, n) => keyed(`${n}`, `${n}`, `${n}`, { hang: true }));
  await jobs.replace(undefined, 'slow', flood);
  await expect.poll(() => started).toHaveLength(SLOTS.worker);
  await jobs.add(undefined, 'quick', { name: 'reset' });
  await expect.poll(() => started.slice(SLOTS.worker)).toEqual(['reset']);
  expect(await lockHolders()).toHaveLength(1);
});

function lockHolders() {
  return sql(`select distinct pid from pg_locks
    where locktype = 'advisory' and database = (select oid from pg_database where datname = current_database())`);
}

test('a slow job waits for its time, is retried later, and is kept when it has failed for good', async () => {
  const { jobs, started, logs } = await workers();
  const slot = { userId: 'ann', receiverId: 'phone' };
  await jobs.add(undefined, 'slow', { name: 'later' }, { slot, runAt: '2200-01-01T00:00:00.000Z' });
  await jobs.add(undefined, 'slow', { name: 'broken', fail: true }, { slot, maxAttempts: 2 });
  const failures = async () => (await queued('last_error, run_at > now() as waits')).filter((job) => job.last_error);
  await expect.poll(failures).toEqual([{ last_error: 'Error: attempt 1, last: false', waits: true }]);
  await sql('update graphile_worker._private_jobs set run_at = now() where attempts = 1');
  await expect.poll(failures).toMatchObject([{ last_error: 'Error: attempt 2, last: true' }]);
  expect([started, logs.map(({ level }) => level)]).toEqual([
    ['broken', 'broken'],
    ['warn', 'error'],
  ]);
  expect(await jobs.backlog()).toMatchObject({ failed: 1, scheduled: 1 });
});

test('two workers run each slow job once', async () => {
  const { jobs, keyed, started } = await workers(2);
  const names = Array.from({ length: 100 }, (_, n) => `${n}`);
  await jobs.replace(
    undefined,
    'slow',
    names.map((name) => keyed(name, name, name)),
  );
  await expect.poll(() => queued()).toEqual([]);
  expect(started.toSorted()).toEqual(names.toSorted());
});

test('a dead worker’s slow job runs again, and does not hold up its receiver meanwhile', async () => {
  const { jobs, keyed, add, started } = await workers();
  await jobs.replace(undefined, 'slow', [{ ...keyed('lost', 'ann', 'phone'), runAt: '2200-01-01T00:00:00.000Z' }]);
  const lockSince = (age) =>
    sql(`update graphile_worker._private_jobs set attempts = 1, run_at = now(), locked_by = 'dead',
      locked_at = now() - interval '${age}' where key = 'lost'`);
  await lockSince('1 second');
  await add('next', 'ann', 'phone');
  await expect.poll(() => started).toEqual(['next']);
  await lockSince('3 minutes');
  await jobs.releaseAbandoned([]);
  await expect.poll(() => started).toEqual(['next', 'lost']);
});

test.each([1, 2])('jobs with the same lock take turns, on %i workers', async (count) => {
  const { jobs, keyed, add, started, finish } = await workers(count);
  await add('holder', 'ann', 'phone', { lock: 'a', hang: true });
  await expect.poll(() => started).toEqual(['holder']);
  // With two workers, the one that is not busy with this receiver takes a job of it.
  const waiting = [keyed('waiter', 'ann', count === 1 ? 'tablet' : 'phone', { lock: 'a' })];
  await jobs.replace(undefined, 'slow', waiting);
  await expect.poll(() => queued('attempts')).toEqual([{ attempts: 1 }, { attempts: 1 }]);
  await add('other', 'ann', 'laptop');
  await expect.poll(() => started).toEqual(['holder', 'other']);
  finish('holder');
  await expect.poll(() => started).toEqual(['holder', 'other', 'waiter']);
  await expect.poll(lockHolders).toEqual([]);
});

test('jobs get their locks after the connection that held others was lost, however often', async () => {
  const { add, started } = await workers();
  for (let round = 0; round < 8; round++) {
    await add(`${round}`, 'ann', `${round}`, { hang: true });
    await expect.poll(() => started).toContain(`${round}`);
    const [{ pid }] = await lockHolders();
    await sql('select pg_terminate_backend($1, 10000)', [pid]);
  }
});
