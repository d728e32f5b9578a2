import { SignJWT } from 'jose';
import { expect, test } from 'vitest';
import { REQUEST_RESET, reset, tryLogIn, updateUser, useMailingServer } from '../../support/account-mail.ts';
import { addition, botIn, CREATE_WEBHOOK, newBot, newFeed } from '../../support/automation.ts';
import { basic, PASSWORD } from '../../support/client.ts';
import { vtodo } from '../../support/dav.ts';
import { eventsOf } from '../../support/events.ts';
import { allTold, inboxOf, textsOf } from '../../support/inbox.ts';
import { PAST } from '../../support/mailbox.ts';
import { Planner } from '../../support/planner.ts';
import { JWT_SECRET, serverOn } from '../../support/server.ts';
import { household, idOf, mirror, newRole, removal } from '../../support/sharing.ts';
import { newPerson, useMockProvider } from '../../support/sso.ts';
import { watchBySocket } from '../../support/streams.ts';
import { Mover } from '../../support/transfer.ts';

const provider = useMockProvider();
const server = useMailingServer(() => ({ ALLOW_REGISTRATION: 'true', ...provider.settings }));
const ME = '{ me { email timeZone } }';
const membersOf = async ({ client }, listId) =>
  (await client.data(`{ list(id: "${listId}") { members { userId email role bot } } }`)).list.members;

test('a bot sees and edits only the lists that it is in, under its own name', async () => {
  const { owner, editor, listId } = await household(server);
  await owner.add({ title: 'Private', listId: (await owner.list('Other')).id });
  const bot = await botIn(owner, listId);
  const check = await mirror(owner, editor, bot);
  await bot.add({ title: 'From the bot', listId });
  expect((await bot.all()).map(({ title }) => title)).toEqual(['From the bot']);
  expect((await eventsOf(editor)).at(-1).actor).toEqual({ userId: idOf(bot), name: 'A bot' });
  expect((await membersOf(editor, listId)).filter((member) => member.bot)).toEqual([
    { userId: idOf(bot), email: expect.stringMatching(/\.invalid$/), role: 'EDITOR', bot: true },
  ]);
  expect(await owner.client.data('{ apiTokens { id } bots { name lastUsedAt lists { id role } } }')).toEqual({
    apiTokens: [],
    bots: [{ name: 'A bot', lastUsedAt: expect.any(String), lists: [{ id: listId, role: 'OWNER' }] }],
  });

  for (const _ of ['first', 'again']) await owner.client.data(addition(idOf(bot), listId, 'VIEWER'));
  expect(await bot.code('createTodo', { input: { title: 'a', listId } })).toBe('FORBIDDEN');
  await owner.client.data(removal(listId, bot));
  expect(await bot.all()).toEqual([]);
  await check();
});

test('a bot has no inbox, makes no list and imports nothing, by the API or by CalDAV', async () => {
  const { owner, listId } = await household(server);
  const bot = await botIn(owner, listId);
  const { id } = await bot.add({ listId });
  const codes = [
    await bot.code('createTodo', { input: { title: 'a' } }),
    await bot.code('createTodos', { inputs: [{ title: 'a', listId }, { title: 'b' }] }),
    await bot.code('moveTodo', { id, input: { listId: null } }),
    await bot.client.code('mutation { quickAddTodo(text: "a") { id } }'),
    await bot.code('createList', { input: { name: 'a' } }),
    (await new Mover(bot.client).tryImport('a', { listId })).code,
  ];
  expect(new Set(codes)).toEqual(new Set(['FORBIDDEN']));

  const headers = basic((await bot.client.data(ME)).me.email, bot.secret);
  const dav = async (method, path, body) =>
    (await fetch(`${server.url}/dav/calendars/${idOf(bot)}/${path}`, { method, headers, body })).status;
  expect([
    await dav('MKCALENDAR', 'new/'),
    await dav('PUT', 'inbox/a.ics', vtodo('a', 'SUMMARY:a')),
    await dav('PUT', `${listId}/b.ics`, vtodo('b', 'SUMMARY:b')),
  ]).toEqual([403, 403, 201]);
  expect(await server.database.sql('select from todos where owner_id = $1', [idOf(bot)])).toEqual([]);
});

test('a bot is never an owner or an heir, and leaves a list that is handed over', async () => {
  const { owner, editor, listId } = await household(server);
  const bot = await botIn(owner, listId);
  const check = await mirror(owner, editor, bot);
  const todo = await owner.add({ listId, assigneeId: idOf(bot) });
  expect([
    await owner.client.code(newRole(listId, bot, 'OWNER')),
    await owner.client.code(addition(idOf(bot), listId, 'OWNER')),
  ]).toEqual(['FORBIDDEN', 'VALIDATION_ERROR']);
  await owner.client.data(newRole(listId, editor, 'OWNER'));
  expect((await membersOf(editor, listId)).map((member) => member.bot)).toEqual([false, false, false]);
  expect(await editor.all()).toMatchObject([{ id: todo.id, assigneeId: null }]);
  await check();

  const { id: aloneId } = await owner.list();
  await owner.client.data(addition(idOf(bot), aloneId));
  await owner.client.data(`mutation { deleteMe(password: "${PASSWORD}", handOverLists: true) }`);
  expect(
    await server.database.sql('select from lists where id = $1 union all select from users where id = $2', [
      aloneId,
      idOf(bot),
    ]),
  ).toEqual([]);
  expect(await bot.client.code(ME)).toBe('UNAUTHENTICATED');
});

test('a bot gets no notification, and a reminder that it sets or is assigned goes to the owner', async () => {
  const { owner, listId } = await household(server);
  const bot = await botIn(owner, listId);
  await owner.add({ title: 'Assigned', listId, assigneeId: idOf(bot), remindAt: PAST });
  await bot.add({ title: 'Set', listId, remindAt: PAST });
  await expect
    .poll(() => textsOf(owner))
    .toEqual(expect.arrayContaining([expect.stringContaining('Assigned'), expect.stringContaining('Set')]));
  await allTold(server);
  expect(await inboxOf(bot)).toEqual([]);
});

test('a bot follows its maker’s time zone', async () => {
  const { owner, listId } = await household(server);
  const bot = await botIn(owner, listId);
  await owner.setZone('Asia/Tokyo');
  expect((await bot.client.data(ME)).me.timeZone).toBe('Asia/Tokyo');
  expect((await bot.add({ listId, dueDate: '2127-01-02', dueTime: '09:00', remindBefore: 0 })).remindAt).toBe(
    '2127-01-02T00:00:00.000Z',
  );
});

test('to logins, resets, single sign-on and admins a bot is missing', async () => {
  const [admin, bot] = [await server.admin(), await newBot(await server.newUser(), 'Findme')];
  const [id, { email }] = [idOf(bot), (await bot.client.data(ME)).me];
  expect(await tryLogIn(server, email, bot.secret)).toBe('INVALID_CREDENTIALS');
  expect(await provider.refusal(server, newPerson({ email }))).toMatchObject({ code: 'FORBIDDEN' });
  await server.anonymous.data(REQUEST_RESET, { email });
  await expect
    .poll(() => server.database.sql(`select from graphile_worker.jobs where task_identifier = 'password_reset'`))
    .toEqual([]);
  expect(server.mail.box.to(email)).toEqual([]);
  expect(await admin.data(`{ users(search: "Findme") { totalCount nodes { id } } node(id: "${id}") { id } }`)).toEqual({
    users: { totalCount: 0, nodes: [] },
    node: null,
  });
  for (const call of [
    `updateUser(id: "${id}", input: {role: ADMIN}) { id }`,
    `deleteUser(id: "${id}") { id }`,
    `createPasswordLink(userId: "${id}") { code }`,
    `unlinkSso(userId: "${id}") { id }`,
  ])
    expect(await admin.code(`mutation { ${call} }`)).toBe('NOT_FOUND');
  const jwt = await new SignJWT({ id, name: 'a', email })
    .setProtectedHeader({ alg: 'HS256' })
    .setExpirationTime('1h')
    .sign(Buffer.from(JWT_SECRET));
  expect(await admin.with({ authorization: `Bearer ${jwt}` }).code(ME)).toBe('UNAUTHENTICATED');
});

test('a bot stops while its maker is disabled, streams included', async () => {
  const maker = await server.newUser();
  const bot = await newBot(maker);
  const stream = watchBySocket(bot.client);
  await expect.poll(() => stream.events).toHaveLength(1);
  await updateUser(server, maker.user, 'disabled: true');
  expect(await bot.client.code(ME)).toBe('UNAUTHENTICATED');
  await expect.poll(() => stream.ended).toBe('UNAUTHENTICATED');
  await updateUser(server, maker.user, 'disabled: false');
  expect(await bot.client.code(ME)).toBe('OK');
});

test('deleting a bot ends its token and its memberships, and keeps what it added', async () => {
  const { owner, editor, listId } = await household(server);
  const bot = await botIn(owner, listId);
  const check = await mirror(owner, editor);
  await bot.add({ title: 'Kept', listId, assigneeId: idOf(bot) });
  await owner.client.data(`mutation { deleteBot(id: "${idOf(bot)}") { name } }`);
  expect(await bot.client.code(ME)).toBe('UNAUTHENTICATED');
  expect(await editor.all()).toMatchObject([{ title: 'Kept', assigneeId: null }]);
  expect(await membersOf(editor, listId)).toHaveLength(3);
  await check();
});

test('a user may have ten bots, and their requests count as the user’s', async () => {
  const maker = await server.newUser();
  const bots = [];
  while (bots.length < 10) bots.push(await newBot(maker));
  expect(await maker.code('mutation { createBot(name: "a") { secret } }')).toBe('LIMIT_EXCEEDED');
  const limited = await serverOn(server.database, { RATE_LIMIT_PER_MINUTE: '10', RUN_JOBS: 'false' });
  for (const { client } of bots) expect(await client.at(limited).code(ME)).toBe('OK');
  expect(await maker.at(limited).code(ME)).toBe('RATE_LIMITED');
});

test.each([
  ['removes the webhooks, bots and feeds of an unconfirmed address', false, 0],
  ['leaves those of a confirmed address, for its user to check', true, 1],
])('a password reset %s', async (_, isConfirmed, left) => {
  const { email } = newPerson();
  const register = `mutation { register(input: {email: "${email}", name: "A", password: "${PASSWORD}"}) { tokenType } }`;
  if (isConfirmed) await server.newUser({ email });
  else await server.mailed(email, () => server.anonymous.data(register));
  const intruder = new Planner(await server.anonymous.logIn(email));
  const bot = await botIn(intruder, (await intruder.list()).id);
  const feed = await newFeed(intruder.client);
  await intruder.client.data(CREATE_WEBHOOK, { input: { url: 'https://hook.example/', kinds: ['TODO_REOPENED'] } });

  await reset(server, (await server.mailed(email, () => server.anonymous.data(REQUEST_RESET, { email }))).code);
  const found = await (await server.anonymous.logIn(email, 'a new password')).data(
    '{ webhooks { id } bots { id } calendarFeeds { id } }',
  );
  expect(Object.values(found).map(({ length }) => length)).toEqual([left, left, left]);
  expect([await bot.client.code(ME), (await fetch(feed.url)).status]).toEqual(
    left ? ['OK', 200] : ['UNAUTHENTICATED', 404],
  );
});
