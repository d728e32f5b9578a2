import { expect, onTestFinished, test } from 'vitest';
import { migrateUp } from '../../src/app/migrator.ts';
import { PASSWORD } from '../support/client.ts';
import { newDatabase } from '../support/database.ts';
import { ADMIN_EMAIL, startServer } from '../support/server.ts';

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
