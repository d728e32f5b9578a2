import { AsyncLocalStorage } from 'node:async_hooks';
import { setImmediate } from 'node:timers/promises';
import pg from 'pg';
import { beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { allowSilence } from '../../src/platform/database/database.ts';
import { Lane } from '../../src/platform/database/lanes/lane.ts';
import { pipelinedOn } from '../../src/platform/database/lanes/round-trip.ts';
import { prepared } from '../../src/platform/database/lanes/statement.ts';
import { serverOn, useServer } from '../support/server.ts';

const server = useServer({ RUN_JOBS: 'false' });
const BACKEND = 'select pg_backend_pid() as answer';
const WAIT = `select 'waited' as answer from pg_advisory_xact_lock_shared(7)`;

// These tests keep statements waiting while they do other work, which takes any time on a busy machine. So this server's
// statements have no time-out.
beforeAll(() => {
  server.app.database.pool.on('acquire', (client) => {
    allowSilence(client);
    client.query('set statement_timeout = 0').catch(() => {});
  });
});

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
      await holder.query(`select pid from pg_locks where not granted
        and database = (select oid from pg_database where datname = current_database())`)
    ).rows;
  return {
    holder,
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

test('a kind of call that is stuck takes one connection, however often it comes', async () => {
  const lock = await holdLock();
  const lane = new Lane(trips, { overtakes: 1 });
  const [slow, quick] = [callOn(lane, WAIT), callOn(lane, BACKEND)];
  const stuck = [];
  for (let round = 0; round < 3; round++) {
    stuck.push(slow());
    await lock.untilWaiting(1);
    expect(await quick()).toEqual(expect.any(Number));
  }
  await lock.release();
  expect(await Promise.all(stuck)).toEqual(Array(3).fill('waited'));
});

test('a kind of call that only waits behind a stuck one goes on', async () => {
  const lock = await holdLock();
  const lane = new Lane(trips, { overtakes: 1 });
  const quick = callOn(lane, BACKEND);
  const trip = Promise.all([callOn(lane, WAIT)(), quick()]);
  await lock.untilWaiting(1);
  const later = await quick();
  await lock.release();
  expect((await trip)[1]).not.toBe(later);
});

test('a trip that could not be overtaken at first is when another has ended', async () => {
  const [first, second] = [Promise.withResolvers(), Promise.withResolvers()];
  const lane = new Lane((work) => work(), { overtakes: 1 });
  const callFor = (answer) => lane.merge(async () => [await answer])();
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const answers = [];
  for (const answer of [first.promise, second.promise, 'third']) {
    callFor(answer).then((given) => answers.push(given));
    await vi.advanceTimersByTimeAsync(100);
  }
  expect(answers).toEqual([]);
  first.resolve('first');
  await vi.advanceTimersByTimeAsync(100);
  expect(answers).toEqual(['first', 'third']);
  second.resolve();
});

test('a write goes before the scan in its trip, and overtakes scans however many kinds of them are stuck', async () => {
  const lock = await holdLock();
  const { writes, scans } = server.app.database;
  const write = callOn(writes, BACKEND);
  // The lane's timer stands still until the write is answered. A slow write would otherwise be taken for the stuck call.
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => vi.useRealTimers());
  const stuck = [callOn(scans, WAIT)()];
  const beside = await write();
  await setImmediate();
  vi.advanceTimersByTime(100);
  await lock.untilWaiting(1);
  for (let kind = 0; kind < 5; kind++) {
    stuck.push(callOn(scans, `${WAIT} -- ${kind}`)());
    expect(await write()).not.toBe(beside);
  }
  expect(await lock.waiters()).toEqual([{ pid: beside }]);
  await lock.release();
  expect(await Promise.all(stuck)).toEqual(Array(6).fill('waited'));
});

test('others overtake a group that is stuck, and its own wait for the last of its statements', async () => {
  const [insert, update] = [Promise.withResolvers(), Promise.withResolvers()];
  const lane = new Lane((work) => work(), { overtakes: 3 });
  const writes = lane.group();
  const steps = [];
  const send = (merger, name, answer) => {
    const call = merger.merge(async () => {
      steps.push(`sent ${name}`);
      return [await answer];
    });
    call().then(() => steps.push(`answered ${name}`));
  };
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => vi.useRealTimers());
  const after = async (step) => {
    step();
    for (let turn = 0; turn < 4; turn++) await setImmediate().then(() => vi.advanceTimersByTime(100));
    return steps.splice(0);
  };
  send(writes, 'insert', insert.promise);
  expect(await after(() => send(writes, 'update', update.promise))).toEqual(['sent insert', 'sent update']);
  expect(await after(() => send(writes, 'next'))).toEqual([]);
  expect(await after(() => send(lane, 'read'))).toEqual(['sent read', 'answered read']);
  expect(await after(insert.resolve)).toEqual(['answered insert']);
  expect(await after(update.resolve)).toEqual(['answered update', 'sent next', 'answered next']);
});

test('a time-out fails only the calls of its own kind that wait', async () => {
  const lock = await holdLock();
  const lane = new Lane(trips, { overtakes: 0 });
  const slow = callOn(lane, WAIT);
  const stuck = slow();
  await lock.untilWaiting(1);
  const ends = Promise.allSettled([stuck, slow(), callOn(lane, BACKEND)()]);
  await server.database.sql('select pg_cancel_backend($1)', [(await lock.waiters())[0].pid]);
  const timedOut = { reason: { code: '57014' } };
  expect(await ends).toMatchObject([timedOut, timedOut, { value: expect.any(Number) }]);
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

test('a locked table delays its readers, and not the reads of other tables', async () => {
  const user = await server.newUser();
  const { id } = await user.createTodo();
  const { holder, untilWaiting } = await holdLock();
  await holder.query('begin; lock table attachments');
  const stuck = [];
  for (let round = 0; round < 6; round++) {
    stuck.push(user.data(`{ todo(id: "${id}") { attachments { id } } }`));
    await untilWaiting(1);
    expect(await user.data(`{ todo(id: "${id}") { id } }`)).toEqual({ todo: { id } });
  }
  await holder.query('rollback');
  expect(await Promise.all(stuck)).toEqual(Array(6).fill({ todo: { attachments: [] } }));
});

test('a search keeps out of the lane of short reads', async () => {
  const user = await server.newUser();
  const { id } = await user.createTodo({ title: 'Feed the cat' });
  const merge = vi.spyOn(server.app.database.scans, 'merge');
  const found = await user.data('{ todos(filter: { search: "cat" }) { nodes { id } } }');
  expect([found.todos.nodes, merge.mock.calls.length]).toEqual([[{ id }], 1]);
});

describe('reads of a locked table', () => {
  const pages = (fields) =>
    ['CREATED_AT', 'UPDATED_AT', 'DUE_DATE', 'PRIORITY'].map(
      (field) => `${field}: todos(first: 5, orderBy: { field: ${field}, direction: ASC }) { nodes { ${fields} } }`,
    );
  const readPages = (user) =>
    Promise.all(['id', 'title', 'tags', 'status'].map((fields) => user.code(`{ ${pages(fields)} }`)));

  test('do not delay reads of other tables, and are answered when the lock ends', async () => {
    const user = await server.newUser();
    await user.createTodo({ title: 'Feed the cat' });
    const { holder } = await holdLock();
    await holder.query('begin; lock table todos');
    // While this clock stands still, the lane never stops retrying.
    const clock = vi.spyOn(performance, 'now').mockReturnValue(performance.now());
    onTestFinished(() => clock.mockRestore());
    const answered = readPages(user);
    for (let round = 0; round < 5; round++) expect(await user.code(`{ a${round}: lists { id } }`)).toBe('OK');
    await holder.query('rollback');
    expect(await answered).toEqual(Array(4).fill('OK'));
  });

  test('are refused after their time-out, and work again when the lock ends', async () => {
    const withTimeouts = await serverOn(server.database, { RUN_JOBS: 'false' });
    const user = await withTimeouts.newUser();
    const { holder } = await holdLock();
    await holder.query('begin; lock table todos');
    expect(await readPages(user)).toEqual(Array(4).fill('UNAVAILABLE'));
    await holder.query('rollback');
    expect(await readPages(user)).toEqual(Array(4).fill('OK'));
  });
});

test('a new statement that is sent twice in one trip meets a locked table as one', async () => {
  await server.database.sql('create table locked (answer int); insert into locked values (1)');
  const { holder } = await holdLock();
  await holder.query('begin; lock table locked');
  const lane = new Lane(trips, { overtakes: 0, retriesLockedFor: 60_000 });
  const answers = Promise.allSettled([1, 2].map(() => callOn(lane, 'select answer from locked')()));
  await expect.poll(() => trips.mock.calls.length).toBeGreaterThan(1);
  await holder.query('rollback');
  expect(await answers).toMatchObject([{ value: 1 }, { value: 1 }]);
});
