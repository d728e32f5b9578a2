import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { parseConfig } from '../../../src/app/config.ts';
import { JWT_SECRET, serverOn, useServer } from '../../support/server.ts';
import {
  BEGIN,
  CLIENT,
  FINISH,
  LINK,
  newPerson,
  settingsFor,
  startMockProvider,
  useMockProvider,
} from '../../support/sso.ts';

const FRONTEND = 'https://front.example/back';
const provider = useMockProvider();
const server = useServer(() => ({
  ...provider.settings,
  OIDC_CREATE_USERS: 'true',
  OIDC_REDIRECT_URIS: `${FRONTEND} app.todo:/back`,
}));
afterEach(() => vi.useRealTimers());

const reasonFor = ({ logs }, { requestId }) => logs.find((line) => line.requestId === requestId && line.reason)?.reason;

async function otherProvider(options, settings = () => ({})) {
  const other = await startMockProvider(options);
  onTestFinished(other.close);
  return [other, await serverOn(server.database, { ...other.settings, OIDC_CREATE_USERS: 'true', ...settings(other) })];
}

test('a login asks for the code flow with PKCE, a state and a nonce, which the ticket does not show', async () => {
  const { url, ticket } = (await server.anonymous.data(BEGIN)).beginSso;
  const query = Object.fromEntries(new URL(url).searchParams);
  const random = expect.stringMatching(/^[\w-]{43}$/);
  expect(query).toEqual({
    client_id: CLIENT.id,
    response_type: 'code',
    scope: 'openid email profile',
    redirect_uri: `${server.url}/app/`,
    code_challenge_method: 'S256',
    code_challenge: random,
    state: random,
    nonce: random,
  });
  expect(
    ticket
      .split('.')
      .map((part) => Buffer.from(part, 'base64url'))
      .join(),
  ).not.toContain(query.nonce);
  expect((await server.anonymous.data('{ serverInfo { ssoName } }')).serverInfo.ssoName).toBe('Home ID');
});

test('the browser returns only to the app or to a listed address', async () => {
  for (const redirectUri of [FRONTEND, 'app.todo:/back', `${server.url}/app/`])
    expect((await provider.logIn(server, newPerson(), { redirectUri })).user.ssoLinked).toBe(true);
  for (const redirectUri of [
    `${FRONTEND}/more`,
    `${FRONTEND}?a`,
    'https://front.example.evil.example/back',
    '',
    'back',
  ])
    expect(await server.anonymous.code(BEGIN, { redirectUri }), redirectUri).toBe('VALIDATION_ERROR');
  const withoutApp = await serverOn(server.database, { ...provider.settings, APP: 'false' });
  expect(await withoutApp.anonymous.code(BEGIN)).toBe('VALIDATION_ERROR');
});

test.each([
  ['state', { answer: { state: 'another' } }, /"state"/],
  ['nonce', { idToken: { nonce: 'another' } }, /"nonce"/],
  ['issuer', { idToken: { iss: 'https://other.example' } }, /"iss"/],
  ['issuer in the answer', { answer: { iss: 'https://other.example' } }, /"iss"/],
  ['audience', { idToken: { aud: 'another-client' } }, /"aud"/],
  ['signature', { isForged: true }, /signature/],
  ['expiry', { idToken: { exp: 1000 } }, /"exp"/],
  ['code', { answer: { code: 'made-up' } }, /invalid_grant: … is unknown/],
  ['subject in UserInfo', { userInfo: { sub: 'another' } }, /"sub"/],
  ['kind of subject', { idToken: { sub: 'a\0' }, userInfo: { sub: 'a\0' } }, /subject/],
  ['outcome', { answer: { error: 'access_denied' } }, /access_denied/],
])('an answer with a wrong %s is refused, makes no account, and the log says why', async (_, twist, reason) => {
  const person = newPerson();
  const refusal = await provider.refusal(server, person, twist);
  expect(refusal).toMatchObject({ code: 'INVALID_CREDENTIALS', message: expect.stringContaining('Start again') });
  expect(reasonFor(server, refusal)).toMatch(reason);
  expect(await server.database.sql('select from users where email = $1', [person.email])).toEqual([]);
  const log = JSON.stringify(server.logs);
  expect([...provider.issued, CLIENT.secret, JWT_SECRET].filter((secret) => log.includes(secret))).toEqual([]);
});

test('an answer logs in once, though the provider would take its code again', async () => {
  const answer = await provider.visit(server, newPerson());
  const codes = await Promise.all([1, 2, 3].map(() => server.anonymous.code(FINISH, answer)));
  expect(codes.sort()).toEqual(['INVALID_CREDENTIALS', 'INVALID_CREDENTIALS', 'OK']);
  expect(await server.anonymous.code(FINISH, answer)).toBe('INVALID_CREDENTIALS');
});

test('an answer fits only the ticket of its own visit', async () => {
  const [mine, theirs] = [await provider.visit(server, newPerson()), await provider.visit(server, newPerson())];
  const stolenCode = mine.callbackUrl.replace(/code=[^&]+/, /code=[^&]+/.exec(theirs.callbackUrl)[0]);
  const { linkTicket } = await provider.refusal(server, newPerson({ email: (await server.newUser()).user.email }));
  for (const wrong of [
    { callbackUrl: theirs.callbackUrl },
    { callbackUrl: stolenCode },
    { ticket: `${mine.ticket}a` },
    { ticket: '' },
    { ticket: linkTicket },
  ])
    expect(await server.anonymous.code(FINISH, { ...mine, ...wrong })).toBe('INVALID_CREDENTIALS');
  expect(await server.anonymous.code(LINK, { linkTicket: mine.ticket, password: 'a' })).toBe('INVALID_CREDENTIALS');
  expect(await server.anonymous.code(FINISH, { ...mine, callbackUrl: '?code=a' })).toBe('VALIDATION_ERROR');
  expect(await server.anonymous.code(FINISH, mine)).toBe('OK');
});

test('a ticket lasts 10 minutes', async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  const [early, late] = [await provider.visit(server, newPerson()), await provider.visit(server, newPerson())];
  vi.advanceTimersByTime(599_000);
  expect(await server.anonymous.code(FINISH, early)).toBe('OK');
  vi.advanceTimersByTime(1000);
  const refusal = await server.anonymous.error(FINISH, late);
  expect([refusal.code, reasonFor(server, refusal)]).toEqual([
    'INVALID_CREDENTIALS',
    expect.stringContaining('expired'),
  ]);
});

test('a login may begin on one server and end on another, and is then spent on both', async () => {
  const second = await serverOn(server.database, { ...provider.settings, OIDC_CREATE_USERS: 'true' });
  const answer = await provider.visit(server, newPerson());
  expect([await second.anonymous.code(FINISH, answer), await server.anonymous.code(FINISH, answer)]).toEqual([
    'OK',
    'INVALID_CREDENTIALS',
  ]);
});

test('while the provider is down the server starts and passwords work, and a login goes on when it is back', async () => {
  const [other, first] = await otherProvider();
  const answer = await other.visit(first, newPerson());
  other.isDown = true;
  const second = await serverOn(server.database, other.settings);
  expect(await (await second.newUser()).code('{ me { id } }')).toBe('OK');
  for (const [todoql, refusal] of [
    [second, await second.anonymous.error(BEGIN)],
    [first, await first.anonymous.error(FINISH, answer)],
  ]) {
    expect(refusal).toMatchObject({
      code: 'UNAVAILABLE',
      message: expect.stringMatching(/Home ID cannot be reached.*password/),
    });
    expect(reasonFor(todoql, refusal)).toContain('HTTP 502');
  }
  other.isDown = false;
  expect([await second.anonymous.code(BEGIN), await first.anonymous.code(FINISH, answer)]).toEqual(['OK', 'OK']);
});

test('a provider that takes no connection is unavailable, and the log names the cause', async () => {
  const gone = await startMockProvider();
  const todoql = await serverOn(server.database, gone.settings);
  const answer = await gone.visit(todoql, newPerson());
  await gone.close();
  const refusal = await todoql.anonymous.error(FINISH, answer);
  expect([refusal.code, reasonFor(todoql, refusal)]).toEqual(['UNAVAILABLE', expect.stringContaining('fetch failed')]);
});

test.each([
  ['with no closing slash', (issuer) => issuer.slice(0, -1)],
  ['as the address of its description', (issuer) => `${issuer}.well-known/openid-configuration`],
])('an issuer with a path may be set %s', async (_, typed) => {
  const [other, todoql] = await otherProvider({ path: '/application/o/todoql/' }, ({ issuer }) => ({
    OIDC_ISSUER: typed(issuer),
  }));
  expect((await other.logIn(todoql, newPerson())).user.ssoLinked).toBe(true);
});

test('a provider that takes the secret only in a form, and has no UserInfo, works too', async () => {
  const metadata = { token_endpoint_auth_methods_supported: ['client_secret_post'], userinfo_endpoint: undefined };
  const [other, todoql] = await otherProvider({ metadata });
  const { email, sub } = newPerson();
  expect((await other.logIn(todoql, { sub }, { idToken: { email } })).user.email).toBe(email);
});

test('the log names a wrong issuer or secret, and does not show the secret', async () => {
  const [, misled] = await otherProvider({ metadata: { issuer: 'https://other.example' } });
  expect(reasonFor(misled, await misled.anonymous.error(BEGIN))).toContain(
    'https://other.example, which is not OIDC_ISSUER',
  );
  const [other, todoql] = await otherProvider({}, () => ({ OIDC_CLIENT_SECRET: 'a-mistyped-secret' }));
  expect(reasonFor(todoql, await other.refusal(todoql, newPerson()))).toBe(
    'the provider says invalid_client: … is wrong',
  );
});

test('failed answers from one address are limited, and good ones do not count', async () => {
  const todoql = await serverOn(server.database, {
    ...provider.settings,
    OIDC_CREATE_USERS: 'true',
    TRUST_PROXY: 'loopback',
  });
  const caller = todoql.anonymous.with({ 'x-forwarded-for': '192.0.2.7' });
  expect(await caller.code(FINISH, await provider.visit(todoql, newPerson()))).toBe('OK');
  const wrong = await provider.visit(todoql, newPerson(), { answer: { state: 'another' } });
  const codes = await Promise.all(Array.from({ length: 101 }, () => caller.code(FINISH, wrong)));
  expect(codes.filter((code) => code === 'RATE_LIMITED')).toHaveLength(1);
});

test('with no issuer it is off, and settings that cannot work are named', async () => {
  const { anonymous } = await serverOn(server.database);
  expect((await anonymous.data('{ serverInfo { ssoName } }')).serverInfo.ssoName).toBe(null);
  expect([
    await anonymous.code(BEGIN),
    await anonymous.code(FINISH, await provider.visit(server, newPerson())),
  ]).toEqual(['FORBIDDEN', 'FORBIDDEN']);
  expect(() => parseConfig({ OIDC_ISSUER: 'https://id.example' })).toThrow('OIDC_CLIENT_ID: Must be set');
  expect(() => parseConfig({ OIDC_REDIRECT_URIS: 'https://a.example/?b' })).toThrow('OIDC_REDIRECT_URIS');
  expect(parseConfig(settingsFor('https://id.example')).warnings).toEqual([]);
  expect(parseConfig(provider.settings).warnings).toEqual([expect.stringContaining('plain HTTP')]);
});
