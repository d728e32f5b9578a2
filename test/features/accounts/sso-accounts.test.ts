import { afterAll, afterEach, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import {
  confirm,
  INVITE_USER,
  REQUEST_CHANGE,
  REQUEST_RESET,
  reset,
  tryLogIn,
  updateUser,
  useMailingServer,
} from '../../support/account-mail.ts';
import { on } from '../../support/backups.ts';
import { basic, PASSWORD } from '../../support/client.ts';
import { todoql } from '../../support/process.ts';
import { serverOn, startServer } from '../../support/server.ts';
import {
  clientOf,
  FINISH,
  LINK,
  LINK_MINE,
  newPerson,
  startMockProvider,
  UNLINK,
  useMockProvider,
} from '../../support/sso.ts';

const CHANGE_PASSWORD = 'mutation { changePassword(newPassword: "a new password") { user { hasPassword ssoLinked } } }';
const REFRESH = 'mutation ($token: String!) { refreshToken(refreshToken: $token) { accessToken refreshToken } }';
const BAD = 'INVALID_CREDENTIALS';

const provider = useMockProvider();
const server = useMailingServer(() => ({
  ...provider.settings,
  OIDC_CREATE_USERS: 'true',
  ALLOW_REGISTRATION: 'true',
}));
let closed;
beforeAll(async () => {
  closed = await startServer({
    DATABASE_URL: server.database.url,
    ...provider.settings,
    RUN_JOBS: 'false',
    TRUST_PROXY: 'loopback',
  });
});
afterAll(() => closed.close());
afterEach(() => vi.useRealTimers());

const isLinked = async ({ id }) =>
  (await server.database.sql('select from users where id = $1 and sso_subject is not null', [id])).length > 0;

async function linkedUser() {
  const [user, person] = [await server.newUser(), newPerson()];
  await user.data(LINK_MINE, { ...(await provider.visit(server, person)), password: PASSWORD });
  return { user, person };
}

async function invited() {
  const input = { email: newPerson().email, name: 'Ann' };
  return (await (await closed.admin()).data(INVITE_USER, { input })).inviteUser;
}

test('a new identity gets an ordinary account and login, and is never an admin', async () => {
  const person = newPerson({ name: ' Zoë ', email_verified: true, groups: ['admin'], role: 'ADMIN' });
  const user = await provider.logIn(server, { ...person, email: person.email.toUpperCase() });
  expect(user.user).toMatchObject({
    email: person.email,
    name: 'Zoë',
    role: 'USER',
    emailConfirmed: true,
    hasPassword: false,
    ssoLinked: true,
  });
  const renewed = clientOf(
    server,
    (await server.anonymous.data(REFRESH, { token: user.tokens.refreshToken })).refreshToken,
  );
  await renewed.data('mutation { logout }');
  expect(await user.code('{ me { id } }')).toBe('UNAUTHENTICATED');
  expect(await tryLogIn(server, person.email, '')).toBe(BAD);
});

test('the subject opens the account, whatever address the provider gives later', async () => {
  const [person, other] = [newPerson(), await server.newUser()];
  const { user } = await provider.logIn(server, person);
  for (const email of [other.user.email, undefined])
    expect((await provider.logIn(closed, { ...person, email })).user).toEqual(user);
});

test('two first logins at once make one account', async () => {
  const person = newPerson();
  const [one, other] = await Promise.all([provider.logIn(server, person), provider.logIn(server, person)]);
  expect(one.user.id).toBe(other.user.id);
});

test.each([
  ['false', { email_verified: false }, {}, false],
  ['missing', {}, {}, false],
  ['a string', { email_verified: 'true' }, {}, true],
  ['for another address', {}, { email: 'other@example.com', email_verified: true }, false],
])('an address whose email_verified is %s', async (_, claims, idToken, emailConfirmed) => {
  const person = newPerson(claims);
  expect((await provider.logIn(server, person, { idToken })).user).toMatchObject({
    email: person.email,
    emailConfirmed,
  });
});

test('an unverified address is confirmed by the welcome mail', async () => {
  const person = newPerson();
  const { code } = await server.mailed(person.email, () => provider.logIn(server, person));
  expect(await confirm(server, code)).toBe('OK');
  expect((await provider.logIn(server, person)).user.emailConfirmed).toBe(true);
});

test.each([
  [{ name: '', preferred_username: 'kim' }, 'kim'],
  [{ name: 'a\0', email: 'lee@names.example' }, 'lee'],
  [{ name: '😀'.repeat(300) }, '😀'.repeat(100)],
])('the name of %j', async (claims, name) => {
  expect((await provider.logIn(server, newPerson(claims))).user.name).toBe(name);
});

test.each([undefined, '', 'no address', 7])('a new identity with the address %j is told to add one', async (email) => {
  expect(await provider.refusal(server, newPerson({ email }))).toMatchObject({
    code: 'FORBIDDEN',
    message: expect.stringContaining('gave no e-mail address'),
  });
});

test('without OIDC_CREATE_USERS a stranger is told to ask for an invitation', async () => {
  const person = newPerson({ email_verified: true });
  expect(await provider.refusal(closed, person)).toMatchObject({
    code: 'FORBIDDEN',
    message: expect.stringContaining('Ask an admin to invite'),
  });
  expect(await server.database.sql('select from users where email = $1', [person.email])).toEqual([]);
});

test('an account’s address links nothing until its password is given, and the ticket links once', async () => {
  const [{ user }, other] = [await server.newUser(), await server.newUser({ password: 'another password' })];
  const person = newPerson({ email: user.email, email_verified: true });
  const { code, linkTicket } = await provider.refusal(closed, person);
  expect(code).toBe('CONFLICT');
  const { createPasswordLink } = await (await server.admin()).data(
    `mutation { createPasswordLink(userId: "${other.user.id}") { code } }`,
  );
  for (const password of ['wrong', 'another password', createPasswordLink.code, ''])
    expect(await closed.anonymous.code(LINK, { linkTicket, password })).toBe(BAD);
  expect(await isLinked(user)).toBe(false);

  const link = { linkTicket, password: PASSWORD };
  expect((await server.anonymous.data(LINK, link)).linkSso.user).toMatchObject({
    id: user.id,
    ssoLinked: true,
    hasPassword: true,
  });
  expect(await closed.anonymous.code(LINK, link)).toBe(BAD);
  expect((await provider.logIn(closed, person)).user.id).toBe(user.id);
  expect((await provider.refusal(closed, { ...person, sub: 'a namesake' })).code).toBe('CONFLICT');
});

test('a link ticket lasts 10 minutes', async () => {
  const { user } = await server.newUser();
  const { linkTicket } = await provider.refusal(server, newPerson({ email: user.email }));
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 601_000 });
  expect(await server.anonymous.code(LINK, { linkTicket, password: PASSWORD })).toBe(BAD);
});

test('wrong passwords for linking and for logging in share one count', async () => {
  const { user, code } = await invited();
  const { linkTicket } = await provider.refusal(closed, newPerson({ email: user.email }));
  const caller = closed.anonymous.with({ 'x-forwarded-for': '192.0.2.9' });
  for (let guess = 0; guess < 5; guess++) {
    expect(await caller.code(LINK, { linkTicket, password: `guess ${guess}` })).toBe(BAD);
    expect(await tryLogIn({ anonymous: caller }, user.email, `other ${guess}`)).toBe(BAD);
  }
  expect(await caller.code(LINK, { linkTicket, password: code })).toBe('RATE_LIMITED');
  expect(await closed.anonymous.code(LINK, { linkTicket, password: code })).toBe('OK');
});

test('an invited user links with the invitation’s code, which is then spent', async () => {
  const { user, code } = await invited();
  const { linkTicket } = await provider.refusal(closed, newPerson({ email: user.email }));
  const { linkSso } = await closed.anonymous.data(LINK, { linkTicket, password: ` ${code} ` });
  expect(linkSso.user).toMatchObject({ id: user.id, ssoLinked: true, hasPassword: false });
  expect(await reset(server, code)).toBe(BAD);
});

test('linking by a password link logs out whoever made the account with that address', async () => {
  const { email } = newPerson();
  const squatter = await provider.logIn(server, newPerson({ email }));
  const { linkTicket } = await provider.refusal(server, newPerson({ email }));
  const { createPasswordLink } = await (await server.admin()).data(
    `mutation { createPasswordLink(userId: "${squatter.user.id}") { code } }`,
  );
  const { linkSso } = await server.anonymous.data(LINK, { linkTicket, password: createPasswordLink.code });
  expect(await squatter.code(CHANGE_PASSWORD)).toBe('UNAUTHENTICATED');
  expect(await clientOf(server, linkSso).code(CHANGE_PASSWORD)).toBe('OK');
});

test('a user links an identity with another address, and may try the password again', async () => {
  const [user, person] = [await server.newUser(), newPerson()];
  const answer = await provider.visit(closed, person);
  expect(await user.code(LINK_MINE, { ...answer, password: 'wrong' })).toBe(BAD);
  expect((await user.data(LINK_MINE, { ...answer, password: PASSWORD })).linkMySso.ssoLinked).toBe(true);
  expect(await server.anonymous.code(FINISH, answer)).toBe(BAD);
  expect((await provider.logIn(closed, person)).user).toMatchObject({ id: user.user.id, email: user.user.email });

  const again = { ...(await provider.visit(closed, person)), password: PASSWORD };
  expect(await (await server.newUser()).error(LINK_MINE, again)).toMatchObject({ code: 'CONFLICT', field: 'identity' });
});

test('a disabled user stays out, linked or not', async () => {
  const [{ user, person }, unlinked] = [await linkedUser(), await server.newUser()];
  const { linkTicket } = await provider.refusal(server, newPerson({ email: unlinked.user.email }));
  for (const each of [user, unlinked]) await updateUser(server, each.user, 'disabled: true');
  expect(await provider.refusal(server, person)).toMatchObject({
    code: BAD,
    message: 'Your account is disabled. Ask an admin.',
  });
  expect(await server.anonymous.code(LINK, { linkTicket, password: PASSWORD })).toBe(BAD);
  expect(JSON.stringify(server.logs)).toContain(`The user ${unlinked.user.id} is disabled.`);
  await updateUser(server, user.user, 'disabled: false');
  expect((await provider.logIn(server, person)).user.id).toBe(user.user.id);
});

test.each([
  [
    'a mailed code',
    async ({ email }) =>
      reset(server, (await server.mailed(email, () => server.anonymous.data(REQUEST_RESET, { email }))).code),
  ],
  [
    'a password link',
    async ({ id }) =>
      reset(
        server,
        (await (await server.admin()).data(`mutation { createPasswordLink(userId: "${id}") { code } }`))
          .createPasswordLink.code,
      ),
  ],
  ['an admin', (user) => updateUser(server, user, 'password: "a new password"')],
  ['the command', ({ email }) => todoql(['user', 'reset-password', email], on(server.database))],
])('a password reset by %s unlinks an intruder’s identity', async (_, resetOf) => {
  const { user, person } = await linkedUser();
  await resetOf(user.user);
  expect((await provider.refusal(closed, person)).code).toBe('FORBIDDEN');
});

test('users unlink themselves if they have a password, and an admin or the command unlinks anyone', async () => {
  const [{ user }, only] = [await linkedUser(), await provider.logIn(server, newPerson())];
  expect(await only.error(UNLINK)).toMatchObject({ code: 'CONFLICT', field: 'password' });
  expect(await user.code(UNLINK, { userId: only.user.id })).toBe('FORBIDDEN');
  for (const _ of ['first', 'again']) expect((await user.data(UNLINK)).unlinkSso.ssoLinked).toBe(false);
  const withoutSso = await serverOn(server.database, { RUN_JOBS: 'false' });
  expect((await (await withoutSso.admin()).data(UNLINK, { userId: only.user.id })).unlinkSso.ssoLinked).toBe(false);

  const third = (await provider.logIn(server, newPerson())).user;
  expect(await todoql(['user', 'unlink-sso', third.email], on(server.database))).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('reset-password'),
  });
  expect(await isLinked(third)).toBe(false);
});

test('the same subject at a new provider is another identity, which the password links in place of the old', async () => {
  const [{ user, person }, replacement] = [await linkedUser(), await startMockProvider()];
  onTestFinished(replacement.close);
  const moved = await serverOn(server.database, { ...replacement.settings, RUN_JOBS: 'false' });
  const { linkTicket } = await replacement.refusal(moved, { ...person, email: user.user.email });
  await moved.anonymous.data(LINK, { linkTicket, password: PASSWORD });
  expect((await replacement.logIn(moved, person)).user.id).toBe(user.user.id);
  expect((await provider.refusal(closed, person)).code).toBe('FORBIDDEN');
});

test('an account with no password connects CalDAV, changes its address, and leaves', async () => {
  const user = await provider.logIn(server, newPerson({ email_verified: true }));
  const { secret } = (await user.data('mutation { createApiToken(input: {name: "a", access: WRITE}) { secret } }'))
    .createApiToken;
  const headers = { ...basic(user.user.email, secret), depth: '0' };
  expect((await fetch(`${server.url}/dav/`, { method: 'PROPFIND', headers })).status).toBe(207);

  const { email } = newPerson();
  expect(await confirm(server, (await server.mailed(email, () => user.data(REQUEST_CHANGE, { email }))).code)).toBe(
    'OK',
  );
  expect((await user.data('{ me { email ssoLinked } }')).me).toEqual({ email, ssoLinked: true });
  expect(await user.code('mutation { deleteMe(password: "a guess") }')).toBe(BAD);
  expect(await user.data('mutation { deleteMe }')).toEqual({ deleteMe: true });
});

test('an account with no password sets one, keeps its link, and must give the password from then on', async () => {
  const person = newPerson();
  const { changePassword } = await (await provider.logIn(server, person)).data(CHANGE_PASSWORD);
  expect(changePassword.user).toEqual({ hasPassword: true, ssoLinked: true });
  expect(await tryLogIn(server, person.email, 'a new password')).toBe('OK');
  const user = await provider.logIn(server, person);
  expect(await user.error(CHANGE_PASSWORD)).toMatchObject({
    code: 'VALIDATION_ERROR',
    issues: [{ path: ['currentPassword'] }],
  });
  expect(await user.code('mutation { deleteMe }')).toBe('VALIDATION_ERROR');
});

test('in place of a password, the login must be under 10 minutes old, which a refresh does not renew', async () => {
  const person = newPerson();
  const { tokens } = await provider.logIn(server, person);
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 600_000 });
  const stale = clientOf(server, (await server.anonymous.data(REFRESH, { token: tokens.refreshToken })).refreshToken);
  const fresh = await provider.logIn(server, person);
  for (const change of [
    CHANGE_PASSWORD,
    'mutation { deleteMe }',
    'mutation { requestEmailChange(email: "a@example.com") }',
  ])
    expect(await stale.error(change)).toMatchObject({ code: 'FORBIDDEN', field: 'login' });
  expect(await fresh.code(CHANGE_PASSWORD)).toBe('OK');
});

test('linking by a code evicts a stranger who registered with the address', async () => {
  const person = newPerson();
  await server.anonymous.data(
    `mutation { register(input: {email: "${person.email}", name: "A", password: "${PASSWORD}"}) { tokenType } }`,
  );
  const stranger = await server.anonymous.logIn(person.email);
  await stranger.data('mutation { createBot(name: "a") { secret } }');
  const { code } = (
    await (await server.admin()).data(`mutation { createPasswordLink(userId: "${stranger.user.id}") { code } }`)
  ).createPasswordLink;
  const { linkTicket } = await provider.refusal(server, person);
  const owner = clientOf(server, (await server.anonymous.data(LINK, { linkTicket, password: code })).linkSso);
  expect(await owner.data('{ me { hasPassword } bots { id } }')).toEqual({ me: { hasPassword: false }, bots: [] });
  expect(await tryLogIn(server, person.email, PASSWORD)).toBe(BAD);
});
