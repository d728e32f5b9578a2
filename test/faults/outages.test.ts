import { expect, test } from 'vitest';
import { newDatabase } from '../support/database.ts';
import { mailboxForTest, PAST } from '../support/mailbox.ts';
import { holdLock, startPostgres } from '../support/postgres.ts';
import { spawnServer } from '../support/process.ts';
import { watchBySocket, watchBySse } from '../support/streams.ts';
import { idsSeenBy, readyStatus, Writers } from '../support/writers.ts';

function expectOnlyRefusals(failures) {
  expect(failures.length).toBeGreaterThan(0);
  // By the database's own time-outs, and not by the request's, which is three times as long.
  const isPrompt = ({ code, status, message }) =>
    code === 'UNAVAILABLE' && status === 503 && !message.includes('took more than');
  expect(failures.filter((failure) => !isPrompt(failure))).toEqual([]);
}

test('a server answers UNAVAILABLE while PostgreSQL is stopped, killed or frozen, and then recovers', async () => {
  const postgres = await startPostgres();
  const mail = await mailboxForTest();
  const server = await spawnServer({ DATABASE_URL: postgres.url, ...mail.settings });
  const user = await server.admin();
  const streams = [watchBySocket(user), watchBySse(user)];
  for (const stream of streams) await expect.poll(() => stream.events.length).toBe(1);
  const writers = new Writers(user);
  await writers.progress();

  for (const [begin, end] of [
    [postgres.stop, postgres.start],
    [() => postgres.signal('SIGKILL'), postgres.start],
    [() => postgres.signal('SIGSTOP'), () => postgres.signal('SIGCONT')],
  ]) {
    await begin();
    const failed = writers.failures.length;
    const [ready, read] = await Promise.all([readyStatus(server), user.error('{ todos { totalCount } }')]);
    expect([ready, read.code]).toEqual([503, 'UNAVAILABLE']);
    await expect.poll(() => writers.failures.length).toBeGreaterThanOrEqual(failed + 4);
    expect((await fetch(`${server.url}/health`)).status).toBe(200);

    await end();
    await expect.poll(() => readyStatus(server)).toBe(200);
    await writers.progress();
  }

  await writers.verify();
  expectOnlyRefusals(writers.failures);
  for (const stream of streams) {
    await expect.poll(() => idsSeenBy(stream)).toEqual(expect.arrayContaining([...writers.acknowledged.keys()]));
    expect(stream.ended).toBeUndefined();
  }
  await user.createTodo({ title: 'Jobs run again', remindAt: PAST });
  await expect.poll(() => mail.subjects()).toEqual([expect.stringContaining('Jobs run again')]);
});

test('a server whose connections are terminated again and again loses nothing, and listens again', async () => {
  const database = await newDatabase();
  const server = await spawnServer({ DATABASE_URL: database.url });
  const writers = new Writers(await server.admin());
  const others = 'from pg_stat_activity where datname = current_database() and pid <> pg_backend_pid()';
  const hints = () => database.sql(`select ${others} and query like 'select pg_notify($1, payload)%'`);

  for (let round = 0; round < 10 || writers.failures.length === 0; round++) {
    await writers.progress(10);
    await database.sql(`select pg_terminate_backend(pid) ${others}`);
  }

  await writers.progress();
  await expect.poll(hints).toHaveLength(1);
  await writers.verify();
  expectOnlyRefusals(writers.failures);
  expect(await readyStatus(server)).toBe(200);
});

test('an exhausted pool sheds load, and serves again once it is free', async () => {
  const database = await newDatabase();
  const server = await spawnServer({ DATABASE_URL: database.url, DATABASE_POOL_SIZE: '2' });
  const writers = new Writers(await server.admin(), 40);
  await writers.progress(80);

  const release = await holdLock(database.url, 'lock table todos');
  await expect.poll(() => writers.failures.length).toBeGreaterThanOrEqual(40);
  await release();

  await writers.progress(80);
  await writers.verify();
  expectOnlyRefusals(writers.failures);
});

test('three servers that start at once on an empty database all come up, with one admin', async () => {
  const database = await newDatabase({ migrated: false });
  const servers = await Promise.all([1, 2, 3].map(() => spawnServer({ DATABASE_URL: database.url })));
  expect(await Promise.all(servers.map(readyStatus))).toEqual([200, 200, 200]);

  const admin = await servers[0].admin();
  const writers = servers.map((server) => new Writers(admin.at(server), 2));
  for (const each of writers) await each.progress();
  for (const each of writers) await each.stop();
  for (const each of writers) await each.verify(admin);
  expect(writers.flatMap(({ failures }) => failures)).toEqual([]);
  expect(await database.sql('select email from users')).toHaveLength(1);
  expect(servers.filter(({ output }) => output.stdout.includes('"migrated"'))).toHaveLength(1);
});
