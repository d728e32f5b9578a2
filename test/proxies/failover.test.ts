import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { pipeline } from 'node:stream';
import { expect, onTestFinished, test } from 'vitest';
import { expectTurnedBack, titlesOf } from '../support/history.ts';
import { spawnServer } from '../support/process.ts';
import { CHANGES, Replica } from '../support/replica.ts';
import { TRANSPORTS } from '../support/streams.ts';
import { idsSeenBy, Writers } from '../support/writers.ts';
import { BIN, startPostgres15, startStandby } from './postgres-15.ts';

const CREATE = 'mutation { createTodo(input: {title: "a"}) { id } }';

/** One address for the database. As with DNS, moving it leaves open connections where they are. */
async function addressOf(postgres) {
  const address = { port: postgres.port };
  const forwarder = createServer((socket) => pipeline(socket, connect(address.port, '127.0.0.1'), socket, () => {}));
  await once(forwarder.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void forwarder.close());
  address.url = Object.assign(new URL(postgres.url), { port: forwarder.address().port }).href;
  return address;
}

/** Two servers, with a stream of each kind on each. */
async function startSite() {
  const primary = await startPostgres15();
  const address = await addressOf(primary);
  const servers = await Promise.all([1, 2].map(() => spawnServer({ DATABASE_URL: address.url })));
  const user = await servers[0].admin();
  const users = servers.map((server) => user.at(server));
  await user.createTodo({ title: 'Kept' });
  const streams = users.flatMap((each) => TRANSPORTS.map(([, watch]) => watch(each)));
  for (const stream of streams) await expect.poll(() => stream.events).toHaveLength(1);
  return { primary, address, user, users, streams };
}

async function kill({ daemon }) {
  daemon.child.kill('SIGQUIT');
  await once(daemon.child, 'close');
}

/** Writes A, which every stream and every server's cache then holds. */
async function writeWhatWillBeLost({ user, users, streams }) {
  const kept = await new Replica().catchUp(user);
  const { id } = await user.createTodo({ title: 'A' });
  for (const stream of streams) await expect.poll(() => idsSeenBy(stream)).toContain(id);
  for (const each of users) expect(await titlesOf(each)).toEqual(['A', 'Kept']);
  return { kept, lost: await new Replica().catchUp(user) };
}

/** One write brings the counter to where it was, and so to the old keys of the caches. */
async function expectNoticed({ user, users, streams }, replicas) {
  for (const each of users) await expect.poll(() => each.code(CHANGES)).toBe('OK');
  await expect
    .poll(() =>
      user.code('mutation { createTodo(input: {title: "New", id: "00000000-0000-4000-8000-000000000001"}) { id } }'),
    )
    .toBe('OK');
  for (const each of users) await expect.poll(() => titlesOf(each).catch(() => undefined)).toBeDefined();
  for (const each of users) expect(await titlesOf(each)).toEqual(['Kept', 'New']);
  await expect.poll(() => streams.map(({ ended }) => ended)).toEqual(Array(4).fill('RESYNC_REQUIRED'));
  await expectTurnedBack(user, replicas);
}

test('a pg_dump that is restored under running servers is noticed by cursors, streams and caches', async () => {
  const site = await startSite();
  const { primary } = site;
  primary.site.run(`${BIN}/pg_dump`, ['--format=custom', '--file=dump', '--schema=public', primary.url]);
  const replicas = await writeWhatWillBeLost(site);
  const superuser = `host=${primary.site.folder} port=${primary.port} user=postgres dbname=todoql`;
  primary.site.run(`${BIN}/pg_restore`, ['--clean', '--single-transaction', '-d', superuser, 'dump']);
  await expectNoticed(site, replicas);
});

test('a failover that loses writes is noticed, once the standby is promoted', async () => {
  const site = await startSite();
  const standby = await startStandby(site.primary);
  await standby.asSuperuser(`alter system set primary_conninfo = ''`);
  await standby.asSuperuser('select pg_reload_conf()');
  await expect.poll(() => site.primary.asSuperuser('select from pg_stat_replication')).toEqual([]);
  const replicas = await writeWhatWillBeLost(site);

  await kill(site.primary);
  site.address.port = standby.port;
  await expect.poll(() => titlesOf(site.user)).toEqual(['Kept']);
  expect(await site.user.code(CHANGES, { since: replicas.lost.cursor })).toBe('UNAVAILABLE');
  await standby.asSuperuser('select pg_promote()');
  await expectNoticed(site, replicas);
});

test('a synchronous failover loses no acknowledged write, and costs no restart and no resync', async () => {
  const { primary, address, user, users, streams } = await startSite();
  const standby = await startStandby(primary);
  await primary.asSuperuser(`alter system set synchronous_standby_names = 'standby'`);
  await primary.asSuperuser('select pg_reload_conf()');
  await expect
    .poll(() => primary.asSuperuser('select sync_state from pg_stat_replication'))
    .toEqual([{ sync_state: 'sync' }]);
  const writers = users.map((each) => new Writers(each, 2));
  for (const each of writers) await each.progress();
  const replica = await new Replica().catchUp(user);

  await kill(primary);
  address.port = standby.port;
  for (const each of users) {
    await expect.poll(() => each.code('{ todos { totalCount } }')).toBe('OK');
    expect(await each.error(CREATE)).toMatchObject({ code: 'UNAVAILABLE', status: 503 });
  }
  await standby.asSuperuser('select pg_promote()');

  for (const each of writers) await each.progress();
  for (const each of writers) await each.stop();
  for (const each of writers) await each.verify();
  expect(writers.map(({ failureCodes }) => failureCodes)).toEqual([['UNAVAILABLE'], ['UNAVAILABLE']]);
  const acknowledged = writers.flatMap((each) => [...each.acknowledged.keys()]);
  for (const stream of streams) {
    await expect.poll(() => idsSeenBy(stream)).toEqual(expect.arrayContaining(acknowledged));
    expect(stream.ended).toBeUndefined();
  }
  expect((await replica.catchUp(user)).todos.map(({ id }) => id)).toEqual(expect.arrayContaining(acknowledged));
});

test('a server that was led to a standby by mistake leaves it when the address is put right', async () => {
  const { primary, address, user } = await startSite();
  const { secret } = (await user.data('mutation { createApiToken(input: {name: "a", access: READ}) { secret } }'))
    .createApiToken;
  address.port = (await startStandby(primary)).port;
  await primary.asSuperuser(`select pg_terminate_backend(pid) from pg_stat_activity where datname = 'todoql'`);
  await expect.poll(() => user.with({ authorization: `Bearer ${secret}` }).code('{ todos { totalCount } }')).toBe('OK');
  const BULK = 'mutation { createTodos(inputs: [{title: "a"}]) { id } }';
  expect([await user.code(CREATE), await user.code(BULK)]).toEqual(['UNAVAILABLE', 'UNAVAILABLE']);

  address.port = primary.port;
  await expect.poll(() => user.code(BULK)).toBe('OK');
});
