import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import * as fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { JobRepository } from '../../src/platform/jobs/job.repository.ts';
import { addPush, channelsOf } from '../support/channels.ts';
import { newDatabase } from '../support/database.ts';
import { mailboxForTest, PAST } from '../support/mailbox.ts';
import { ALLOW_LOOPBACK, startPushService } from '../support/receivers.ts';
import { serverOn } from '../support/server.ts';

const FUTURE = '2126-01-01T00:00:00.000Z';

async function startSite(accepting = undefined, workers = 2) {
  const [database, mailbox] = [await newDatabase(), await mailboxForTest(accepting)];
  const servers = [];
  while (servers.length < workers) servers.push(await serverOn(database, { ...mailbox.settings, ...ALLOW_LOOPBACK }));
  const jobs = () =>
    database.sql(
      `select key, run_at as "runAt", locked_at as "lockedAt" from graphile_worker.jobs where task_identifier in ('reminder', 'delivery') order by key`,
    );
  const idle = () => expect.poll(async () => (await jobs()).filter(({ runAt }) => runAt < new Date())).toEqual([]);
  return {
    database,
    mailbox,
    servers,
    jobs,
    idle,
    user: await servers[0].admin(),
    queue: new JobRepository(servers[0].app.database),
  };
}

// A move names its time in the description, so that a mail tells which reminder it is.
const moveTo = (time) => `updateTodo(id: $id, input: {remindAt: "${time}", description: "${time}"})`;
const STEPS = {
  due: (step) => moveTo(`${2001 + step}-01-01T00:00:00.000Z`),
  later: () => moveTo(FUTURE),
  complete: () => 'completeTodo(id: $id)',
  reopen: () => 'updateTodo(id: $id, input: {status: PENDING})',
  trash: () => 'deleteTodo(id: $id)',
  restore: () => 'restoreTodo(id: $id)',
};
const MOVES = [['due'], ['due', 'later'], ['trash', 'restore'], ['complete', 'reopen'], ['due', 'trash', 'restore']];
const STORY = fc.tuple(
  fc.array(fc.constantFrom(...MOVES), { minLength: 1, maxLength: 3 }),
  fc.constantFrom([], [], [], ['trash'], ['complete']),
);

test.each([20_261_221])(
  'reminders that change as they fall due end with exactly the right mails, pushes and jobs (seed %i)',
  async (seed) => {
    // A mail server that takes a moment, so that changes meet mails on their way.
    const { mailbox, servers, jobs, idle, user } = await startSite(() => sleep(20));
    const pushService = await startPushService();
    onTestFinished(pushService.close);
    const browser = await addPush(user, pushService);
    const stories = (await fc.sample(STORY, { seed, numRuns: 60 })).map((story) => ({
      id: randomUUID(),
      steps: story.flat(2),
    }));
    const waiting = [...stories];
    const tell = async (client) => {
      for (let story = waiting.pop(); story; story = waiting.pop()) {
        const create = `createTodo(input: {id: $id, title: "${story.id}", remindAt: "${PAST}", description: "${PAST}"})`;
        const fields = [create, ...story.steps.map((step, index) => STEPS[step](index))];
        await client.data(`mutation ($id: ID!) { ${fields.map((field, index) => `a${index}: ${field} { id }`)} }`, {
          id: story.id,
        });
      }
    };
    await Promise.all(servers.map((server) => tell(user.at(server))));
    await idle();

    const mails = mailbox.messages.map(({ text }) => text.trim().split('\n\n').join(' '));
    const wanted = await user.allTodos({ filter: { status: ['PENDING'] } });
    const [pending, due] = [true, false].map((future) =>
      wanted.filter(({ remindAt }) => (remindAt === FUTURE) === future),
    );
    expect(Math.min(pending.length, due.length)).toBeGreaterThan(5);
    expect(mails.filter((mail, index) => mails.indexOf(mail) !== index || mail.includes(FUTURE))).toEqual([]);
    expect(mails).toEqual(expect.arrayContaining(due.map(({ id, remindAt }) => `${id} ${remindAt}`)));
    // A push names only its todo. It comes at most once for each time that the todo's reminder fell due.
    for (const { id, steps } of stories) {
      const pushes = browser.messages.filter(({ body }) => body === id).length;
      expect(pushes).toBeLessThanOrEqual(1 + steps.filter((step) => step === 'due').length);
      expect(pushes).toBeGreaterThanOrEqual(due.filter((todo) => todo.id === id).length);
    }
    expect(new Set(browser.messages.map(({ tag }) => tag)).size).toBe(browser.messages.length);
    expect((await jobs()).map(({ key, runAt }) => `${key} ${runAt.toISOString()}`).sort()).toEqual(
      pending.map(({ id }) => `reminder:${id} ${FUTURE}`).sort(),
    );
  },
);

test('a reminder that is cancelled and brought back while its mail is on its way is sent once', async () => {
  const accepting = Promise.withResolvers();
  const { mailbox, jobs, idle, user, queue } = await startSite(accepting.promise);
  const { id } = await user.createTodo({ remindAt: PAST });
  await expect.poll(() => mailbox.messages).toHaveLength(1);
  await user.deleteTodo(id);
  expect(await queue.backlog()).toMatchObject({
    failed: 0,
    oldestDueSeconds: expect.toSatisfy((seconds) => seconds < 1e6),
  });
  await user.data(`mutation { restoreTodo(id: "${id}") { id } }`);
  // One job is sending. The reminder's new job has woken the channel, which gave it a second.
  await expect.poll(async () => (await jobs()).map(({ key }) => key?.split(':')[0])).toEqual(['delivery', undefined]);
  accepting.resolve();
  await idle();
  expect(mailbox.messages).toHaveLength(1);
});

test('a job that is removed while it runs, and then fails, is not left among the failed', async () => {
  const greeting = Promise.withResolvers();
  const { mailbox, jobs, user } = await startSite(undefined, 1);
  Object.assign(mailbox, { greeting: greeting.promise, down: true });
  const { id } = await user.createTodo({ remindAt: PAST });
  await expect.poll(() => mailbox.connections).toBe(1);
  // Bringing the reminder back replaces the channel's running job. The new job finds the reminder cancelled again.
  await user.deleteTodo(id);
  await user.data(`mutation { restoreTodo(id: "${id}") { id } }`);
  await expect.poll(async () => (await jobs()).map(({ key }) => key?.split(':')[0])).toEqual(['delivery', undefined]);
  await user.deleteTodo(id);
  greeting.resolve();
  await expect.poll(jobs).toEqual([]);
});

test('only a job that no worker vouches for is released, though its worker lives', async () => {
  const accepting = Promise.withResolvers();
  const { database, mailbox, jobs, user, queue } = await startSite(accepting.promise, 1);
  await user.createTodos([
    { title: 'Slow', remindAt: PAST },
    { title: 'Stale', remindAt: FUTURE },
  ]);
  await expect.poll(() => mailbox.messages).toHaveLength(1);
  const [slow] = await database.sql(
    'select id, locked_by from graphile_worker.jobs where key like $1 and locked_at is not null',
    ['delivery:%'],
  );
  await database.sql(
    `update graphile_worker._private_jobs set locked_by = $1, locked_at = now() - interval '3 minutes' where key like 'reminder:%' or key like 'delivery:%'`,
    [slow.locked_by],
  );

  await queue.releaseAbandoned([slow.id]);
  expect((await jobs()).toSorted((a, b) => a.runAt - b.runAt)).toMatchObject([
    { lockedAt: expect.any(Date) },
    { lockedAt: null },
  ]);
  accepting.resolve();
});

test('housekeeping gives a job to each pending reminder that has lost its own, and to no other', async () => {
  const { database, mailbox, jobs, idle, user } = await startSite(undefined, 1);
  await user.createTodo({ title: 'Sent', remindAt: PAST });
  await idle();
  const [later, overdue, givenUp] = await user.createTodos(
    [{ title: 'Later' }, { title: 'Overdue' }, { title: 'Given up' }, { title: 'Done', status: 'COMPLETED' }].map(
      (todo) => ({
        ...todo,
        remindAt: FUTURE,
      }),
    ),
  );
  await database.sql('update todos set remind_at = $1 where id = $2', [PAST, overdue.id]);
  await database.sql('update todos set remind_at = $1, updated_at = $1 where id = $2', [PAST, givenUp.id]);
  await database.sql(`delete from graphile_worker._private_jobs; select graphile_worker.add_job('housekeeping')`);
  await expect.poll(jobs).toEqual([{ key: `reminder:${later.id}`, runAt: new Date(FUTURE), lockedAt: null }]);
  await expect.poll(() => mailbox.subjects()).toEqual(['Reminder: Sent', 'Reminder: Overdue']);
});

test('a mail that is refused for good is logged once and not tried again', async () => {
  const { mailbox, servers, idle, jobs, user } = await startSite(undefined, 1);
  mailbox.refusal = 550;
  await user.createTodo({ remindAt: PAST });
  await idle();
  expect([mailbox.refused, await jobs()]).toEqual([1, []]);
  expect(await channelsOf(user)).toMatchObject([{ lastSentAt: null, lastError: expect.stringContaining('refused') }]);
  expect(servers[0].logs.filter(({ level }) => level !== 'info')).toMatchObject([
    { level: 'error', err: { message: expect.stringContaining('550') } },
  ]);
});

test.each([{ refusal: 451 }, { refusal: 552 }, { down: 554 }])(
  'a mail that meets %j is tried again',
  async (trouble) => {
    const { mailbox, user, queue } = await startSite(undefined, 1);
    Object.assign(mailbox, trouble);
    await user.createTodo({ remindAt: PAST });
    await expect.poll(() => queue.backlog()).toMatchObject({ retrying: 1, failed: 0 });
  },
);
