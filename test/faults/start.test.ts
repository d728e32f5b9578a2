import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { newDatabase } from '../support/database.ts';
import { launch, logOf, scratchFolder, spawnServer, TODOQL } from '../support/process.ts';
import { JWT_SECRET, useServer } from '../support/server.ts';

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
  expect(logOf(stdout).map(({ msg }) => msg)).toContain('request');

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

test('passwords are stored as Argon2id, at OWASP’s cost', async () => {
  const database = await newDatabase();
  await spawnServer({ DATABASE_URL: database.url });
  expect(await database.sql('select password_hash from users')).toEqual([
    { password_hash: expect.stringMatching(/^\$argon2id\$v=19\$m=19456,t=2,p=1\$/) },
  ]);
});
