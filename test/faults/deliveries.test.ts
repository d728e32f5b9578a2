import { expect, onTestFinished, test } from 'vitest';
import { migrateDown, migrateUp } from '../../src/app/migrator.ts';
import { REQUEST_RESET } from '../support/account-mail.ts';
import { addPush, channelsOf, jobsDone } from '../support/channels.ts';
import { newDatabase } from '../support/database.ts';
import { mailboxForTest, PAST } from '../support/mailbox.ts';
import { launch, TODOQL } from '../support/process.ts';
import { ALLOW_LOOPBACK, startPushService } from '../support/receivers.ts';
import { JWT_SECRET, serverOn, startServer } from '../support/server.ts';

const titled = (length) => Array.from({ length }, (_, index) => `${index}`);
const reminders = (titles) => titles.map((title) => ({ title, remindAt: PAST }));
const inboxOf = async (user) => (await user.data('{ notifications { totalCount } }')).notifications.totalCount;

/** A server that runs no jobs, with a mailbox and a push service. */
async function startSite({ accepting, onPush } = {}) {
  const [database, mailbox, pushService] = [
    await newDatabase(),
    await mailboxForTest(accepting),
    await startPushService(onPush),
  ];
  onTestFinished(pushService.close);
  const settings = { ...mailbox.settings, ...ALLOW_LOOPBACK, DATABASE_URL: database.url, JWT_SECRET };
  const server = await serverOn(database, { ...settings, RUN_JOBS: 'false' });
  return { database, mailbox, pushService, settings, server };
}

test('reminders outlast kill -9 of two workers while they are made and while they are sent', async () => {
  let workers;
  let killed;
  const killWorkers = () => Promise.all(workers.map((worker) => worker.stop('SIGKILL')));
  const onPush = (_notice, { messages }) => {
    if (messages.length === 10) killed = killWorkers();
  };
  const { database, mailbox, pushService, settings, server } = await startSite({ onPush });
  const startWorkers = async () => {
    await database.sql(
      `update graphile_worker._private_jobs set locked_at = now() - interval '3 minutes' where locked_at is not null`,
    );
    workers = [1, 2].map(() => launch([...TODOQL, 'worker'], { env: settings }));
  };
  const user = await server.newUser();
  const browser = await addPush(user, pushService);
  const titles = titled(40);
  await user.createTodos(reminders(titles));

  // The first workers stop with the mark and the notifications written, and the deliveries not yet.
  await database.sql(`create function stall() returns trigger language plpgsql as 'begin perform pg_sleep(60); return new; end';
    create trigger stall before insert on deliveries for each statement execute function stall()`);
  await startWorkers();
  const sleepers = `from pg_stat_activity where wait_event = 'PgSleep' and datname = current_database()`;
  await expect.poll(() => database.sql(`select ${sleepers}`)).not.toEqual([]);
  await killWorkers();
  await database.sql(`create or replace function stall() returns trigger language plpgsql as 'begin return new; end'`);
  await database.sql(`select pg_terminate_backend(pid) ${sleepers}`);
  expect([await inboxOf(user), await database.sql('select from reminders')]).toEqual([0, []]);

  await startWorkers();
  await expect.poll(() => killed !== undefined).toBe(true);
  await killed;
  await startWorkers();
  await jobsDone(database);

  expect(await inboxOf(user)).toBe(40);
  // Only the message that was on its way comes again, and a browser shows the pushes of one tag as one.
  const shown = new Map(browser.messages.map(({ tag, body }) => [tag, body]));
  expect([...shown.values()].sort()).toEqual(titles.toSorted());
  expect(browser.messages.length).toBeLessThanOrEqual(41);
  expect(new Set(mailbox.subjects()).size).toBe(40);
  expect(mailbox.messages.length).toBeLessThanOrEqual(41);
});

test('a user gets more reminders at once than the inbox keeps', async () => {
  const { database, mailbox, pushService, settings, server } = await startSite();
  const user = await server.newUser();
  const browser = await addPush(user, pushService);
  const titles = titled(510);
  for (const part of [titles.slice(0, 500), titles.slice(500)]) await user.createTodos(reminders(part));

  await serverOn(database, settings);
  await expect.poll(() => [mailbox.messages.length, browser.messages.length], { timeout: 150_000 }).toEqual([510, 510]);
  await jobsDone(database);
  expect(browser.messages.map(({ body }) => body).sort()).toEqual(titles.toSorted());
  expect([new Set(mailbox.subjects()).size, await inboxOf(user)]).toEqual([510, 500]);
});

test('a reminder does not wait for the thousands that another user has due before it', async () => {
  const { database, server } = await startSite();
  const [busy, other] = [await server.newUser(), await server.newUser()];
  for (const _ of titled(6)) await busy.createTodos(reminders(titled(500)));
  await other.createTodo({ remindAt: '2021-01-01T00:00:00Z' });
  // The order of the marks is the order in which the reminders were made.
  await database.sql('alter table reminders add nth serial');

  await serverOn(database);
  await jobsDone(database);
  const marks = await database.sql('select remind_at > $1 as "isOthers" from reminders order by nth', [PAST]);
  expect(marks).toHaveLength(3001);
  expect(marks.findIndex(({ isOthers }) => isOthers)).toBeLessThan(1000);
});

test('a mail server that hangs on reminders delays neither push nor a reset code', async () => {
  const hanging = Promise.withResolvers();
  const accepting = () => mailbox.messages.at(-1).subject.startsWith('Reminder') && hanging.promise;
  const { database, mailbox, pushService, settings, server } = await startSite({ accepting });
  await serverOn(database, settings);
  onTestFinished(hanging.resolve);
  const users = await Promise.all(titled(25).map(() => server.newUser()));
  for (const user of users) await user.createTodo({ remindAt: PAST });
  await expect.poll(() => mailbox.messages).toHaveLength(5);

  const browser = await addPush(users[0], pushService);
  await users[0].createTodo({ remindAt: PAST });
  await server.anonymous.data(REQUEST_RESET, { email: users[0].user.email });
  await expect
    .poll(() => [browser.messages.length, mailbox.subjects().slice(5)])
    .toEqual([1, [expect.stringContaining('reset')]]);
  hanging.resolve();
  await jobsDone(database);
  expect(mailbox.messages).toHaveLength(27);
});

test('a mail that waits becomes the earlier release’s job on the way down, and its held jobs run on the way up', async () => {
  const [database, mailbox] = [await newDatabase(), await mailboxForTest()];
  mailbox.down = true;
  const first = await startServer({ ...mailbox.settings, DATABASE_URL: database.url });
  const user = await first.admin();
  const { id } = await user.createTodo({ remindAt: PAST });
  await expect.poll(async () => (await channelsOf(user))[0].lastError).toMatch(/^The mail server could not/);
  await first.close();

  while (!(await migrateDown(database.url))[0].endsWith('_channels'));
  const jobs = `select key from graphile_worker.jobs where task_identifier <> 'housekeeping'`;
  expect([await database.sql(jobs), await database.sql('select from reminders')]).toEqual([
    [{ key: `reminder:${id}` }],
    [],
  ]);

  // The earlier release's daily limit holds the reminder back, which is too old for housekeeping.
  await database.sql(`update todos set updated_at = '${PAST}';
    select graphile_worker.remove_job('reminder:${id}'), graphile_worker.add_job('waiting_reminders',
      json_build_object('userId', '${user.user.id}'), run_at => now() + interval '1 day')`);
  await migrateUp(database.url);
  mailbox.down = false;
  await serverOn(database, mailbox.settings);
  await expect.poll(() => mailbox.subjects()).toEqual(['Reminder: A todo']);
});
