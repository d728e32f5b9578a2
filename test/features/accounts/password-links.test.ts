import { randomUUID } from 'node:crypto';
import { beforeEach, describe, expect, test } from 'vitest';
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
import { basic, PASSWORD } from '../../support/client.ts';
import { newDatabase } from '../../support/database.ts';
import { mailboxForTest } from '../../support/mailbox.ts';
import { serverOn, useServer } from '../../support/server.ts';

const BAD = 'INVALID_CREDENTIALS';
const LINK = 'mutation ($id: ID!) { createPasswordLink(userId: $id) { code url user { id } } }';
const server = useMailingServer({ ALLOW_REGISTRATION: 'true' });
beforeEach(() => server.database.sql('delete from throttles'));

const newEmail = () => `${randomUUID()}@example.com`;
const invite = async (input = {}, at = server) =>
  (await (await at.admin()).data(INVITE_USER, { input: { email: newEmail(), name: 'Ann', ...input } })).inviteUser;
const linkFor = async ({ id }, at = server) => (await (await at.admin()).data(LINK, { id })).createPasswordLink;

describe('inviteUser', () => {
  test('mails the code that it returns, with which the user chooses a password', async () => {
    const email = newEmail();
    const { code, url, user } = await invite({ email: ` ${email.toUpperCase()}`, name: 'Ann\r\nBcc: x' });
    expect(user).toMatchObject({ email, role: 'USER', hasPassword: false, emailConfirmed: true });
    expect(url).toBe(`${server.url}/app/#/welcome/${code}`);
    await expect.poll(() => server.mail.box.to(email)).toHaveLength(1);
    expect(server.mail.box.to(email)[0].text.split('\n')).toEqual(expect.arrayContaining([code, 'Hello Ann Bcc: x,']));

    expect(await reset(server, code)).toBe('OK');
    const ann = await server.anonymous.logIn(email, 'a new password');
    expect(await ann.data('{ me { id hasPassword } }')).toEqual({ me: { id: user.id, hasPassword: true } });
  });

  test('takes a role and a zone, and otherwise gives the admin’s zone', async () => {
    const admin = await server.newUser({ role: 'ADMIN', timeZone: 'America/Denver' });
    const by = { admin: () => admin };
    expect((await invite({ timeZone: null }, by)).user.timeZone).toBe('America/Denver');
    expect((await invite({ role: 'ADMIN', timeZone: 'Asia/Tokyo' }, by)).user).toMatchObject({
      role: 'ADMIN',
      timeZone: 'Asia/Tokyo',
    });
  });

  test.each([{ email: 'nobody' }, { name: ' ' }, { timeZone: 'Mars/Olympus' }])('refuses %o', async (input) => {
    const error = await (await server.admin()).error(INVITE_USER, {
      input: { email: newEmail(), name: 'A', ...input },
    });
    expect(error).toMatchObject({ code: 'VALIDATION_ERROR', issues: [{ path: ['input', ...Object.keys(input)] }] });
  });

  test('sent three times at once makes one account and one mail', async () => {
    const [admin, input] = [await server.admin(), { email: newEmail(), name: 'A' }];
    const codes = await Promise.all([1, 2, 3].map(() => admin.code(INVITE_USER, { input })));
    expect(codes.sort()).toEqual(['CONFLICT', 'CONFLICT', 'OK']);
    await server.jobsDone();
    expect(server.mail.box.to(input.email)).toHaveLength(1);
  });

  test('stores no code, and mails none that has ended while its job waited', async () => {
    const [database, mailbox] = [await newDatabase(), await mailboxForTest()];
    const idle = await serverOn(database, { ...mailbox.settings, RUN_JOBS: 'false' });
    const [kept, replaced, disabled] = await Promise.all([1, 2, 3].map(() => invite({}, idle)));
    const stored = ['password_links', 'graphile_worker._private_jobs'].map((name) => database.sql(`table ${name}`));
    expect(JSON.stringify([await Promise.all(stored), idle.logs])).not.toContain(kept.code);
    await linkFor(replaced.user, idle);
    await updateUser(idle, disabled.user, 'disabled: true');

    await serverOn(database, mailbox.settings);
    await expect
      .poll(() => database.sql(`select from graphile_worker.jobs where task_identifier = 'invited_user'`))
      .toEqual([]);
    expect(mailbox.messages).toMatchObject([
      { recipients: [kept.user.email], text: expect.stringContaining(kept.code) },
    ]);
  });
});

describe('an account with no password', () => {
  test.each(['', 'null', 'undefined', PASSWORD])('does not open to "%s"', async (password) => {
    const { email } = (await invite()).user;
    const headers = basic(email, password);
    expect([
      await tryLogIn(server, email, password),
      await server.anonymous.with(headers).code('{ me { id } }'),
      (await fetch(`${server.url}/dav/`, { method: 'PROPFIND', headers })).status,
    ]).toEqual([BAD, 'UNAUTHENTICATED', 401]);
  });

  test('gets one from an admin, which ends its link', async () => {
    const { user, code } = await invite();
    expect(await updateUser(server, user, `password: "${PASSWORD}"`)).toEqual({ updateUser: { hasPassword: true } });
    expect([await reset(server, code), await tryLogIn(server, user.email, PASSWORD)]).toEqual([BAD, 'OK']);
  });

  test('gets one by a reset, or from ADMIN_PASSWORD', async () => {
    const [{ user }, { user: other }] = [await invite(), await invite()];
    await server.jobsDone();
    const { code } = await server.mailed(user.email, () => server.anonymous.data(REQUEST_RESET, { email: user.email }));
    expect([await reset(server, code, PASSWORD), await tryLogIn(server, user.email, PASSWORD)]).toEqual(['OK', 'OK']);
    await serverOn(server.database, { ADMIN_EMAIL: other.email, RUN_JOBS: 'false' });
    expect(await tryLogIn(server, other.email, PASSWORD)).toBe('OK');
  });
});

describe('a password link', () => {
  test('works once, even in parallel', async () => {
    const { code } = await invite();
    const codes = await Promise.all([1, 2, 3].map(() => reset(server, code)));
    expect(codes.sort()).toEqual([BAD, BAD, 'OK']);
  });

  test.each([
    ['6 days 23:59', 'OK'],
    ['7 days', BAD],
  ])('after %s is %s', async (age, expected) => {
    const { user, code } = await invite();
    await server.database.sql('update password_links set expires_at = expires_at - $2::interval where user_id = $1', [
      user.id,
      age,
    ]);
    expect(await reset(server, code)).toBe(expected);
  });

  test('ends the earlier link and reset codes, and leaves the password and logins until it is used', async () => {
    const bob = await server.newUser();
    const { email } = bob.user;
    const mailed = await server.mailed(email, () => server.anonymous.data(REQUEST_RESET, { email }));
    const [earlier, latest] = [await linkFor(bob.user), await linkFor(bob.user)];
    expect(latest).toMatchObject({ url: `${server.url}/app/#/reset/${latest.code}`, user: { id: bob.user.id } });
    expect([await reset(server, mailed.code), await reset(server, earlier.code)]).toEqual([BAD, BAD]);
    expect([await bob.code('{ me { id } }'), await tryLogIn(server, email, PASSWORD)]).toEqual(['OK', 'OK']);
    expect([await reset(server, latest.code), await bob.code('{ me { id } }')]).toEqual(['OK', 'UNAUTHENTICATED']);
    await server.jobsDone();
    expect(server.mail.box.to(email)).toHaveLength(1);
  });

  test('ends the code of an address change, with which an intruder could still take the account', async () => {
    const [bob, email] = [await server.newUser(), newEmail()];
    const { code } = await server.mailed(email, () => bob.data(REQUEST_CHANGE, { email, password: PASSWORD }));
    const link = await linkFor(bob.user);
    expect([await confirm(server, code), await reset(server, link.code)]).toEqual([BAD, 'OK']);
  });

  test.each([
    ['an admin', (bob, email) => updateUser(server, bob.user, `email: "${email}"`)],
    [
      'its user',
      async (bob, email) => {
        const { code } = await server.mailed(email, () => bob.data(REQUEST_CHANGE, { email, password: PASSWORD }));
        expect(await confirm(server, code)).toBe('OK');
        await server.jobsDone();
      },
    ],
  ])('stays ended, as a reset code does, when %s changes the address and changes it back', async (_who, change) => {
    const bob = await server.newUser();
    const { email } = bob.user;
    const link = await linkFor(bob.user);
    const mailed = await server.mailed(email, () => server.anonymous.data(REQUEST_RESET, { email }));
    for (const next of [newEmail(), email]) await change(bob, next);
    expect([await reset(server, link.code), await reset(server, mailed.code)]).toEqual([BAD, BAD]);
  });

  test('of several that are made at once, one works', async () => {
    const { user } = await invite();
    const links = await Promise.all([1, 2, 3].map(() => linkFor(user)));
    expect(await server.database.sql('select from password_links where user_id = $1', [user.id])).toHaveLength(1);
    expect((await Promise.all(links.map(({ code }) => reset(server, code)))).sort()).toEqual([BAD, BAD, 'OK']);
  });

  test('does not confirm the address of one who registered', async () => {
    const email = newEmail();
    const { register } = await server.anonymous.data(
      `mutation { register(input: {email: "${email}", name: "A", password: "${PASSWORD}"}) { user { id } } }`,
    );
    await reset(server, (await linkFor(register.user)).code, PASSWORD);
    expect((await (await server.anonymous.logIn(email)).data('{ me { emailConfirmed } }')).me.emailConfirmed).toBe(
      false,
    );
  });

  test('ends with a new address or a disabling, and is not made for a disabled or missing user', async () => {
    const [moved, disabled, admin] = [await invite(), await invite(), await server.admin()];
    await updateUser(server, moved.user, `email: "${newEmail()}"`);
    await updateUser(server, disabled.user, 'disabled: true');
    expect([await admin.code(LINK, { id: disabled.user.id }), await admin.code(LINK, { id: randomUUID() })]).toEqual([
      'CONFLICT',
      'NOT_FOUND',
    ]);
    await updateUser(server, disabled.user, 'disabled: false');
    expect([await reset(server, moved.code), await reset(server, disabled.code)]).toEqual([BAD, BAD]);
  });
});

describe('with no mail', () => {
  const quiet = useServer({ PUBLIC_URL: 'http://todos.test/home', RUN_JOBS: 'false' });

  test('the admin passes the link on, and nothing is queued', async () => {
    const { user } = await invite({}, quiet);
    const { code, url } = await linkFor(user, quiet);
    expect([url, await reset(quiet, code)]).toEqual([`http://todos.test/home/app/#/welcome/${code}`, 'OK']);
    expect(await quiet.database.sql('select from graphile_worker.jobs')).toEqual([]);
  });
});
