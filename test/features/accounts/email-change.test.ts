import { randomUUID } from 'node:crypto';
import { beforeEach, expect, test } from 'vitest';
import {
  confirm,
  REQUEST_CHANGE,
  REQUEST_RESET,
  reset,
  tryLogIn,
  updateUser,
  useMailingServer,
} from '../../support/account-mail.ts';
import { basic, PASSWORD } from '../../support/client.ts';
import { newDatabase } from '../../support/database.ts';
import { Phone } from '../../support/dav.ts';
import { mailboxForTest } from '../../support/mailbox.ts';
import { serverOn } from '../../support/server.ts';

const BAD = 'INVALID_CREDENTIALS';
const server = useMailingServer({ ALLOW_REGISTRATION: 'true' });
const newEmail = () => `${randomUUID()}@example.com`;
let ann;
let next;
beforeEach(async () => {
  [ann, next] = [await server.newUser({ name: 'Ann' }), newEmail()];
  await server.database.sql('delete from throttles');
});

const request = (email = next, user = ann) => user.code(REQUEST_CHANGE, { email, password: PASSWORD });
const codeFor = async (email = next, user = ann) => (await server.mailed(email, () => request(email, user))).code;
const meOf = async (user) => (await user.data('{ me { email emailConfirmed } }')).me;

test('the code goes to the new address and a notice to the old, and nothing changes until the code is used', async () => {
  const old = ann.user.email;
  const { code, text } = await server.mailed(next, () => request(` ${next.toUpperCase()}`));
  await server.jobsDone();
  expect(text).not.toMatch(new RegExp(`Ann|${old}`));
  expect(server.mail.box.to(old)).toMatchObject([{ text: expect.stringContaining(next) }]);
  expect(JSON.stringify([server.mail.box.to(old), await server.database.sql('table email_changes')])).not.toContain(
    code,
  );
  const logIns = async () => [await tryLogIn(server, old, PASSWORD), await tryLogIn(server, next, PASSWORD)];
  expect([(await meOf(ann)).email, ...(await logIns())]).toEqual([old, 'OK', BAD]);

  expect(await confirm(server, code)).toBe('OK');
  expect([(await meOf(ann)).email, ...(await logIns())]).toEqual([next, BAD, 'OK']);
  const found = await (await server.admin()).data(`{ users(search: "${next}") { totalCount } }`);
  expect(found.users.totalCount).toBe(1);
});

test('a missing or wrong password, or a bad address, is refused with no mail', async () => {
  expect(await ann.error(REQUEST_CHANGE, { email: next })).toMatchObject({
    code: 'VALIDATION_ERROR',
    issues: [{ path: ['password'] }],
  });
  expect([await ann.code(REQUEST_CHANGE, { email: next, password: 'wrong' }), await request('a@b\nBcc: c@d')]).toEqual([
    BAD,
    'VALIDATION_ERROR',
  ]);
  await server.jobsDone();
  expect([...server.mail.box.to(next), ...server.mail.box.to(ann.user.email)]).toEqual([]);
});

test('a taken address gets the same answer, and only its holder learns of the conflict', async () => {
  const { email } = (await server.newUser()).user;
  const code = await codeFor(email);
  expect([await request(email), await request()]).toEqual(['OK', 'OK']);
  await server.jobsDone();
  expect([await confirm(server, code), await confirm(server, await codeFor(email))]).toEqual([BAD, 'CONFLICT']);
  expect((await meOf(ann)).email).toBe(ann.user.email);
});

test('of two who confirm one address at once, one gets it', async () => {
  const codes = [await codeFor(), await codeFor(next, await server.newUser())];
  expect((await Promise.all(codes.map((code) => confirm(server, code)))).sort()).toEqual(['CONFLICT', 'OK']);
});

test('a code works once, even in parallel, and sets no password', async () => {
  const code = await codeFor();
  expect(await reset(server, code)).toBe(BAD);
  expect((await Promise.all([1, 2, 3].map(() => confirm(server, code)))).sort()).toEqual([BAD, BAD, 'OK']);
});

test.each([
  ['59 minutes', 'OK'],
  ['60 minutes', BAD],
])('after %s a code is %s', async (age, expected) => {
  const code = await codeFor();
  await server.database.sql('update email_changes set expires_at = expires_at - $1::interval', [age]);
  expect(await confirm(server, code)).toBe(expected);
});

test.each(
  Object.entries({
    'a new password': () =>
      ann.data(`mutation { changePassword(currentPassword: "${PASSWORD}", newPassword: "${PASSWORD}") { tokenType } }`),
    'a new address, even if the old one comes back': async () => {
      for (const email of [newEmail(), ann.user.email]) await updateUser(server, ann.user, `email: "${email}"`);
    },
    'a new request': () => request(newEmail()),
    'a disabling': () => updateUser(server, ann.user, 'disabled: true'),
    'the end of the account': () => ann.data(`mutation { deleteMe(password: "${PASSWORD}") }`),
  }),
)('%s ends a code', async (_what, cause) => {
  const code = await codeFor();
  await cause();
  expect(await confirm(server, code)).toBe(BAD);
});

test('a change ends the reset codes that went to the old address', async () => {
  const { email } = ann.user;
  const { code } = await server.mailed(email, () => server.anonymous.data(REQUEST_RESET, { email }));
  expect([await confirm(server, await codeFor()), await reset(server, code)]).toEqual(['OK', BAD]);
});

test('a welcome code changes no address, and the new address counts as confirmed', async () => {
  const register = (email) =>
    server.mailed(email, () =>
      server.anonymous.data(
        `mutation { register(input: {email: "${email}", name: "B", password: "${PASSWORD}"}) { tokenType } }`,
      ),
    );
  const [first, second] = [newEmail(), newEmail()];
  const welcomes = [await register(first), await register(second)];
  const [waiting, moving] = [await server.anonymous.logIn(first), await server.anonymous.logIn(second)];

  await codeFor(newEmail(), waiting);
  expect(await confirm(server, welcomes[0].code)).toBe('OK');
  expect(await meOf(waiting)).toEqual({ email: first, emailConfirmed: true });

  await confirm(server, await codeFor(next, moving));
  expect(await confirm(server, welcomes[1].code)).toBe(BAD);
  expect(await meOf(moving)).toEqual({ email: next, emailConfirmed: true });
});

test('a request for one’s own address sends a code and no notice', async () => {
  expect(await confirm(server, await codeFor(ann.user.email))).toBe('OK');
  await server.jobsDone();
  expect(server.mail.box.to(ann.user.email)).toHaveLength(1);
});

test('requests are throttled for an account, for a mailbox and for a network address', async () => {
  const inTurn = async (calls) => {
    const codes = [];
    for (const call of calls) codes.push(await call());
    return codes;
  };
  const limitedAfter = (count) => [...Array(count).fill('OK'), 'RATE_LIMITED'];
  const others = await Promise.all(Array.from({ length: 6 }, () => server.newUser()));
  expect(await inTurn(others.map(() => () => request(newEmail())))).toEqual(limitedAfter(5));
  expect(await inTurn(others.map((user) => () => request(next, user)))).toEqual(limitedAfter(5));
  const more = Array.from({ length: 9 }, (_, index) => () => request(newEmail(), others[index % 6]));
  expect(await inTurn(more)).toEqual(limitedAfter(8));
  await server.jobsDone();
});

test('CalDAV takes an API token beside any of the last ten addresses, and a password only beside the present one', async () => {
  const { secret } = await new Phone(ann).withToken('WRITE');
  const statusOf = async (email, password) =>
    (await fetch(`${server.url}/dav/`, { method: 'PROPFIND', headers: { depth: '0', ...basic(email, password) } }))
      .status;
  const old = ann.user.email;
  expect(await statusOf(old, PASSWORD)).toBe(207);
  await confirm(server, await codeFor());
  expect([await statusOf(old, secret), await statusOf(next, secret), await statusOf(newEmail(), secret)]).toEqual([
    207, 207, 401,
  ]);
  expect([await statusOf(old, PASSWORD), await statusOf(next, PASSWORD)]).toEqual([401, 207]);

  for (let count = 0; count < 10; count++) await updateUser(server, ann.user, `email: "${newEmail()}"`);
  expect([await statusOf(next, secret), await statusOf(old, secret)]).toEqual([207, 401]);
});

test('nothing is mailed for a user who was disabled while the jobs waited', async () => {
  const [database, mailbox] = [await newDatabase(), await mailboxForTest()];
  const idle = await serverOn(database, { ...mailbox.settings, RUN_JOBS: 'false' });
  const bob = await idle.newUser();
  expect(await request(next, bob)).toBe('OK');
  await updateUser(idle, bob.user, 'disabled: true');
  const waiting = () => database.sql(`select from graphile_worker.jobs where task_identifier like 'email_change%'`);
  expect(await waiting()).toHaveLength(2);
  await serverOn(database, mailbox.settings);
  await expect.poll(waiting).toEqual([]);
  expect(mailbox.messages).toEqual([]);
});

test('with no mail it is forbidden', async () => {
  expect(await request(next, ann.at(await serverOn(server.database, { RUN_JOBS: 'false' })))).toBe('FORBIDDEN');
});
