import { randomUUID } from 'node:crypto';
import { afterAll, describe, expect, test } from 'vitest';
import { INVITE_USER } from '../support/account-mail.ts';
import { PASSWORD } from '../support/client.ts';
import { startMailbox } from '../support/mailbox.ts';
import { Planner } from '../support/planner.ts';
import { invite } from '../support/sharing.ts';
import { addTodo, button, expectOutline, go, inspect, PHONE, SIZES, useApp } from './app.ts';
import { agree, expectRefusal, field, heading, logIn, submit } from './forms.ts';

const NEW_PASSWORD = 'a brand new password';
const CHICAGO = { timezoneId: 'America/Chicago' };
const newAddress = () => `${randomUUID().slice(0, 8)}@example.com`;
const meOf = async (user) => (await user.data('{ me { email emailConfirmed timeZone } }')).me;

describe('with mail and open registration', () => {
  let mailbox;
  afterAll(() => mailbox.close());
  const { server, open } = useApp(async () => {
    mailbox = await startMailbox();
    return { ...mailbox.settings, ALLOW_REGISTRATION: 'true' };
  });
  async function codeFor(address) {
    const code = () => /^[\da-f]{32}$/m.exec(mailbox.to(address).at(-1)?.text)?.[0];
    await expect.poll(code, { timeout: 20_000 }).toBeDefined();
    return code();
  }

  test.each(SIZES)('on a %s, a newcomer registers, finds the waiting invitation, and confirms', async (_, size) => {
    const owner = await server.newUser({ name: 'Ann' });
    const { createList } = await owner.data('mutation { createList(input: { name: "Home" }) { id } }');
    const { createInvitation } = await owner.data(
      `mutation { createInvitation(listId: "${createList.id}", role: EDITOR) { code } }`,
    );
    const page = await open(null, `#/join/${createInvitation.code}`, { ...size, ...CHICAGO, plainHttp: true });
    await page.getByText('An invitation to a list is waiting').waitFor();
    await button(page, 'Create an account').waitFor();
    await inspect(page, 'log-in');

    await button(page, 'Create an account').click();
    await submit(page, { Name: 'Bob', 'E-mail address': owner.user.email, Password: PASSWORD }, 'Create account');
    await expectRefusal(page, 'has an account already');
    await inspect(page, 'register');
    const email = newAddress();
    await submit(page, { 'E-mail address': email }, 'Create account');
    await heading(page, 'Ann invites you to “Home”').waitFor();

    const code = await codeFor(email);
    await go(page, `#/confirm/${code}`);
    await heading(page, 'Confirm your address').waitFor();
    await inspect(page, 'confirm');
    await button(page, 'Confirm address').click();
    await heading(page, 'Address confirmed').waitFor();
    expect(page.url()).not.toContain(code);
    expect(await meOf(await server.anonymous.logIn(email))).toEqual({
      email,
      emailConfirmed: true,
      timeZone: 'America/Chicago',
    });
  });

  test.each(SIZES)('on a %s, a mailed code resets a password, and then the tokens are shown', async (_, size) => {
    const email = newAddress();
    const user = await server.newUser({ email });
    await user.data('mutation { createApiToken(input: { name: "Intruder", access: WRITE }) { secret } }');
    const page = await open(null, '', size);
    await logIn(page, email, 'a wrong password');
    await expectRefusal(page, 'That address or password is not right.');
    await button(page, 'Show password').click();
    await expect.poll(() => field(page, 'Password').getAttribute('type')).toBe('text');
    await expect.poll(() => field(page, 'Password').inputValue()).toBe('a wrong password');

    await button(page, 'Forgot your password?').click();
    await button(page, 'Send me a code').waitFor();
    await inspect(page, 'forgotten');
    await button(page, 'Send me a code').click();
    await submit(page, { Code: 'nonsense', 'New password': NEW_PASSWORD }, 'Set password and log in');
    await expectRefusal(page, 'This code is wrong, used or too old.');
    await inspect(page, 'reset');
    await submit(page, { Code: ` ${await codeFor(email)} ` }, 'Set password and log in');

    await button(page, 'Revoke Intruder').waitFor();
    await inspect(page, 'review');
    await button(page, 'Revoke Intruder').click();
    await agree(page, 'Revoke');
    await button(page, 'Continue').click();
    await heading(page, 'Today').waitFor();
    const renewed = await server.anonymous.logIn(email, NEW_PASSWORD);
    expect(await renewed.data('{ apiTokens { id } }')).toEqual({ apiTokens: [] });
  });

  test('an address changes once the code that was sent to it is typed, also after a reload', async () => {
    const user = await server.newUser();
    const email = newAddress();
    const page = await open(user, '#/settings/email', PHONE);
    await submit(page, { 'New address': 'nonsense', Password: PASSWORD }, 'Send a code');
    await expectRefusal(page, 'That does not look like an e-mail address.');
    await inspect(page, 'settings-email-change');
    await submit(page, { 'New address': email }, 'Send a code');
    await heading(page, 'Check your mail').waitFor();
    await page.reload();
    await field(page, 'Code').fill(`https://example.com/app/#/confirm/${await codeFor(email)}`);
    await inspect(page, 'settings-email-code');
    await button(page, 'Confirm address').click();
    await page.getByText(`You log in as ${email}`).waitFor();
    expect((await meOf(user)).email).toBe(email);
  });

  test('an unconfirmed address is confirmed in the settings, by a new code if the welcome mail is lost', async () => {
    const input = { name: 'Bob', email: newAddress(), password: PASSWORD };
    await server.anonymous.data('mutation ($input: RegisterInput!) { register(input: $input) { tokenType } }', {
      input,
    });
    const user = await server.anonymous.logIn(input.email);
    const page = await open(user, '#/settings/email');
    await page.getByText('This address is not confirmed').waitFor();
    await inspect(page, 'settings-email-unconfirmed');
    const lost = await codeFor(input.email);
    await submit(page, { 'New address': input.email, Password: PASSWORD }, 'Send a code');
    await heading(page, 'Check your mail').waitFor();
    await expect.poll(() => codeFor(input.email), { timeout: 20_000 }).not.toBe(lost);
    await submit(page, { Code: await codeFor(input.email) }, 'Confirm address');
    await page.getByText('Address confirmed').waitFor();
    expect((await meOf(user)).emailConfirmed).toBe(true);
  });
});

describe('with no mail and closed registration', () => {
  const { server, open } = useApp();

  test('the login page offers no registration, sends the forgetful to an admin, and says when it is offline', async () => {
    const page = await open(null);
    await button(page, 'Forgot your password?').click();
    await page.getByText('Ask one of its admins for a link').waitFor();
    await button(page, 'Back to log in').click();
    await expect.poll(() => button(page, 'Create an account').count()).toBe(0);
    await page.context().setOffline(true);
    await logIn(page, 'ann@example.com');
    await expectRefusal(page, 'The server cannot be reached.');
  });

  test.each(SIZES)(
    'on a %s, a welcome link replaces another login, and outlasts a mistyped address',
    async (_, size) => {
      const input = { name: 'Bob', email: newAddress(), timeZone: 'Europe/Berlin' };
      const { code } = (await (await server.admin()).data(INVITE_USER, { input })).inviteUser;
      const ann = await server.newUser({ name: 'Ann' });
      const page = await open(ann, `#/welcome/${code}`, { ...size, ...CHICAGO });
      await page.getByText('Ann is logged in here.').waitFor();
      await inspect(page, 'welcome');
      await submit(page, { 'E-mail address': newAddress(), 'New password': NEW_PASSWORD }, 'Set password and log in');
      await expectRefusal(page, 'That is not the address of this account');
      expect(page.url()).not.toContain(code);

      await submit(page, { 'E-mail address': input.email }, 'Log in');
      await heading(page, 'Today').waitFor();
      await page.getByText('Your todos now follow Chicago time').waitFor();
      expect((await meOf(await server.anonymous.logIn(input.email, NEW_PASSWORD))).timeZone).toBe('America/Chicago');
      expect((await meOf(ann)).timeZone).toBe('UTC');
    },
  );

  test('an invitation to a list waits while its reader follows a welcome link', async () => {
    const ann = await Planner.on(server);
    const invitation = await invite(ann, (await ann.list('Home')).id);
    const input = { name: 'Kid', email: newAddress() };
    const { code } = (await (await server.admin()).data(INVITE_USER, { input })).inviteUser;
    const page = await open(null, `#/join/${invitation.code}`, PHONE);
    await page.getByText('An invitation to a list is waiting.').waitFor();
    await go(page, `#/welcome/${code}`);
    await heading(page, 'Welcome to TodoQL').waitFor();
    await submit(page, { 'E-mail address': input.email, 'New password': NEW_PASSWORD }, 'Set password and log in');
    await page.getByText('invites you to “Home”').waitFor();
    await expect.poll(() => page.url()).toContain(invitation.code);
  });

  test('an ended login keeps the address, the page and the unsent changes', async () => {
    const user = await server.newUser();
    const page = await open(user, '#/inbox');
    await heading(page, 'Inbox').waitFor();
    await page.context().setOffline(true);
    await addTodo(page, 'Milk');
    await expectOutline(page, ['Milk']);
    await user.data('mutation { logout(everywhere: true) }');
    await page.context().setOffline(false);

    await page.getByText('Your login has ended.').waitFor();
    await expect.poll(() => field(page, 'E-mail address').inputValue()).toBe(user.user.email);
    await submit(page, { Password: PASSWORD }, 'Log in');
    await expectOutline(page, ['Milk']);
    const renewed = await server.anonymous.logIn(user.user.email);
    await expect.poll(() => renewed.allTodos({ fields: 'title' }), { timeout: 20_000 }).toEqual([{ title: 'Milk' }]);
  });

  test('an account in UTC adopts the device’s zone at login, until the user chooses UTC', async () => {
    const user = await server.newUser();
    const page = await open(null, '#/settings/profile', CHICAGO);
    await logIn(page, user.user.email);
    await page.getByText('Your todos now follow Chicago time').waitFor();
    expect((await meOf(user)).timeZone).toBe('America/Chicago');

    await button(page, 'Change time zone').click();
    await page.getByRole('menuitem', { name: /^UTC/ }).click();
    await page.getByRole('list', { name: 'Time zone' }).getByText('UTC').waitFor();
    await expect.poll(() => button(page, 'Use Chicago').count()).toBe(0);
    await go(page, '#/settings');
    await button(page, 'Log out').click();
    await logIn(page, user.user.email);
    await heading(page, 'Today').waitFor();
    expect((await meOf(user)).timeZone).toBe('UTC');
  });

  test('a traveller is offered the device’s zone, and a no is remembered', async () => {
    const user = await server.newUser({ timeZone: 'Europe/Berlin' });
    const phone = await open(user, '', { ...PHONE, ...CHICAGO });
    await button(phone, 'Keep Berlin').waitFor();
    await inspect(phone, 'zone-banner');
    await button(phone, 'Keep Berlin').click();
    await phone.reload();
    await heading(phone, 'Today').waitFor();
    await expect.poll(() => button(phone, 'Use Chicago').count()).toBe(0);

    const laptop = await open(user, '', CHICAGO);
    await button(laptop, 'Use Chicago').waitFor();
    await inspect(laptop, 'zone-banner');
    await button(laptop, 'Use Chicago').click();
    await button(laptop, 'Use Chicago').waitFor({ state: 'detached' });
    expect((await meOf(user)).timeZone).toBe('America/Chicago');
  });
});
