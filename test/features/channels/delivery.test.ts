import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { NOTIFICATION_KINDS } from '../../../src/features/notifications/notification.ts';
import { confirm, REQUEST_CHANGE, REQUEST_RESET, reset, useMailingServer } from '../../support/account-mail.ts';
import {
  ADD_PUSH,
  addNtfy,
  addPush,
  channelsOf,
  jobsDone,
  passTime,
  SET_KINDS,
  TEST_CHANNEL,
} from '../../support/channels.ts';
import { PASSWORD } from '../../support/client.ts';
import { PAST } from '../../support/mailbox.ts';
import { Planner } from '../../support/planner.ts';
import { ALLOW_LOOPBACK, startNtfy, startPushService, startSilentReceiver } from '../../support/receivers.ts';
import { comment, idOf, removal, share } from '../../support/sharing.ts';

const APP = 'http://127.0.0.1:8080/app/#';
const FUTURE = '2126-01-01T00:00:00.000Z';
const server = useMailingServer({ ...ALLOW_LOOPBACK, ALLOW_REGISTRATION: 'true', PUBLIC_URL: 'http://127.0.0.1:8080' });
let pushService;
beforeAll(async () => {
  pushService = await startPushService();
});
afterAll(() => pushService.close());

const idle = () => jobsDone(server.database);
const mailsTo = ({ user }) => server.mail.box.to(user.email);
const waitingFor = ({ id }) => server.database.sql('select from deliveries where channel_id = $1', [id]);
const bodiesOf = ({ messages }) => messages.map(({ body }) => body);
const reminders = (length, more = {}) =>
  Array.from({ length }, (_, index) => ({ title: `${index}`, remindAt: PAST, ...more }));

async function pass(channel, interval) {
  await idle();
  await passTime(server.database, channel.id, interval);
  await idle();
}

async function bringRemindersForward(listId) {
  await server.database.sql(
    `with due as (update todos set remind_at = $2 where list_id = $1 returning id)
     update graphile_worker._private_jobs set run_at = now() where key in (select 'reminder:' || id from due)`,
    [listId, PAST],
  );
  await idle();
}

/** Ann's list, of which Bob is an editor. Bob has a browser. */
async function pair() {
  const [ann, bob] = await Promise.all(['Ann', 'Bob'].map(async (name) => new Planner(await server.newUser({ name }))));
  const listId = (await ann.list('Shop')).id;
  await share(ann, listId, bob);
  return {
    ann,
    bob,
    listId,
    toBob: { listId, assigneeId: idOf(bob) },
    browser: await addPush(bob.client, pushService),
  };
}

test('at a todo’s due time, its reminder reaches the inbox, a browser, an ntfy topic and the mailbox', async () => {
  const ntfy = await startNtfy();
  onTestFinished(ntfy.close);
  const user = await server.newUser();
  const browser = await addPush(user, pushService);
  await addNtfy(user, ntfy.topic('home'));
  const dueAt = Math.ceil(Date.now() / 1000 + 1) * 1000;
  const [dueDate, dueTime] = new Date(dueAt).toISOString().slice(0, 19).split('T');
  const { id } = await user.createTodo({ title: 'Bins', description: 'Green', dueDate, dueTime, remindBefore: 0 });
  await expect.poll(() => browser.messages).toMatchObject([{ title: 'Reminder', body: 'Bins', page: `todo/${id}` }]);
  expect(Date.now()).toBeGreaterThanOrEqual(dueAt);
  await idle();
  expect(ntfy.messages).toEqual([{ topic: 'home', title: 'Reminder', message: 'Bins', click: `${APP}/todo/${id}` }]);
  expect(mailsTo(user)).toMatchObject([
    { subject: 'Reminder: Bins', text: `Bins\n\nGreen\n\nDue: ${dueDate}\n\nOpen it in TodoQL:\n${APP}/todo/${id}\n` },
  ]);
  expect(
    (await user.data('{ notifications { nodes { kind text todoId actor { name } } } }')).notifications.nodes,
  ).toEqual([{ kind: 'REMINDER', text: 'Reminder: Bins', todoId: id, actor: null }]);
});

test('each channel gets the kinds that it wants, and a tap opens the todo, the list or the inbox', async () => {
  const { ann, bob, listId, toBob, browser } = await pair();
  await bob.client.data(SET_KINDS, { id: (await channelsOf(bob.client))[0].id, kinds: ['COMMENTED'] });
  await bob.client.data(SET_KINDS, {
    id: browser.id,
    kinds: NOTIFICATION_KINDS.filter((kind) => kind !== 'COMMENTED'),
  });
  const todo = await ann.add({ title: 'Milk', ...toBob });
  const own = await bob.list();
  for (const step of [
    () => comment(ann, todo, 'Private words'),
    () => ann.complete(todo),
    () => share(bob, own.id, ann),
    () => ann.client.data(removal(listId, bob)),
  ]) {
    await idle();
    await step();
  }
  await idle();
  expect(browser.messages.map(({ title, page }) => [title, page])).toEqual([
    ['Assigned to you', `todo/${todo.id}`],
    ['Completed', `todo/${todo.id}`],
    ['New member', `list/${own.id}`],
    ['A list is no longer shared with you', 'notifications'],
  ]);
  expect(browser.messages[0].body).toMatch(/Ann.*Milk/);
  expect(mailsTo(bob.client)).toMatchObject([
    { subject: expect.stringMatching(/Ann commented.*Milk/), text: expect.stringContaining(`${APP}/todo/${todo.id}`) },
  ]);
});

describe('what another member causes', () => {
  test('follows its first message as one summary, and what waits stays small', async () => {
    const { ann, toBob, browser } = await pair();
    await ann.add(toBob);
    await idle();
    for (const length of [60, 40]) await ann.addMany(Array(length).fill(toBob));
    await idle();
    expect([browser.messages.length, (await waitingFor(browser)).length]).toEqual([1, 21]);
    await pass(browser, '2 minutes');
    expect(browser.messages.slice(1)).toMatchObject([
      { title: '100 todos assigned to you', body: expect.stringMatching(/\nAnd 96 more\.$/), page: 'notifications' },
    ]);
    expect(await waitingFor(browser)).toEqual([]);
  });

  test('stops at 30 messages an hour over all kinds and lists, and holds up nobody else’s', async () => {
    const { ann, bob, listId, toBob, browser } = await pair();
    const carol = await share(ann, listId, await Planner.on(server));
    const places = [toBob];
    while (places.length < 11) {
      places.push({ ...toBob, listId: (await ann.list()).id });
      await share(ann, places.at(-1).listId, bob);
    }
    for (const [index, place] of places.entries()) {
      await comment(ann, await ann.add({ ...place, remindAt: PAST }));
      await expect.poll(() => browser.messages).toHaveLength(Math.min(30, 3 * index + 3));
    }
    await pass(browser, '30 minutes');
    expect(browser.messages).toHaveLength(30);

    await carol.add(toBob);
    await bob.addMany(reminders(35, { listId }));
    await idle();
    expect(browser.messages).toHaveLength(66);
    // The oldest of Ann's 30 turns an hour old, which makes room for one message.
    await server.database.sql(
      `update sent_messages set expires_at = now() + interval '1 hour' * (id <> (
         select id from sent_messages where channel_id = $1 order by expires_at limit 1))::int where channel_id = $1`,
      [browser.id],
    );
    await pass(browser, '30 minutes');
    expect(browser.messages.slice(66)).toMatchObject([{ title: '3 notifications', page: 'notifications' }]);
  });

  test('includes a reminder that the member set, assigned or moved, but not one’s own', async () => {
    const { ann, bob, listId, toBob } = await pair();
    const carol = await share(ann, listId, new Planner(await server.newUser({ name: 'Carol' })));
    const later = { listId, remindAt: FUTURE };
    await ann.add({ title: 'set', ...later, ...toBob });
    await ann.edit(await carol.add({ title: 'assigned', ...later }), { assigneeId: idOf(bob) });
    await ann.edit(await bob.add({ title: 'own', ...later }), { assigneeId: idOf(bob) });
    await bob.edit(await carol.add({ title: 'taken', ...later }), { assigneeId: idOf(bob) });
    const daily = { listId, dueDate: '2126-01-01', remindBefore: 0, recurrence: { rule: 'FREQ=DAILY' } };
    await ann.edit(await bob.add({ title: 'moved', ...daily }), { dueDate: '2126-01-02' });
    await ann.complete(await bob.add({ title: 'repeated', ...daily }));
    await bringRemindersForward(listId);
    const actorsFor = async ({ client }) => {
      const { nodes } = (await client.data('{ notifications { nodes { kind text actor { name } } } }')).notifications;
      const reminded = nodes.filter(({ kind }) => kind === 'REMINDER');
      return Object.fromEntries(
        reminded.map(({ text, actor }) => [text.replace('Reminder: ', ''), actor?.name ?? null]),
      );
    };
    expect(await actorsFor(bob)).toEqual({
      set: 'Ann',
      assigned: 'Ann',
      own: null,
      taken: 'Carol',
      moved: 'Ann',
      repeated: null,
    });
  });

  test('includes one’s own overdue reminders that the member brings back by reopening their todos', async () => {
    const { ann, bob, listId, browser } = await pair();
    const todos = await bob.addMany(reminders(4, { listId, status: 'COMPLETED' }));
    const reopen = ({ client }, some) =>
      client.data('mutation ($ids: [ID!]!) { updateTodos(ids: $ids, input: { status: PENDING }) { id } }', {
        ids: some.map(({ id }) => id),
      });
    await reopen(bob, todos.slice(0, 1));
    await idle();
    for (const todo of todos.slice(1)) await reopen(ann, [todo]);
    await idle();
    const { nodes } = (await bob.client.data('{ notifications { nodes { actor { name } } } }')).notifications;
    expect(nodes.map(({ actor }) => actor?.name)).toEqual(['Ann', 'Ann', 'Ann', undefined]);
    await pass(browser, '10 seconds');
    expect(bodiesOf(browser).join().match(/\d/g).sort()).toEqual(['0', '1', '2', '3']);
  });

  test('does not name the member once their account is erased', async () => {
    const { ann, listId, toBob, browser } = await pair();
    const carol = await share(ann, listId, new Planner(await server.newUser({ name: 'Carol' })));
    for (const title of ['Milk', 'Eggs']) {
      await carol.add({ title, ...toBob });
      await idle();
    }
    await carol.client.data(`mutation { deleteMe(password: "${PASSWORD}") }`);
    expect(JSON.stringify(await server.database.sql('select * from deliveries'))).not.toContain('Carol');
    await pass(browser, '2 minutes');
    expect(bodiesOf(browser)).toEqual(['Carol assigned “Milk” to you.', 'Someone assigned “Eggs” to you.']);
  });

  test('stays paced when the member has set reminders and then erased their account', async () => {
    const { ann, listId, toBob, browser } = await pair();
    const carol = await share(ann, listId, await Planner.on(server));
    await carol.addMany(reminders(5, { ...toBob, remindAt: FUTURE }));
    await idle();
    await carol.client.data(`mutation { deleteMe(password: "${PASSWORD}") }`);
    await bringRemindersForward(listId);
    await pass(browser, '10 seconds');
    const reminded = browser.messages.filter(({ title }) => /reminder/i.test(title));
    // The first message may leave before all five are made. The others then follow as one.
    expect(reminded.length).toBeLessThanOrEqual(2);
    expect(reminded.reduce((sum, { title }) => sum + (Number.parseInt(title, 10) || 1), 0)).toBe(5);
  });

  test.each([
    ['the user has lost the list', ({ ann, bob, listId }) => ann.client.data(removal(listId, bob))],
    ['the todo has moved out of sight', ({ ann }, todo) => ann.move(todo, { listId: null })],
    [
      'the channel no longer wants the kind',
      ({ bob, browser }) => bob.client.data(SET_KINDS, { id: browser.id, kinds: [] }),
    ],
    [
      'the user is disabled',
      ({ bob }) => server.database.sql('update users set disabled = true where id = $1', [idOf(bob)]),
    ],
  ])('is dropped from its wait once %s', async (_case, change) => {
    const home = await pair();
    await home.ann.add(home.toBob);
    await idle();
    const todo = await home.ann.add({ title: 'Secret', ...home.toBob });
    await idle();
    expect(await waitingFor(home.browser)).toHaveLength(1);
    await change(home, todo);
    await pass(home.browser, '2 minutes');
    expect([bodiesOf(home.browser).join().includes('Secret'), await waitingFor(home.browser)]).toEqual([false, []]);
  });
});

describe('a channel that fails', () => {
  async function failing(inputs) {
    const planner = await Planner.on(server);
    const browser = Object.assign(await addPush(planner.client, pushService), { status: 503 });
    const todos = await planner.addMany(inputs);
    const errorOf = async () => (await channelsOf(planner.client))[1].lastError;
    await expect.poll(errorOf).toBe('The push service failed (HTTP 503).');
    return { planner, browser, todos, errorOf };
  }

  test('shows its error until it recovers, and then sends the reminders that still hold', async () => {
    const titles = ['kept', 'completed', 'trashed', 'moved'];
    const { planner, browser, todos, errorOf } = await failing(titles.map((title) => ({ title, remindAt: PAST })));
    await planner.complete(todos[1]);
    await planner.trash(todos[2]);
    await planner.edit(todos[3], { remindAt: FUTURE });
    browser.status = undefined;
    await pass(browser, '1 hour');
    expect([bodiesOf(browser), await errorOf()]).toEqual([['kept'], null]);

    await planner.restore(todos[2]);
    await planner.edit(todos[3], { remindAt: '2021-01-01T00:00:00Z' });
    await idle();
    expect(bodiesOf(browser).sort()).toEqual(['kept', 'moved', 'trashed']);
    await server.database.sql(`update deliveries set created_at = now() - interval '8 days' where channel_id = $1`, [
      browser.id,
    ]);
    await server.database.sql(`select graphile_worker.add_job('housekeeping')`);
    await expect.poll(() => waitingFor(browser)).toEqual([]);
  });

  test('is tried once for all that waits, after ever longer waits, and is given up after a day', async () => {
    const { browser } = await failing(reminders(10));
    const waitOf = async () =>
      (
        await server.database.sql(
          `select extract(epoch from run_at - created_at)::float as s from graphile_worker.jobs where key = 'delivery_later:' || $1`,
          [browser.id],
        )
      )[0].s;
    await idle();
    const first = await waitOf();
    await pass(browser, '23 hours');
    expect(await waitOf()).toBeGreaterThan(first * 2);
    expect(await waitingFor(browser)).toHaveLength(10);
    await pass(browser, '2 hours');
    expect([browser.attempts < 10, await waitingFor(browser)]).toEqual([true, []]);
  });

  test('by never answering delays no other channel', async () => {
    const user = await server.newUser();
    const silent = await startSilentReceiver();
    onTestFinished(async () => {
      await server.database.sql('delete from notification_channels where user_id = $1', [user.user.id]);
      await silent.close();
    });
    for (let count = 0; count < 18; count++) await user.data(ADD_PUSH, { input: silent.subscribe() });
    const browser = await addPush(user, pushService);
    await user.createTodo({ remindAt: PAST });
    await expect.poll(() => silent.requests).toHaveLength(18);
    await user.createTodo({ remindAt: PAST });
    await expect.poll(() => [browser.messages.length, mailsTo(user).length]).toEqual([2, 2]);
    // No request has run into its time-out yet.
    expect((await channelsOf(user)).filter(({ lastError }) => lastError)).toEqual([]);
  });
});

describe('an unconfirmed address', () => {
  const signUp = (email) =>
    server.anonymous.data(
      `mutation { register(input: {email: "${email}", name: "A", password: "${PASSWORD}"}) { tokenType } }`,
    );

  test('gets 20 mails a day of any kind while its push goes on, and the rest when it is confirmed', async () => {
    const email = `${randomUUID()}@example.com`;
    const { code } = await server.mailed(email, () => signUp(email));
    const user = await server.anonymous.logIn(email);
    const [{ id }] = await channelsOf(user);
    const browser = await addPush(user, pushService);
    await server.mailed(email, () => user.data(TEST_CHANNEL, { id }));
    await user.createTodos(reminders(22));
    await idle();
    await user.data(TEST_CHANNEL, { id });
    await idle();
    expect([mailsTo(user).length - 1, browser.messages.length]).toEqual([20, 22]);
    expect((await channelsOf(user))[0].lastError).toContain('Confirm');

    await confirm(server, code);
    await idle();
    expect([mailsTo(user).length - 1, (await channelsOf(user))[0].lastError]).toEqual([23, null]);
  });

  test('gets 10 mails a day about accounts, with all its +tags, and its owner can still reset', async () => {
    const name = randomUUID();
    const [email, tagged] = [`${name}@example.com`, `${name}+1@example.com`];
    const count = () => server.mail.box.messages.filter(({ recipients }) => recipients[0].startsWith(name)).length;
    await signUp(email);
    for (let tag = 1; tag <= 11; tag++) await signUp(`${name}+${tag}@example.com`);
    await idle();
    expect(count()).toBe(10);
    const change = { email: `${name}+new@example.com`, password: PASSWORD };
    expect(await (await server.newUser()).code(REQUEST_CHANGE, change)).toBe('RATE_LIMITED');

    for (const _ of [1, 2]) await server.anonymous.data(REQUEST_RESET, { email: tagged });
    const { code } = await server.mailed(email, () => server.anonymous.data(REQUEST_RESET, { email }));
    await idle();
    expect([count(), await reset(server, code)]).toEqual([12, 'OK']);
  });
});
