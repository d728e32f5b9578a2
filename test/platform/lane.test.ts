import { AsyncLocalStorage } from 'node:async_hooks';
import pg from 'pg';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { Lane } from '../../src/platform/database/lane.ts';
import { pipelinedOn } from '../../src/platform/database/round-trip.ts';
import { prepared } from '../../src/platform/database/statement.ts';
import { useServer } from '../support/server.ts';

const server = useServer({ RUN_JOBS: 'false' });
const BACKEND = 'select pg_backend_pid() as answer';
const WAIT = `select 'waited' as answer from pg_advisory_xact_lock_shared(7)`;

let trips;
beforeEach(() => {
  trips = vi.fn(pipelinedOn(server.app.database.pool));
});

/** A call whose statement gives one answer, for all who share it. */
const callOn = (lane, text) =>
  lane.merge(async (inputs, send) => {
    const [row] = await send(prepared(text), []);
    return inputs.map(() => row?.answer);
  });

/** Makes WAIT wait, until `release`. */
async function holdLock() {
  const holder = new pg.Client(server.database.url);
  await holder.connect();
  onTestFinished(() => holder.end());
  await holder.query('select pg_advisory_lock(7)');
  const waiters = async () =>
    (
      await holder.query(`select pid from pg_locks where locktype = 'advisory' and not granted
        and database = (select oid from pg_database where datname = current_database())`)
    ).rows;
  return {
    waiters,
    untilWaiting: (count) => expect.poll(waiters).toHaveLength(count),
    release: () => holder.query('select pg_advisory_unlock(7)'),
  };
}

test('the statements of one turn travel together, on one connection', async () => {
  const lane = new Lane(trips, { overtakes: 0 });
  const backends = await Promise.all([1, 2, 3].map((copy) => callOn(lane, `${BACKEND} -- ${copy}`)()));
  expect([trips.mock.calls.length, ...backends]).toEqual([1, ...Array(3).fill(backends[0])]);
});

test.each([
  ['cannot be parsed', 'selec', '42601'],
  ['fails as it runs', 'select 1 / (random() * 0)::int', '22012'],
])('a statement that %s neither fails nor undoes those beside it', async (_what, text, code) => {
  await server.database.sql('drop table if exists marks; create table marks (mark int)');
  const lane = new Lane(trips, { overtakes: 0 });
  const mark = (value) => `insert into marks values (${value}) returning mark as answer`;
  const ends = await Promise.allSettled([mark(1), text, mark(2)].map((each) => callOn(lane, each)()));
  expect(ends).toMatchObject([{ value: 1 }, { reason: { code } }, { value: 2 }]);
  expect(await server.database.sql('select mark from marks order by mark')).toEqual([{ mark: 1 }, { mark: 2 }]);
});

test('a call never joins a statement that has begun', async () => {
  const lock = await holdLock();
  const batches = [];
  const call = new Lane(trips, { overtakes: 0 }).merge(async (inputs, send) => {
    batches.push(inputs);
    await send(prepared(WAIT), []);
    return inputs;
  });
  const early = [call('a'), call('b')];
  await lock.untilWaiting(1);
  const late = [call('c'), call('d')];
  await lock.release();
  expect(await Promise.all([...early, ...late])).toEqual(['a', 'b', 'c', 'd']);
  expect(batches).toEqual([
    ['a', 'b'],
    ['c', 'd'],
  ]);
});

test('a statement runs in the context of its own first caller, as a trace needs', async () => {
  const lane = new Lane(trips, { overtakes: 0 });
  const request = new AsyncLocalStorage();
  const seenBy = (name) => request.run(name, () => lane.merge(async () => [request.getStore()])());
  expect(await Promise.all(['a', 'b'].map(seenBy))).toEqual(['a', 'b']);
});

test('a trip that is stuck is overtaken, and so is the next after it has ended', async () => {
  const lane = new Lane(trips, { overtakes: 1 });
  for (let round = 0; round < 2; round++) {
    const lock = await holdLock();
    const stuck = callOn(lane, WAIT)();
    await lock.untilWaiting(1);
    expect(await callOn(lane, BACKEND)()).toEqual(expect.any(Number));
    expect(await lock.waiters()).toHaveLength(1);
    await lock.release();
    expect(await stuck).toBe('waited');
  }
});

test('an outage fails those who wait behind it, and not those who come later', async () => {
  const lock = await holdLock();
  const lane = new Lane(trips, { overtakes: 0 });
  const stuck = callOn(lane, WAIT)().catch((error) => error);
  await lock.untilWaiting(1);
  const behind = callOn(lane, BACKEND)().catch((error) => error);
  await server.database.sql('select pg_terminate_backend($1)', [(await lock.waiters())[0].pid]);
  expect([await stuck, await behind]).toMatchObject([{ code: '57P01' }, { code: '57P01' }]);
  expect(trips).toHaveBeenCalledOnce();
  expect(await callOn(lane, BACKEND)()).toEqual(expect.any(Number));
});
