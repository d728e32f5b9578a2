import { expect, test } from 'vitest';
import { allSent, newWebhook } from '../support/automation.ts';
import { newDatabase } from '../support/database.ts';
import { spawnServer } from '../support/process.ts';
import { ALLOW_LOOPBACK } from '../support/receivers.ts';

test('every acknowledged write is delivered through kill -9 in the middle of a call, and a restart', async () => {
  const database = await newDatabase();
  const settings = { DATABASE_URL: database.url, ...ALLOW_LOOPBACK };
  const first = await spawnServer(settings);
  const user = await first.newUser();
  const hook = await newWebhook(user);
  const acknowledged = [];
  let isDying = true;
  // The tenth call is never answered, nor taken.
  hook.onCall = () => isDying && hook.calls.length === 9 && first.stop('SIGKILL').then(() => new Promise(() => {}));
  const write = async () => {
    for (;;) acknowledged.push((await user.createTodo()).id);
  };
  await Promise.allSettled([write(), write(), write()]);
  await first.exited;
  isDying = false;

  // A dead worker's job is freed after two minutes.
  await database.sql(
    `update graphile_worker._private_jobs set locked_at = now() - interval '3 minutes' where locked_at is not null`,
  );
  await spawnServer(settings);
  await allSent(database, hook);
  const stored = (await database.sql('select id from todos')).map(({ id }) => id);
  expect(acknowledged.length).toBeGreaterThan(9);
  expect(stored).toEqual(expect.arrayContaining(acknowledged));
  expect(hook.calls.map(({ data }) => data.todoId).sort()).toEqual(stored.sort());
});
