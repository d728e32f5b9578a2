import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { NOTIFICATION_KINDS } from '../../../src/features/notifications/notification.ts';
import { confirm, REQUEST_RESET, reset, updateUser, useMailingServer } from '../../support/account-mail.ts';
import {
  ADD_NTFY,
  ADD_PUSH,
  addNtfy,
  addPush,
  channelsOf,
  DELETE_CHANNEL,
  jobsDone,
  SET_KINDS,
  TEST_CHANNEL,
} from '../../support/channels.ts';
import { PASSWORD } from '../../support/client.ts';
import { ALLOW_LOOPBACK, startNtfy, startPushService } from '../../support/receivers.ts';

const server = useMailingServer({ ...ALLOW_LOOPBACK, ALLOW_REGISTRATION: 'true', LOG_LEVEL: 'debug' });
let pushService;
let ntfy;
beforeAll(async () => {
  [pushService, ntfy] = [await startPushService(), await startNtfy({ accessToken: 'tk_secret' })];
});
afterAll(() => Promise.all([pushService.close(), ntfy.close()]));

const logIn = ({ user }, password = undefined) => server.anonymous.logIn(user.email, password);
const storedOf = async ({ user }) =>
  (
    await server.database.sql(
      `select type from notification_channels where user_id = $1 and type <> 'MAIL' order by created_at`,
      [user.id],
    )
  ).map(({ type }) => type);

test('everyone has a mail channel, which begins with reminders, can be changed, and cannot be deleted', async () => {
  const user = await server.newUser();
  const [mail, ...others] = await channelsOf(user);
  expect([mail, others]).toMatchObject([{ type: 'MAIL', kinds: ['REMINDER'], lastSentAt: null, lastError: null }, []]);
  expect(await user.code(DELETE_CHANNEL, { id: mail.id })).toBe('FORBIDDEN');
  await user.data(SET_KINDS, { id: mail.id, kinds: ['COMMENTED', 'ASSIGNED', 'COMMENTED'] });
  expect(await channelsOf(user)).toEqual([{ ...mail, kinds: ['ASSIGNED', 'COMMENTED'] }]);
});

test('the same endpoint or topic is the same channel, also at the limit of 20', async () => {
  const user = await server.newUser();
  const browser = await addPush(user, pushService);
  const topic = await addNtfy(user, ntfy.topic('mine'));
  expect(topic.kinds).toEqual(NOTIFICATION_KINDS);
  await user.data(SET_KINDS, { id: topic.id, kinds: [] });
  const add = () => user.code(ADD_NTFY, { input: { name: 'More', url: ntfy.topic() } });
  for (let count = 0; count < 16; count++) await addNtfy(user, ntfy.topic());
  const codes = await Promise.all([add(), add()]);
  expect(codes.filter((code) => code !== 'OK')).toEqual(['LIMIT_EXCEEDED']);

  expect(await addNtfy(user, `${ntfy.topic('mine')}/`, { name: 'New' })).toMatchObject({
    id: topic.id,
    name: 'New',
    kinds: [],
  });
  expect((await user.data(ADD_PUSH, { input: browser.input })).addPushChannel.id).toBe(browser.id);
  expect(await channelsOf(user)).toHaveLength(20);
  await user.data(DELETE_CHANNEL, { id: topic.id });
  expect([await user.code(DELETE_CHANNEL, { id: topic.id }), await add()]).toEqual(['NOT_FOUND', 'OK']);
});

test('bad input is refused at its field, and nothing is stored', async () => {
  const user = await server.newUser();
  const { input } = pushService.subscribe();
  const pathOf = async (mutation, fields) => (await user.error(mutation, { input: fields })).issues[0].path.join('.');
  for (const [field, value] of [
    ['name', ' '],
    ['endpoint', 'nonsense'],
    ['p256dh', 'AAAA'],
    ['auth', 'AAAA'],
  ]) {
    expect(await pathOf(ADD_PUSH, { ...input, [field]: value })).toBe(`input.${field}`);
  }
  expect(await pathOf(ADD_NTFY, { name: 'No topic', url: ntfy.url })).toBe('input.url');
  expect(await storedOf(user)).toEqual([]);
});

test('a test reaches each type of channel, 10 times an hour, and no secret is shown or logged', async () => {
  const user = await server.newUser();
  const browser = await addPush(user, pushService);
  const topic = randomUUID();
  const { id } = await addNtfy(user, ntfy.topic(topic), { accessToken: 'tk_wrong' });
  for (const channel of await channelsOf(user)) await user.data(TEST_CHANNEL, { id: channel.id });
  await jobsDone(server.database);
  expect(browser.messages).toMatchObject([{ title: 'Test from TodoQL', page: 'notifications' }]);
  expect(server.mail.box.to(user.user.email)).toMatchObject([{ subject: 'Test from TodoQL' }]);
  const sent = { lastSentAt: expect.any(String), lastTriedAt: expect.any(String), lastError: null };
  const refused = { lastSentAt: null, lastTriedAt: expect.any(String), lastError: expect.stringContaining('401') };
  const shown = await channelsOf(user);
  expect(shown).toMatchObject([sent, sent, refused]);

  await addNtfy(user, ntfy.topic(topic), { accessToken: 'tk_secret' });
  const codes = [];
  while (codes.length < 8) codes.push(await user.code(TEST_CHANNEL, { id }));
  expect(codes).toEqual([...Array(7).fill('OK'), 'RATE_LIMITED']);
  await jobsDone(server.database);
  expect(ntfy.messages.filter((message) => message.topic === topic)).toHaveLength(7);
  expect((await channelsOf(user))[2]).toMatchObject(sent);
  for (const secret of [topic, 'tk_', 'Words of', new URL(browser.input.endpoint).pathname, browser.input.auth]) {
    expect(JSON.stringify([shown, server.logs])).not.toContain(secret);
  }
});

describe('a push channel', () => {
  test('ends with the logout of the login that last added it, and no other', async () => {
    const first = await server.newUser();
    const [second, third] = [await logIn(first), await logIn(first)];
    const browser = await addPush(first, pushService);
    await second.data(ADD_PUSH, { input: browser.input });
    await addNtfy(second, ntfy.topic());
    for (const login of [first, third]) await login.data('mutation { logout }');
    expect(await storedOf(first)).toEqual(['WEB_PUSH', 'NTFY']);
    await second.data('mutation { logout }');
    expect(await storedOf(first)).toEqual(['NTFY']);
  });

  test.each([
    ['a logout everywhere', (user) => user.data('mutation { logout(everywhere: true) }')],
    [
      'a new password',
      (user) =>
        user.data(
          `mutation { changePassword(currentPassword: "${PASSWORD}", newPassword: "another password") { tokenType } }`,
        ),
    ],
    ['a password that an admin sets', (user) => updateUser(server, user.user, 'password: "another password"')],
  ])('that Basic credentials added outlasts a logout, and ends with %s', async (_case, end) => {
    const user = await server.newUser();
    const basic = user.with({ authorization: `Basic ${btoa(`${user.user.email}:${PASSWORD}`)}` });
    await addPush(basic, pushService);
    await addNtfy(basic, ntfy.topic());
    for (const caller of [basic, user]) await caller.data('mutation { logout }');
    expect(await storedOf(user)).toEqual(['WEB_PUSH', 'NTFY']);
    await end(await logIn(user));
    expect(await storedOf(user)).toEqual(['NTFY']);
  });

  test('outlasts a login that expires, and ends with one whose refresh token is used twice', async () => {
    const user = await server.newUser();
    const refresh = (token) =>
      server.anonymous.post(`mutation { refreshToken(refreshToken: "${token}") { refreshToken } }`);
    const addAsNewLogin = async () => {
      const { token } = await user.data(
        `mutation { token(email: "${user.user.email}", password: "${PASSWORD}") { accessToken refreshToken } }`,
      );
      await addPush(user.with({ authorization: `Bearer ${token.accessToken}` }), pushService);
      return token.refreshToken;
    };
    await addPush(user, pushService);
    const expired = await addAsNewLogin();
    const logins = 'from logins where user_id = $1';
    await server.database.sql(`update logins set expires_at = now() - interval '1 s' where user_id = $1`, [
      user.user.id,
    ]);
    expect((await refresh(expired)).body.errors).toHaveLength(1);
    const stolen = await addAsNewLogin();
    await server.database.sql(`select graphile_worker.add_job('housekeeping')`);
    await expect.poll(() => server.database.sql(`select ${logins}`, [user.user.id])).toHaveLength(1);
    expect(await storedOf(user)).toHaveLength(3);

    await refresh((await refresh(stolen)).body.data.refreshToken.refreshToken);
    await refresh(stolen);
    expect(await storedOf(user)).toHaveLength(2);
  });

  test('is not added by a login that has just ended, though its token is still trusted', async () => {
    const user = await server.newUser();
    await channelsOf(user);
    await server.database.sql('delete from logins where user_id = $1', [user.user.id]);
    expect(await user.code(ADD_PUSH, { input: pushService.subscribe().input })).toBe('UNAUTHENTICATED');
  });

  test('ends when another account adds its endpoint, while two accounts may share a topic', async () => {
    const [first, second] = [await server.newUser(), await server.newUser()];
    const { input } = pushService.subscribe();
    for (const user of [first, second]) {
      await user.data(ADD_PUSH, { input });
      await addNtfy(user, ntfy.topic('family'));
    }
    expect([await storedOf(first), await storedOf(second)]).toEqual([['NTFY'], ['WEB_PUSH', 'NTFY']]);
  });

  test.each([404, 410])('ends when the push service answers %i', async (status) => {
    const user = await server.newUser();
    const browser = Object.assign(await addPush(user, pushService), { status });
    await user.data(TEST_CHANNEL, { id: browser.id });
    await expect.poll(() => storedOf(user)).toEqual([]);
  });
});

test.each([
  ['unconfirmed', []],
  ['confirmed', ['NTFY']],
])('a password reset of an account whose address is %s leaves %j', async (state, left) => {
  const email = `${randomUUID()}@example.com`;
  const register = `mutation { register(input: {email: "${email}", name: "A", password: "${PASSWORD}"}) { tokenType } }`;
  const welcome = await server.mailed(email, () => server.anonymous.data(register));
  if (state === 'confirmed') await confirm(server, welcome.code);
  const user = await server.anonymous.logIn(email);
  await addPush(user, pushService);
  await addNtfy(user, ntfy.topic());
  const { code } = await server.mailed(email, () => server.anonymous.data(REQUEST_RESET, { email }));
  expect([await reset(server, code), await storedOf(user)]).toEqual(['OK', left]);
});
