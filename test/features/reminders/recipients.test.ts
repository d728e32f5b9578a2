import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { migrateDown } from '../../../src/app/migrator.ts';
import { jobsDone } from '../../support/channels.ts';
import { PASSWORD } from '../../support/client.ts';
import { newDatabase } from '../../support/database.ts';
import { phonesOf } from '../../support/dav.ts';
import { PAST, startMailbox } from '../../support/mailbox.ts';
import { serverOn, useServer } from '../../support/server.ts';
import { household, idOf, removal } from '../../support/sharing.ts';

const CONFIRM = 'mutation ($code: String!) { confirmEmail(code: $code) }';

let mailbox;
beforeAll(async () => {
  mailbox = await startMailbox();
});
afterAll(() => mailbox.close());
const server = useServer(() => ({ ...mailbox.settings, ALLOW_REGISTRATION: 'true' }));
const remindersOf = ({ user }) =>
  mailbox.to(user.email).flatMap(({ subject }) => /^Reminder: (.*)/.exec(subject)?.[1] ?? []);
const idle = () => jobsDone(server.database);

test('a reminder goes to the assignee, also under a disabled owner, and to the owner once they are removed', async () => {
  const { owner, editor, viewer, listId } = await household(server);
  await editor.add({ title: 'Unassigned', listId, remindAt: PAST });
  const todo = await owner.add({ title: 'Lost', listId, assigneeId: idOf(viewer), remindAt: '2126-01-01T00:00:00Z' });
  await owner.client.data(removal(listId, viewer));
  await owner.edit(todo, { remindAt: PAST });
  await idle();
  await (await server.admin()).data(`mutation { updateUser(id: "${idOf(owner)}", input: {disabled: true}) { id } }`);
  await editor.add({ title: 'Assigned', listId, assigneeId: idOf(editor), remindAt: PAST });
  await idle();
  expect([owner, editor, viewer].map(({ client }) => remindersOf(client).sort())).toEqual([
    ['Lost'],
    ['Assigned', 'Unassigned'],
    [],
  ]);
});

describe('a reminder of an unassigned todo', () => {
  const FUTURE = '2126-01-01T00:00:00Z';
  const disable = async (member) =>
    (await server.admin()).data(`mutation { updateUser(id: "${idOf(member)}", input: {disabled: true}) { id } }`);
  const bringForward = async ({ id }) => {
    await server.database.sql('update todos set remind_at = $2 where id = $1', [id, PAST]);
    await server.database.sql(`update graphile_worker._private_jobs set run_at = now() where key like '%' || $1`, [id]);
    await server.database.sql(`notify "jobs:insert", '{"count":1}'`);
    await idle();
  };

  test('goes to who set it by an alarm', async () => {
    const { owner, editor, list } = phonesOf(await household(server));
    const alarm = ['BEGIN:VALARM', 'ACTION:DISPLAY', 'TRIGGER;VALUE=DATE-TIME:21260101T000000Z', 'END:VALARM'];
    await editor.save(editor.pathOf(list), 'Alarm', ...alarm);
    await bringForward(await owner.edit(await owner.titled('Alarm'), { priority: 'HIGH' }));
    expect([remindersOf(owner.client), remindersOf(editor.client)]).toEqual([[], ['Alarm']]);
  });

  test('that is relative stays with who set it, and in their zone, when another member moves or completes it', async () => {
    const { owner, editor, listId } = await household(server);
    await editor.setZone('Asia/Tokyo');
    const daily = { dueDate: '2127-01-15', recurrence: { rule: 'FREQ=DAILY' } };
    const todo = await editor.add({ title: 'Relative', listId, ...daily, remindBefore: 0 });
    expect((await owner.edit(todo, { dueDate: '2127-01-16' })).remindAt).toBe('2127-01-16T00:00:00.000Z');
    const { nextOccurrence } = await owner.complete(todo);
    expect(nextOccurrence.remindAt).toBe('2127-01-17T00:00:00.000Z');
    await bringForward(nextOccurrence);
    expect([remindersOf(owner.client), remindersOf(editor.client)]).toEqual([[], ['Relative']]);

    expect((await owner.edit(nextOccurrence, { remindBefore: 60 })).remindAt).toBe('2127-01-17T08:00:00.000Z');
    expect((await editor.edit(nextOccurrence, { dueDate: '2127-01-18' })).remindAt).toBe('2127-01-18T08:00:00.000Z');
  });

  test.each([
    ['has left', ({ owner, editor, listId }) => owner.client.data(removal(listId, editor))],
    ['is disabled', ({ editor }) => disable(editor)],
    ['is not known, as for one that 0.2.0 stored', () => server.database.sql('delete from reminder_setters')],
  ])('goes to the owner if who set it %s', async (_case, change) => {
    const home = await household(server);
    const todo = await home.editor.add({ title: 'Set', listId: home.listId, remindAt: FUTURE });
    await change(home);
    await bringForward(todo);
    expect([remindersOf(home.owner.client), remindersOf(home.editor.client)]).toEqual([['Set'], []]);
  });

  test('stays with who set it when another member completes the repeat', async () => {
    const { owner, editor, listId } = await household(server);
    const repeat = { dueDate: '2126-01-01', recurrence: { rule: 'FREQ=DAILY' }, remindAt: FUTURE };
    const todo = await editor.add({ title: 'Daily', listId, ...repeat });
    await bringForward((await owner.complete(todo)).nextOccurrence);
    expect([remindersOf(owner.client), remindersOf(editor.client)]).toEqual([[], ['Daily']]);
  });
});

describe('an account that has registered', () => {
  const codeIn = ({ text }) => /^[\da-f]{32}$/m.exec(text)[0];
  const isConfirmed = async (user) => (await user.data('{ me { emailConfirmed } }')).me.emailConfirmed;
  async function register(reminders, email = `${randomUUID()}@example.com`) {
    await server.anonymous.data(
      `mutation { register(input: {email: "${email}", name: "A", password: "${PASSWORD}"}) { tokenType } }`,
    );
    const user = await server.anonymous.logIn(email);
    await idle();
    await user.createTodos(Array.from({ length: reminders }, (_, index) => ({ title: `${index}`, remindAt: PAST })));
    await idle();
    return user;
  }

  test('gets 20 reminders a day, and the rest as soon as the welcome mail’s code comes back', async () => {
    const user = await register(43);
    expect([remindersOf(user).length, await isConfirmed(user)]).toEqual([20, false]);

    await server.database.sql(`update throttles set resets_at = now()`);
    await server.database.sql(
      `update graphile_worker._private_jobs set run_at = now()
       where key like 'delivery_later:%' and run_at > now() + interval '23 hours'`,
    );
    await idle();
    expect(remindersOf(user)).toHaveLength(40);

    const code = codeIn(mailbox.to(user.user.email)[0]);
    const codes = [];
    for (const each of ['wrong', code, code]) codes.push(await server.anonymous.code(CONFIRM, { code: each }));
    expect(codes).toEqual(['INVALID_CREDENTIALS', 'OK', 'OK']);
    await idle();
    expect([new Set(remindersOf(user)).size, remindersOf(user).length, await isConfirmed(user)]).toEqual([
      43,
      43,
      true,
    ]);
  });

  test('gets no new daily limit by registering anew with a +tag, and is confirmed by a password reset', async () => {
    const first = await register(20);
    await first.data(`mutation { deleteMe(password: "${PASSWORD}") }`);
    const user = await register(1, first.user.email.replace('@', '+2@'));
    expect(remindersOf(user)).toHaveLength(0);
    await server.anonymous.data(`mutation { requestPasswordReset(email: "${user.user.email}") }`);
    await idle();
    const code = codeIn(mailbox.to(user.user.email).at(-1));
    await server.anonymous.data(`mutation { resetPassword(code: "${code}", newPassword: "${PASSWORD}") }`);
    await expect.poll(() => remindersOf(user)).toHaveLength(1);
  });

  test('cannot confirm another address with the code', async () => {
    const { user } = await register(0);
    await (await server.admin()).data(
      `mutation { updateUser(id: "${user.id}", input: {email: "x${user.email}"}) { id } }`,
    );
    expect(await server.anonymous.code(CONFIRM, { code: codeIn(mailbox.to(user.email)[0]) })).toBe(
      'INVALID_CREDENTIALS',
    );
  });

  test('differs from one that an admin has made', async () => {
    expect(await isConfirmed(await server.newUser())).toBe(true);
  });
});

test('`migrate down` gives each waiting reminder a job that earlier releases know, and every user a new epoch', async () => {
  const database = await newDatabase();
  const user = await (await serverOn(database, { RUN_JOBS: 'false' })).newUser();
  const { id } = await user.createTodo({ remindAt: PAST });
  await database.sql(`select graphile_worker.remove_job('reminder:${id}'),
    graphile_worker.add_job('waiting_reminders', job_key => 'waiting_reminders:${user.user.id}')`);
  const epochs = await database.sql('select feed_epoch from users');
  while (!(await migrateDown(database.url))[0].endsWith('sharing_and_comments'));
  expect(await database.sql('select key from graphile_worker.jobs')).toEqual([{ key: `reminder:${id}` }]);
  for (const epoch of await database.sql('select feed_epoch from users')) expect(epochs).not.toContainEqual(epoch);
});
