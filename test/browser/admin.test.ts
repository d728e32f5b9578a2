import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { INVITE_USER } from '../support/account-mail.ts';
import { Planner } from '../support/planner.ts';
import { holdLock } from '../support/postgres.ts';
import { share } from '../support/sharing.ts';
import { button, inspect, SIZES, useApp } from './app.ts';
import { agree, chooseFromMenu, expectRefusal, field, heading, submit } from './forms.ts';

const backups = mkdtempSync(join(tmpdir(), 'todoql-backups-'));
afterAll(() => rmSync(backups, { recursive: true }));
const { server, open } = useApp({ BACKUP_DIR: backups });
const person = (page, name) => page.getByRole('listitem').filter({ hasText: name });

test.each([
  [...SIZES[0], 'Bob Stone', 'bob+todos@example.com'],
  [...SIZES[1], 'Cleo Park', 'cleo@example.com'],
])('on a %s, an admin invites by a link, which asks only for a password', async (_, size, name, email) => {
  const admin = await server.admin();
  const page = await open(admin, '#/settings/people', size);
  await button(page, 'Invite').click();
  await submit(page.getByRole('dialog'), { Name: name, 'E-mail address': admin.user.email }, 'Invite');
  await expectRefusal(page, 'Another account has that address already.');
  await inspect(page, 'admin-invite');
  await submit(page.getByRole('dialog'), { 'E-mail address': email }, 'Invite');
  const link = new URL(await field(page, 'Link').inputValue());
  await inspect(page, 'admin-link');
  await button(page, 'Done').click();
  await person(page, name).getByText('Invited').waitFor();
  await inspect(page, 'admin-people');

  const guest = await open(null, link.hash, size);
  await submit(guest, { 'New password': 'my own password' }, 'Set password and log in');
  await heading(guest, 'Today').waitFor();
  await expect.poll(() => guest.url()).toBe(`${server.url}/app/#/`);
  expect((await server.anonymous.logIn(email, 'my own password')).user.name).toBe(name);
});

test.each(SIZES)('on a %s, an admin edits, promotes, disables and deletes an account', async (label, size) => {
  const admin = await server.admin();
  const owner = new Planner(await server.newUser({ name: `Dan ${label}` }));
  const heir = await Planner.on(server);
  await share(owner, (await owner.list()).id, heir);
  const page = await open(admin, '#/settings/people', size);
  const email = `daniel${size.viewport.width}@example.com`;

  await chooseFromMenu(page, `Manage Dan ${label}`, 'Edit name or address');
  await inspect(page, 'admin-edit');
  await submit(page, { Name: 'Daniel', 'E-mail address': email }, 'Save');
  await chooseFromMenu(page, 'Manage Daniel', 'Make admin');
  await button(page, 'Make admin').click();
  await person(page, 'Daniel').getByText('Admin').waitFor();
  await chooseFromMenu(page, 'Manage Daniel', 'Disable');
  await agree(page, 'Disable');
  await person(page, 'Daniel').getByText('Disabled').waitFor();
  expect((await admin.data('{ users(search: "Daniel") { nodes { email role disabled } } }')).users.nodes).toEqual([
    { email, role: 'ADMIN', disabled: true },
  ]);

  await chooseFromMenu(page, 'Manage Daniel', 'Delete');
  await inspect(page, 'admin-delete');
  await agree(page, 'Delete for good');
  await person(page, 'Daniel').waitFor({ state: 'detached' });
  expect((await heir.client.data('{ lists { role } }')).lists).toEqual([{ role: 'OWNER' }]);
});

test('a new password link works for a user who is still logged in, and leaves the history', async () => {
  const user = await server.newUser({ name: 'Eve' });
  const page = await open(await server.admin(), '#/settings/people');
  await chooseFromMenu(page, 'Manage Eve', 'New password link');
  await button(page, 'Make a link').click();
  const link = new URL(await field(page, 'Link').inputValue());

  const own = await open(user, link.hash);
  await submit(own, { 'New password': 'my own password' }, 'Set password and log in');
  await own.getByText('You have no tokens.').waitFor();
  expect(await own.evaluate(() => navigation.entries().map(({ url }) => new URL(url).hash))).toEqual([
    '#/settings/review',
  ]);
});

test('people are paged and searched, and the last admin stays one', async () => {
  const admin = await server.admin();
  for (let number = 0; number < 26; number++)
    await admin.data(INVITE_USER, { input: { name: `Pupil ${number}`, email: `pupil${number}@example.com` } });
  const page = await open(admin, '#/settings/people');
  await person(page, 'Pupil 25').waitFor();
  await button(page, 'Next').click();
  await chooseFromMenu(page, `Manage ${admin.user.name}`, 'Remove as admin');
  await button(page, 'Remove as admin').click();
  await expectRefusal(page, 'Make someone else an admin first.');
  await button(page, 'Cancel').click();

  await field(page, 'Search people').fill('pupil17');
  await page.getByText('1 person').waitFor();
  await expect.poll(() => page.getByRole('list', { name: 'People' }).innerText()).toContain('Pupil 17');
});

test('someone who is no admin is not shown the people', async () => {
  const page = await open(await server.newUser(), '#/settings/people');
  await heading(page, 'Settings').waitFor();
  await expect.poll(() => page.getByRole('link', { name: /^People/ }).count()).toBe(0);
});

test('an admin sees when the latest backup was made, and a warning once it is overdue', async () => {
  await expect.poll(() => server.logs.some(({ msg }) => msg.includes('checked the nightly backup'))).toBe(true);
  const page = await open(await server.admin(), '#/settings/backups', SIZES[0][1]);
  await page.getByText(/^Latest backup: .+ \(.+B\)$/).waitFor();
  expect(await page.getByRole('main').getByRole('alert').count()).toBe(0);

  await holdLock(server.database.url, `select pg_advisory_lock(hashtext('todoql.backup'))`);
  await server.database.sql(`update backups set started_at = now() - interval '2 days'`);
  await page.reload();
  await page.getByRole('alert').getByText('Last night’s backup is missing.').waitFor();
  await inspect(page, 'admin-backups');
});
