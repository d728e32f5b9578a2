import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { migrateUp } from '../../src/app/migrator.ts';
import { PASSWORD } from '../support/client.ts';
import { newDatabase } from '../support/database.ts';
import { launch, scratchFolder, spawnServer, TODOQL } from '../support/process.ts';
import { ADMIN_EMAIL, JWT_SECRET, startServer, useServer } from '../support/server.ts';

const NO_SETTINGS = { JWT_SECRET: '', ADMIN_EMAIL: '', ADMIN_PASSWORD: '' };

test('with no settings, it makes an admin, and keeps a todo and a login over a restart in another time zone', async () => {
  const cwd = scratchFolder();
  const first = await spawnServer({ ...NO_SETTINGS, TZ: 'Pacific/Kiritimati' }, { cwd });
  const file = join(cwd, 'data/admin-password');
  const password = readFileSync(file, 'utf8').trim();
  expect([file, join(cwd, 'data/jwt-secret')].map((path) => statSync(path).mode & 0o777)).toEqual([0o600, 0o600]);
  const admin = await first.anonymous.logIn('admin@localhost', password);
  const todo = await admin.createTodo({ dueDate: '2026-04-08', remindAt: '2126-04-08T00:00:00Z' });
  const { code, stdout, stderr } = await first.stop();
  expect([code, stdout.includes(password), stderr.includes(password), stderr.includes(join(cwd, 'data'))]).toEqual([
    0,
    false,
    true,
    true,
  ]);
  expect(
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).msg),
  ).toContain('request');

  writeFileSync(join(cwd, '.env'), Buffer.from('\ufeffALLOW_REGISTRATION = "true"\r\n', 'utf16le'));
  const second = await spawnServer({ ...NO_SETTINGS, TZ: 'Pacific/Pago_Pago' }, { cwd });
  expect(await admin.at(second).allTodos({ filter: { dueFrom: '2026-04-08', dueTo: '2026-04-08' } })).toEqual([todo]);
  expect(
    await second.anonymous.code(
      'mutation { register(input: {email: "a@b", name: "A", password: "a password"}) { tokenType } }',
    ),
  ).toBe('OK');
  expect(second.output.stderr).not.toContain(password);
});

describe('the start ends with one clear message', () => {
  const running = useServer();
  const external = (url) => ({ DATABASE_URL: url, JWT_SECRET, PORT: '0' });
  async function newer() {
    const database = await newDatabase();
    await database.sql(`insert into mikro_orm_migrations (name) values ('Migration21260101000000_later')`);
    return external(database.url);
  }

  test.each([
    [
      'a port in use',
      () => ({ ...external(running.database.url), PORT: new URL(running.url).port }),
      /Port \d+ .* is in use/,
    ],
    [
      'a wrong database password',
      () => external(Object.assign(new URL(running.database.url), { password: 'hunter2', username: 'nobody' }).href),
      /Cannot connect/,
    ],
    [
      'an unreachable database',
      () => external(`postgres://a:hunter2@/a?host=${scratchFolder()}`.replace('@/', '@localhost/')),
      /Cannot connect/,
    ],
    ['a newer database', newer, /newer than this TodoQL/],
    ['a bad setting', () => ({ PORT: 'eighty' }), /PORT: Must be a whole number/],
    ['a missing secret', () => ({ DATABASE_URL: running.database.url }), /JWT_SECRET must be set/],
  ])('on %s', async (_fault, settings, message) => {
    const { code, stderr } = await launch(TODOQL, { env: await settings() }).exited;
    expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
    expect(stderr).toMatch(/^todoql: /);
    expect(stderr).not.toMatch(/\n\s+at |hunter2/);
  });
});

test('ADMIN_* is applied at each start, and unchanged values change nothing', async () => {
  const database = await newDatabase();
  const during = async (settings, work) => {
    const server = await startServer({ DATABASE_URL: database.url, ...settings });
    return work(server).finally(server.close);
  };
  const admin = await during({}, (server) => server.admin());
  expect(await during({}, (server) => admin.at(server).code('{ me { id } }'))).toBe('OK');
  await during({ ADMIN_PASSWORD: `${PASSWORD}!`, ADMIN_NAME: 'Root' }, async (server) => {
    expect(await admin.at(server).code('{ me { id } }')).toBe('UNAUTHENTICATED');
    expect((await server.anonymous.logIn(ADMIN_EMAIL, `${PASSWORD}!`)).user).toEqual({ ...admin.user, name: 'Root' });
  });
});

test('an external database gets no account by default', async () => {
  const server = await startServer({ ADMIN_EMAIL: '', ADMIN_PASSWORD: '' });
  onTestFinished(server.close);
  expect([await server.database.sql('select from users'), server.app.howToLogIn]).toEqual([
    [],
    expect.stringContaining('ADMIN_EMAIL'),
  ]);
});

test('with MIGRATE_ON_START=false it is alive but not ready, until someone migrates', async () => {
  const { url } = await newDatabase({ migrated: false });
  const server = await startServer({ DATABASE_URL: url, MIGRATE_ON_START: 'false' });
  onTestFinished(server.close);
  const statusOf = async (path) => (await fetch(server.url + path)).status;
  expect([await statusOf('/health'), await statusOf('/ready'), await server.anonymous.code('{ me { id } }')]).toEqual([
    200,
    503,
    'UNAVAILABLE',
  ]);
  await migrateUp(url);
  await expect.poll(() => statusOf('/ready')).toBe(200);
  expect((await (await server.admin()).createTodo()).version).toBe(1);
});
