import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { addPush, channelsOf, jobsDone } from '../../support/channels.ts';
import { PASSWORD } from '../../support/client.ts';
import { newDatabase } from '../../support/database.ts';
import { PAST, startMailbox } from '../../support/mailbox.ts';
import { launch, TODOQL } from '../../support/process.ts';
import { ALLOW_LOOPBACK, startPushService } from '../../support/receivers.ts';
import { JWT_SECRET, startServer, useServer } from '../../support/server.ts';

const FUTURE = '2126-01-01T00:00:00.000Z';
const REGISTER = 'mutation ($input: RegisterInput!) { register(input: $input) { user { id } } }';

let mailbox;
beforeAll(async () => {
  mailbox = await startMailbox();
});
afterAll(() => mailbox.close());
const subjectsFor = (client) => mailbox.to(client.user.email).map(({ subject }) => subject);
const dueJobs = (database) =>
  database.sql(`select from graphile_worker.jobs where run_at <= now() and task_identifier <> 'housekeeping'`);

describe('with two servers on one database', () => {
  const server = useServer(() => ({ ...mailbox.settings, ALLOW_REGISTRATION: 'true' }));
  useServer(() => ({ ...mailbox.settings, DATABASE_URL: server.database.url }));
  let user;
  beforeEach(async () => {
    user = await server.newUser();
  });
  const idle = () => jobsDone(server.database);
  const scheduled = async ({ id }) =>
    (await server.database.sql('select run_at from graphile_worker.jobs where key = $1', [`reminder:${id}`])).map(
      (job) => job.run_at.toISOString(),
    );

  test('each reminder goes out once, and not before its time', async () => {
    const remindAt = new Date(Date.now() + 1500).toISOString();
    const titles = Array.from({ length: 20 }, (_, index) => `Todo ${index}`);
    await user.createTodos(titles.map((title) => ({ title, remindAt })));
    await expect.poll(() => subjectsFor(user)).not.toEqual([]);
    expect(Date.now()).toBeGreaterThanOrEqual(Date.parse(remindAt));
    await idle();
    expect(subjectsFor(user).sort()).toEqual(titles.map((title) => `Reminder: ${title}`).sort());
  });

  test('moving, clearing, completing and trashing move or cancel it; reopening and restoring bring it back', async () => {
    const todo = await user.createTodo({ remindAt: FUTURE });
    const later = '2127-01-01T00:00:00.000Z';
    const steps = [
      [() => user.updateTodo(todo.id, { title: 'Renamed' }), [FUTURE]],
      [() => user.updateTodo(todo.id, { remindAt: later }), [later]],
      [() => user.updateTodo(todo.id, { remindAt: null }), []],
      [() => user.updateTodo(todo.id, { remindAt: FUTURE }), [FUTURE]],
      [() => user.data(`mutation { completeTodo(id: "${todo.id}") { id } }`), []],
      [() => user.data(`mutation { updateTodos(ids: ["${todo.id}"], input: {status: PENDING}) { id } }`), [FUTURE]],
      [() => user.deleteTodo(todo.id), []],
      [() => user.data(`mutation { restoreTodo(id: "${todo.id}") { id } }`), [FUTURE]],
    ];
    for (const [step, expected] of steps) {
      await step();
      expect(await scheduled(todo)).toEqual(expected);
    }
    await user.updateTodo(todo.id, { remindAt: PAST });
    await expect.poll(() => subjectsFor(user)).toEqual(['Reminder: Renamed']);
  });

  test('one that has gone out is not repeated by reopening the todo, but a new time is a new reminder', async () => {
    const { id } = await user.createTodo({ remindAt: PAST });
    await idle();
    await user.updateTodo(id, { status: 'COMPLETED' });
    await user.updateTodo(id, { status: 'PENDING' });
    await idle();
    expect(subjectsFor(user)).toHaveLength(1);
    await user.updateTodo(id, { remindAt: '2021-01-01T00:00:00Z' });
    await expect.poll(() => subjectsFor(user)).toHaveLength(2);
  });

  test('a write that fails at its commit queues nothing', async () => {
    await server.database.sql(`
      create function refuse() returns trigger language plpgsql as 'begin raise sqlstate ''53000''; end';
      create constraint trigger refuse after insert on todos initially deferred
        for each row when (new.title = 'Doomed') execute function refuse()`);
    const id = randomUUID();
    const create = `mutation { createTodo(input: {id: "${id}", title: "Doomed", remindAt: "${FUTURE}"}) { id } }`;
    expect(await user.code(create)).toBe('UNAVAILABLE');
    expect([await user.todo(id), await scheduled({ id })]).toEqual([null, []]);
  });

  test.each([
    ['a\r\nBcc: other@example.com\r\n\r\n<b>b</b>', 'a Bcc: other@example.com <b>b</b>'],
    ['=?utf-8?B?SGk=?= 100%', '=?utf-8?B?SGk=?= 100%'],
    ['日本語 😀 é'.repeat(10), '日本語 😀 é'.repeat(10)],
  ])('the title %j stays text', async (title, subject) => {
    await user.createTodo({ title, description: '.\n<script>=41</script>', dueDate: '2026-04-08', remindAt: PAST });
    await expect.poll(() => subjectsFor(user)).toEqual([`Reminder: ${subject}`]);
    const [{ recipients, headers, text }] = mailbox.to(user.user.email);
    expect([recipients, headers.bcc, headers['content-type']]).toEqual([
      [user.user.email],
      undefined,
      'text/plain; charset=utf-8',
    ]);
    expect(text).toBe(`${title.replaceAll('\r', '')}\n\n.\n<script>=41</script>\n\nDue: 2026-04-08\n`);
  });

  test('registration sends one welcome', async () => {
    const email = `${randomUUID()}@example.com`;
    await server.anonymous.data(REGISTER, { input: { email, name: 'Zoë <b>', password: PASSWORD } });
    await idle();
    expect(mailbox.to(email)).toMatchObject([
      { subject: 'Welcome to TodoQL', text: expect.stringContaining('Zoë <b>') },
    ]);
  });
});

async function start(settings) {
  const server = await startServer(settings);
  onTestFinished(() => server.close());
  return server;
}

test('mail waits for an SMTP server that is down at first, and the failure is logged', async () => {
  const server = await start(mailbox.settings);
  const user = await server.newUser();
  mailbox.down = true;
  onTestFinished(() => {
    mailbox.down = false;
  });
  await user.createTodo({ remindAt: PAST });
  await expect
    .poll(() => server.logs)
    .toContainEqual(expect.objectContaining({ level: 'warn', job: 'delivery', attempt: 1 }));
  mailbox.down = false;
  await expect.poll(() => subjectsFor(user)).toEqual(['Reminder: A todo']);
});

test('`todoql worker` sends what fell due while no worker ran, and what a dead one had in hand', async () => {
  const database = await newDatabase();
  const settings = { ...mailbox.settings, DATABASE_URL: database.url, JWT_SECRET };
  const user = await (await start({ ...settings, RUN_JOBS: 'false' })).newUser();
  await user.createTodo({ title: 'Abandoned', remindAt: PAST });
  await database.sql(
    `update graphile_worker._private_jobs set locked_by = 'dead', locked_at = now() - interval '3 minutes'`,
  );
  await user.createTodo({ title: 'Late', remindAt: PAST });
  expect(await dueJobs(database)).toHaveLength(2);

  const worker = launch([...TODOQL, 'worker'], { env: settings });
  await expect.poll(() => subjectsFor(user).sort()).toEqual(['Reminder: Abandoned', 'Reminder: Late']);
  expect((await worker.stop()).code).toBe(0);
});

test('without SMTP_URL the log and requestPasswordReset say so, and a reminder is pushed all the same', async () => {
  const server = await start({ ...ALLOW_LOOPBACK, ALLOW_REGISTRATION: 'true' });
  expect(server.logs).toContainEqual(expect.objectContaining({ msg: expect.stringContaining('mail is off') }));
  expect(await server.anonymous.error('mutation { requestPasswordReset(email: "a@example.com") }')).toMatchObject({
    code: 'FORBIDDEN',
    message: expect.stringContaining('SMTP_URL'),
  });
  await server.anonymous.data(REGISTER, { input: { email: 'a@example.com', name: 'A', password: PASSWORD } });
  const user = await server.anonymous.logIn('a@example.com');
  const pushService = await startPushService();
  onTestFinished(pushService.close);
  const browser = await addPush(user, pushService);
  await user.createTodo({ remindAt: PAST });
  await jobsDone(server.database);
  expect([browser.messages.length, await server.database.sql('select from deliveries')]).toEqual([1, []]);
  expect(await channelsOf(user)).toMatchObject([{ lastError: 'This server sends no mail.' }, { lastError: null }]);
});
