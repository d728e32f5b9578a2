import { afterAll, beforeAll, expect, test } from 'vitest';
import { withDirectConnection } from '../../../src/platform/database/connecting/direct-connection.ts';
import { addPush, channelsOf, jobsDone, passTime } from '../../support/channels.ts';
import { PAST } from '../../support/mailbox.ts';
import { ALLOW_LOOPBACK, startPushService } from '../../support/receivers.ts';
import { useServer } from '../../support/server.ts';

const server = useServer(ALLOW_LOOPBACK);
let pushService;
beforeAll(async () => {
  pushService = await startPushService();
});
afterAll(() => pushService.close());

const waitingForLocks = async () =>
  (
    await server.database.sql(
      `select from pg_stat_activity where wait_event_type = 'Lock' and datname = current_database()`,
    )
  ).length;

/** Runs `work` while a transaction holds the locks that `statement` takes. */
const whileLocked = (statement, work) =>
  withDirectConnection(server.database.url, async (client) => {
    await client.query(`begin; ${statement}`);
    await work();
    await client.query('commit');
  });

test('the jobs of one user’s channels take one connection, and another user’s reminder goes out meanwhile', async () => {
  const [busy, other] = [await server.newUser(), await server.newUser()];
  const browser = await addPush(other, pushService);
  const browsers = [];
  while (browsers.length < 12) browsers.push(Object.assign(await addPush(busy, pushService), { status: 503 }));
  await busy.createTodo({ remindAt: PAST });
  await expect.poll(async () => (await channelsOf(busy)).every(({ lastError }) => lastError)).toBe(true);

  await whileLocked(`select from notification_channels where user_id = '${busy.user.id}' for update`, async () => {
    for (const each of browsers) each.status = undefined;
    await server.database.sql(`update graphile_worker._private_jobs set run_at = now() where key like 'delivery%'`);
    await expect.poll(waitingForLocks).toBeGreaterThan(0);
    expect(await waitingForLocks()).toBeLessThan(2);
    await other.createTodo({ remindAt: PAST });
    await expect.poll(() => browser.messages).toHaveLength(1);
    expect(await waitingForLocks()).toBeLessThan(2);
  });
  await expect.poll(() => browsers.map(({ messages }) => messages.length)).toEqual(Array(12).fill(1));
});

test('making a notification leaves its channel’s job free to record what it sends', async () => {
  const user = await server.newUser();
  const browser = await addPush(user, pushService);
  await whileLocked('lock deliveries in share mode', async () => {
    await user.createTodo({ remindAt: PAST });
    await expect.poll(waitingForLocks).toBeGreaterThan(0);
    const lock = 'select from notification_channels where id = $1 for no key update skip locked';
    expect(await server.database.sql(lock, [browser.id])).toHaveLength(1);
  });
  await expect.poll(() => browser.messages).toHaveLength(1);
});

test('a channel keeps 10,000 of its user’s own reminders, and only counts the rest', async () => {
  const user = await server.newUser();
  const browser = Object.assign(await addPush(user, pushService), { status: 503 });
  // After this many failures, the next attempt is half an hour away.
  await server.database.sql('update notification_channels set failures = 10 where id = $1', [browser.id]);
  await user.createTodo({ title: 'Bins', remindAt: PAST });
  await jobsDone(server.database);
  // These stand for the reminders of todos that were erased while a slow receiver kept the channel busy.
  await server.database.sql(
    `insert into deliveries (id, channel_id, kind, paced, todo_id, remind_at, created_at, attempts)
     select gen_random_uuid(), $1, 'REMINDER', false, gen_random_uuid(), now(), now(), 100 from generate_series(1, 10004)`,
    [browser.id],
  );
  browser.status = undefined;
  await passTime(server.database, browser.id, '1 hour');
  await expect.poll(() => browser.messages.map(({ title }) => title).sort()).toEqual(['5 reminders', 'Reminder']);
  await jobsDone(server.database);
});
