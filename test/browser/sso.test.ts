import { beforeAll, expect, test } from 'vitest';
import { INVITE_USER, tryLogIn } from '../support/account-mail.ts';
import { PASSWORD } from '../support/client.ts';
import { newPerson, settingsFor } from '../support/sso.ts';
import { button, expectOutline, go, inspect, PHONE, useApp } from './app.ts';
import { agree, chooseFromMenu, expectRefusal, field, heading, submit } from './forms.ts';
import { useRealProvider } from './real-provider.ts';

const CONTINUE = 'Continue with Home ID';

const provider = useRealProvider();
const app = useApp(() => settingsFor(provider.issuer));
const { server } = app;
beforeAll(() => provider.admit(`${server.url}/app/`));

const open = (user, hash, options = {}) => app.open(user, hash, { alsoAsks: provider.issuer, ...options });
const isLinked = async (user) => (await user.data('{ me { ssoLinked } }')).me.ssoLinked;

async function signIn(page, email, start = CONTINUE) {
  await button(page, start).click();
  await submit(page, { Who: email }, 'Sign in');
}

/** Someone who has accepted an invitation by single sign-on, and so has no password. */
async function openInvited(options) {
  const { email } = newPerson();
  const { url } = (await (await server.admin()).data(INVITE_USER, { input: { email, name: `Kim ${email}` } }))
    .inviteUser;
  const page = await open(null, new URL(url).hash, options);
  await signIn(page, email);
  await heading(page, 'Today').waitFor();
  return { page, email };
}

test('an existing user links once, comes to the page that they asked for, and later needs one tap', async () => {
  const ann = await server.newUser();
  await ann.createTodo({ title: 'Milk' });
  const page = await open(null, '#/inbox', PHONE);
  await button(page, CONTINUE).waitFor();
  await inspect(page, 'sso-log-in');
  await signIn(page, ann.user.email);
  await submit(page, { Password: 'wrong' }, 'Link and log in');
  await expectRefusal(page, 'That password or code is not right.');
  await inspect(page, 'sso-link');
  await submit(page, { Password: PASSWORD }, 'Link and log in');
  await expectOutline(page, ['Milk']);
  await expect.poll(() => page.url()).toBe(`${server.url}/app/#/inbox`);

  await go(page, '#/settings');
  await button(page, 'Log out').click();
  await button(page, CONTINUE).click();
  await page.getByRole('link', { name: 'Today' }).waitFor();
  expect(JSON.stringify(server.logs)).not.toMatch(/code=|state=/);
});

test('a stranger, someone who cancels, and an answer that began elsewhere are each told what to do', async () => {
  const page = await open(null, '', PHONE);
  await button(page, CONTINUE).click();
  await button(page, 'Cancel').click();
  await expectRefusal(page, 'Home ID did not let you in');
  await signIn(page, 'stranger@example.com', 'Start again with Home ID');
  await expectRefusal(page, 'There is no account for stranger@example.com. Ask an admin');
  await inspect(page, 'sso-refused');
  await page.goto(`${server.url}/app/?code=a&state=b`);
  await expectRefusal(page, 'did not begin in this browser');
  await button(page, 'Back').click();
  await heading(page, 'Log in').waitFor();
});

test('an invited user needs no password, and later shows who they are to set one', async () => {
  const { page, email } = await openInvited(PHONE);
  await page.evaluate(() => {
    const key = 'todoql:/app/:device:login';
    localStorage.setItem(key, JSON.stringify({ ...JSON.parse(localStorage.getItem(key)), beganAt: 0 }));
  });
  await page.reload();
  await go(page, '#/settings/sso');
  await page.getByRole('link', { name: 'set a password' }).click();
  await button(page, CONTINUE).waitFor();
  await inspect(page, 'sso-log-in-again');
  await button(page, CONTINUE).click();
  await submit(page, { 'New password': 'a new password' }, 'Set password');
  await heading(page, 'Settings').waitFor();
  expect(await tryLogIn(server, email, 'a new password')).toBe('OK');
});

test('a user with no password leaves', async () => {
  const { page, email } = await openInvited();
  await go(page, '#/settings/leave');
  await button(page, 'Delete my account').click();
  expect(await field(page, 'Password').count()).toBe(0);
  await agree(page, 'Delete for good');
  await heading(page, 'Log in').waitFor();
  expect(await server.database.sql('select from users where email = $1', [email])).toEqual([]);
});

test('a user links another address in the settings, and unlinks it', async () => {
  const ann = await server.newUser();
  const page = await open(ann, '#/settings');
  await page.getByRole('link', { name: 'Single sign-on' }).click();
  await signIn(page, newPerson().email, 'Link to Home ID');
  await submit(page, { Password: 'wrong' }, 'Link');
  await expectRefusal(page, 'password');
  await submit(page, { Password: PASSWORD }, 'Link');
  await button(page, 'Unlink').waitFor();
  await inspect(page, 'sso-settings');
  expect(await isLinked(ann)).toBe(true);
  await button(page, 'Unlink').click();
  await button(page, 'Link to Home ID').waitFor();
  expect(await isLinked(ann)).toBe(false);
});

test('a stale answer leaves a logged-in user in the app, and a newer visit intact', async () => {
  const page = await open(await server.newUser(), '#/settings/sso');
  await button(page, 'Link to Home ID').click();
  await button(page, 'Cancel').waitFor();
  const other = await page.context().newPage();
  await other.goto(`${server.url}/app/?code=a&state=b`);
  await heading(other, 'Today').waitFor();
  await other.close();
  await button(page, 'Cancel').click();
  await expectRefusal(page, 'Home ID did not let you in');
  await button(page, 'Link to Home ID').waitFor();
});

test('an identity is not offered for linking to someone who has logged in meanwhile', async () => {
  const [ann, bo] = [await server.newUser(), await server.newUser()];
  const page = await open(ann, '#/settings/sso');
  await button(page, 'Link to Home ID').click();
  await button(page, 'Sign in').waitFor();
  const other = await page.context().newPage();
  await other.goto(`${server.url}/app/#/settings`);
  await button(other, 'Log out').click();
  await submit(other, { 'E-mail address': bo.user.email, Password: PASSWORD }, 'Log in');
  await other.getByRole('link', { name: 'Today' }).waitFor();
  await other.close();
  await submit(page, { Who: newPerson().email }, 'Sign in');
  await button(page, 'Link to Home ID').waitFor();
  expect(await field(page, 'Password').count()).toBe(0);
});

test('an admin unlinks someone', async () => {
  const { email } = await openInvited();
  const page = await open(await server.admin(), '#/settings/people');
  await chooseFromMenu(page, `Manage Kim ${email}`, 'Unlink single sign-on');
  await agree(page, 'Unlink');
  expect(await server.database.sql('select sso_subject from users where email = $1', [email])).toEqual([
    { sso_subject: null },
  ]);
});
