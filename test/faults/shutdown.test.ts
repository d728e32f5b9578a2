import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { isAlive } from '../../src/platform/database/embedded/processes.ts';
import { TODO_FIELDS } from '../support/client.ts';
import { newDatabase } from '../support/database.ts';
import { mailboxForTest, PAST } from '../support/mailbox.ts';
import { embeddedFolder, signalAll, startPostgres } from '../support/postgres.ts';
import { launch, ROOT, spawnServer, succeeded, TODOQL } from '../support/process.ts';
import { TEST_SETTINGS } from '../support/server.ts';
import { watchBySocket, watchBySse } from '../support/streams.ts';
import { readyStatus, Writers } from '../support/writers.ts';

/** A write whose headers the server has. The returned function sends its body, and gives the reply. */
async function beginWrite(client) {
  const outgoing = request(`${client.url}/graphql`, {
    method: 'POST',
    headers: { ...client.headers, 'content-type': 'application/json', expect: '100-continue' },
  });
  const reply = once(outgoing, 'response').then(([response]) => json(response));
  reply.catch(() => {});
  await once(outgoing, 'continue');
  return () => {
    outgoing.end(JSON.stringify({ query: `mutation { createTodo(input: { title: "Late" }) { ${TODO_FIELDS} } }` }));
    return reply;
  };
}

// Through npm, which is the harder case: it passes SIGTERM on, and makes Ctrl-C arrive twice.
test.each([
  ['SIGTERM', (child) => child.kill('SIGTERM')],
  // A terminal signals its whole foreground process group.
  ['Ctrl-C', (child) => process.kill(-child.pid, 'SIGINT')],
])('%s drains `npm start`, closes the database last and exits 0', async (_, send) => {
  const data = await embeddedFolder();
  const settings = { ...data.settings, npm_config_update_notifier: 'false' };
  const server = await spawnServer(settings, { command: ['npm', 'start'], cwd: ROOT });
  onTestFinished(() => signalAll([-server.child.pid], 'SIGKILL'));
  const user = await server.admin();
  const streams = [watchBySocket(user), watchBySse(user)];
  const writers = new Writers(user);
  await writers.progress();
  for (const stream of streams) await expect.poll(() => stream.events.length).toBeGreaterThan(0);
  const finishWrite = await beginWrite(user);
  const postgres = data.processes();

  send(server.child);
  await expect.poll(() => readyStatus(server)).toBe('NO_REPLY');
  const late = (await finishWrite()).data.createTodo;
  const { code, stdout } = await server.exited;

  expect(code).toBe(0);
  expect(stdout).not.toMatch(/"level":"(warn|error)"/);
  expect(() => process.kill(-server.child.pid, 0)).toThrow('ESRCH');
  await expect.poll(() => postgres.filter(isAlive)).toEqual([]);
  expect(data.log()).toContain('database system is shut down');
  await expect.poll(() => streams.map(({ ended }) => ended)).toEqual(['UNAVAILABLE', 'UNAVAILABLE']);
  await writers.stop();
  expect(writers.failureCodes).toEqual(['NO_REPLY']);

  const again = user.at(await spawnServer(data.settings));
  await writers.verify(again);
  expect(await again.todo(late.id)).toEqual(late);
});

test('a worker that is told to stop finishes the job in hand, and records that', async () => {
  const database = await newDatabase();
  const accepting = Promise.withResolvers();
  const mail = await mailboxForTest(accepting.promise);
  const env = { ...TEST_SETTINGS, ...mail.settings, DATABASE_URL: database.url };
  const worker = launch([...TODOQL, 'worker'], { env });
  const user = await (await spawnServer({ ...env, RUN_JOBS: 'false' })).admin();
  await user.createTodo({ remindAt: PAST });
  await expect.poll(() => mail.subjects()).toHaveLength(1);

  worker.child.kill('SIGTERM');
  await expect.poll(() => worker.output.stdout).toContain('shutting down');
  accepting.resolve();

  succeeded(await worker.exited);
  expect(await database.sql('select from notification_channels where last_sent_at is not null')).toHaveLength(1);
  expect(
    await database.sql(`select from graphile_worker.jobs where task_identifier in ('reminder', 'delivery')`),
  ).toEqual([]);
});

async function failing(how) {
  const postgres = await startPostgres();
  return { settings: { DATABASE_URL: postgres.url }, fail: () => how(postgres) };
}

async function embeddedAndFrozen() {
  const data = await embeddedFolder();
  return { settings: data.settings, fail: () => signalAll(data.processes(), 'SIGSTOP') };
}

// A server that missed its deadline would exit 1.
test.each([
  ['stopped', () => failing((postgres) => postgres.stop())],
  ['frozen', () => failing((postgres) => postgres.signal('SIGSTOP'))],
  ['embedded and frozen', embeddedAndFrozen],
])('a server answers, and exits 0, while its PostgreSQL is %s', async (_, prepare) => {
  const { settings, fail } = await prepare();
  const server = await spawnServer(settings);
  const user = await server.admin();
  await new Writers(user).progress();
  const finishWrite = await beginWrite(user);
  await fail();

  const [reply, outcome] = await Promise.all([finishWrite(), server.stop()]);
  expect(reply.errors[0].extensions.code).toBe('UNAVAILABLE');
  succeeded(outcome);
});

test('a stopping server fails /ready, and still answers, for SHUTDOWN_DELAY_MS', async () => {
  const server = await spawnServer({ DATABASE_URL: (await newDatabase()).url, SHUTDOWN_DELAY_MS: '60000' });
  const user = await server.admin();
  server.child.kill('SIGTERM');
  await expect.poll(() => readyStatus(server)).toBe(503);
  expect(await user.code('{ todos { totalCount } }')).toBe('OK');
  await server.stop('SIGKILL');
});
