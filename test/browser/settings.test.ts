import { expect, test } from 'vitest';
import { basic, PASSWORD } from '../support/client.ts';
import { Planner } from '../support/planner.ts';
import { share } from '../support/sharing.ts';
import { button, expectOutline, go, inspect, PHONE, SIZES, secondTab, useApp } from './app.ts';
import { agree, expectRefusal, field, heading, submit } from './forms.ts';

const { server, open } = useApp();

test.each(SIZES)('on a %s, the index leads to the name, the zone and the device’s settings', async (_, size) => {
  const user = await server.newUser({ name: 'Ann' });
  const page = await open(user, '#/settings', { ...size, plainHttp: true });
  const visit = async (title, landmark, name) => {
    await go(page, '#/settings');
    await page.getByRole('link', { name: new RegExp(`^${title}`) }).click();
    await page.getByText(landmark).waitFor();
    await inspect(page, name);
  };
  await button(page, 'Log out').waitFor();
  await inspect(page, 'settings');

  await visit('Name and time zone', 'It decides when Today turns', 'settings-profile');
  await submit(page, { Name: 'Ann Lee' }, 'Save name');
  await page.getByText('Saved your name').waitFor();
  await button(page, 'Change time zone').click();
  await page.getByPlaceholder('Search for a large city').fill('new york');
  await inspect(page, 'settings-zone');
  await page.getByRole('menuitem', { name: /^New York/ }).click();
  await page.getByRole('list', { name: 'Time zone' }).getByText('New York, America').waitFor();
  expect((await user.data('{ me { name timeZone } }')).me).toEqual({ name: 'Ann Lee', timeZone: 'America/New_York' });

  await visit('E-mail address', 'Ask one of its admins to change yours.', 'settings-email');
  await visit('Install the app', 'With HTTPS it would also start without a connection', 'settings-install');
  await visit('Appearance', 'How TodoQL looks', 'settings-appearance');
  await field(page, 'Dark').check();
  await page.reload();
  await expect.poll(() => field(page, 'Dark').isChecked()).toBe(true);
  expect(await page.locator('html').getAttribute('data-theme')).toBe('dark');
});

test.each(SIZES)('on a %s, a token is shown once, works, and is revoked', async (_, size) => {
  const user = await server.newUser({ email: `ann${size.viewport.width}@example.com` });
  const page = await open(user, '#/settings/tokens', { ...size, permissions: ['clipboard-read', 'clipboard-write'] });
  await button(page, 'New token').click();
  await field(page, 'It may').selectOption('Only read todos');
  await field(page, 'It expires').selectOption('In 30 days');
  await inspect(page, 'settings-new-token');
  await submit(page, { Name: 'Dashboard' }, 'Make token');
  await button(page, 'Copy Token for Dashboard').click();
  await button(page, 'Copied Token for Dashboard').waitFor();
  const script = server.anonymous.with({
    authorization: `Bearer ${await page.evaluate(() => navigator.clipboard.readText())}`,
  });
  expect(await script.code('{ lists { id } }')).toBe('OK');
  expect(await script.code('mutation { emptyTrash }')).toBe('FORBIDDEN');
  await page.getByText(/Only read todos.*Expires/).waitFor();
  await inspect(page, 'settings-tokens');

  await button(page, 'Revoke Dashboard').click();
  await inspect(page, 'settings-revoke');
  await agree(page, 'Revoke');
  await page.getByText('You have no tokens.').waitFor();
  await expect.poll(() => field(page, 'Token for Dashboard').count()).toBe(0);

  await go(page, '#/settings/caldav');
  await button(page, 'Make a password for the app').click();
  const [address, name, password] = await Promise.all(
    ['Server address', 'User name', 'Password'].map((label) => field(page, label).inputValue()),
  );
  await page.getByText('Thunderbird', { exact: true }).click();
  await inspect(page, 'settings-caldav');
  const reply = await fetch(address, { method: 'PROPFIND', headers: { ...basic(name, password), depth: '0' } });
  expect(reply.status).toBe(207);
});

test.each(SIZES)('on a %s, a changed password keeps both tabs logged in, and ends other logins', async (_, size) => {
  const user = await server.newUser();
  const page = await open(user, '#/settings/password', size);
  const other = await secondTab(page);
  await go(other, '#/inbox');
  await submit(page, { 'Current password': 'not my password', 'New password': 'a new password' }, 'Change password');
  await expectRefusal(page, 'Your current password is not right.');
  await inspect(page, 'settings-password');
  await submit(page, { 'Current password': PASSWORD }, 'Change password');
  await heading(page, 'Settings').waitFor();

  await (await server.anonymous.logIn(user.user.email, 'a new password')).createTodo({ title: 'Still here' });
  await expectOutline(other, ['Still here']);
  await expect.poll(() => user.code('{ me { id } }'), { timeout: 5000 }).toBe('UNAUTHENTICATED');
});

test('offline, the settings say so, and logging out everywhere waits for the connection', async () => {
  const user = await server.newUser();
  const elsewhere = await server.anonymous.logIn(user.user.email);
  const page = await open(user, '#/settings', PHONE);
  await button(page, 'Log out').waitFor();
  await page.context().setOffline(true);
  await button(page, 'Log out everywhere').click();
  await agree(page, 'Log out everywhere');
  await expectRefusal(page, 'The server cannot be reached.');
  await go(page, '#/settings/tokens');
  await page.getByText('This needs a connection to the server.').waitFor();

  await page.context().setOffline(false);
  await page.getByText('You have no tokens.').waitFor();
  await go(page, '#/settings');
  await button(page, 'Log out everywhere').click();
  await agree(page, 'Log out everywhere');
  await heading(page, 'Log in').waitFor();
  await expect.poll(() => elsewhere.code('{ me { id } }'), { timeout: 5000 }).toBe('UNAUTHENTICATED');
});

test.each(SIZES)('on a %s, leaving hands shared lists over and erases the browser’s copy', async (_, size) => {
  const [owner, heir] = await Promise.all([Planner.on(server), Planner.on(server)]);
  await share(owner, (await owner.list()).id, heir);
  const page = await open(owner.client, '#/settings/leave', size);
  await field(page, 'Hand my shared lists over').waitFor();
  await inspect(page, 'settings-leave');
  await submit(page, { Password: 'not my password' }, 'Delete my account');
  await agree(page, 'Delete for good');
  await expectRefusal(page, 'That password is not right.');
  await submit(page, { Password: PASSWORD }, 'Delete my account');
  await agree(page, 'Delete for good');

  await page.getByText('Your account has been deleted.').waitFor();
  expect((await heir.client.data('{ lists { role } }')).lists).toEqual([{ role: 'OWNER' }]);
  expect(await page.evaluate(async () => [Object.keys(localStorage), await indexedDB.databases()])).toEqual([[], []]);
});
