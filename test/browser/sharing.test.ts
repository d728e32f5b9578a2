import { expect, test } from 'vitest';
import { Planner } from '../support/planner.ts';
import { invite, share } from '../support/sharing.ts';
import { button, expectOutline, inspect, SIZES, useApp } from './app.ts';
import { agree, chooseFromMenu, expectRefusal, field, heading, submit } from './forms.ts';

const { server, open } = useApp();

async function annAndBob() {
  const [ann, bob] = await Promise.all(['Ann', 'Bob'].map(async (name) => new Planner(await server.newUser({ name }))));
  const listId = (await ann.list('Home')).id;
  await ann.add({ title: 'Bins', listId });
  const roles = async () =>
    (await ann.client.data(`{ list(id: "${listId}") { members { name role } } }`)).list.members.map(
      ({ name, role }) => `${name} ${role}`,
    );
  return { ann, bob, listId, roles };
}

test.each(SIZES)('on a %s, a link says whose list it is, lets someone join, and is revoked', async (_, size) => {
  const { ann, bob, listId, roles } = await annAndBob();
  const page = await open(ann.client, `#/list/${listId}`, { ...size, plainHttp: true });
  await button(page, 'Share').click();
  await field(page, 'Role').selectOption('Can view');
  await field(page, 'For').selectOption('3 people');
  await button(page, 'Make a link').click();
  const link = new URL(await field(page, 'Invitation link').inputValue());
  expect(link.origin + link.pathname).toBe(page.url().split('#')[0]);
  await button(page, 'Copy Invitation link').click();
  await button(page, 'Copied Invitation link').waitFor();

  const guest = await open(bob.client, link.hash, size);
  await heading(guest, 'Ann invites you to “Home”').waitFor();
  await guest.getByText('see its todos, but not change them').waitFor();
  await inspect(guest, 'join');
  expect(await roles()).toEqual(['Ann OWNER']);
  await button(guest, 'Join the list').click();
  await expectOutline(guest, ['Bins']);

  await button(page, 'Bob: Can view').waitFor();
  await page.getByText('2 more people can join').waitFor();
  await inspect(page, 'sharing');
  await button(page, 'Revoke').click();
  await agree(page, 'Revoke');
  await field(page, 'Invitation link').waitFor({ state: 'detached' });
  const latecomer = await open(await server.newUser(), link.hash, size);
  await heading(latecomer, 'This invitation does not work').waitFor();
  await inspect(latecomer, 'join-ended');
});

test.each(SIZES)('on a %s, an owner changes a role, hands the list over and leaves it', async (_, size) => {
  const { ann, bob, listId, roles } = await annAndBob();
  await share(ann, listId, bob);
  const page = await open(ann.client, `#/list/${listId}`, size);
  await button(page, 'Share').click();
  await button(page, 'Bob: Can edit').press('Enter');
  await page.getByRole('menu').waitFor();
  for (const key of ['ArrowDown', 'ArrowDown', 'ArrowDown', 'Escape']) await page.keyboard.press(key);
  await chooseFromMenu(page, 'Bob: Can edit', 'Let them only view');
  await button(page, 'Bob: Can view').waitFor();
  expect(await roles()).toEqual(['Ann OWNER', 'Bob VIEWER']);

  await chooseFromMenu(page, 'Bob: Can view', 'Make them the owner');
  await inspect(page, 'sharing-hand-over');
  await agree(page, 'Hand over');
  expect(await roles()).toEqual(['Bob OWNER', 'Ann EDITOR']);
  await button(page, 'Leave this list').waitFor();
  await inspect(page, 'sharing-member');
  await button(page, 'Leave this list').click();
  await agree(page, 'Leave');
  await heading(page, 'Today').waitFor();
  expect((await ann.client.data('{ lists { id } }')).lists).toEqual([]);
});

test('a member who joined by a pasted link is removed, which closes their dialog', async () => {
  const { ann, bob, listId, roles } = await annAndBob();
  const guest = await open(bob.client, '#/join');
  const { code } = await invite(ann, listId);
  await submit(guest, { 'Invitation link': `${server.url}/app/#/join/${code}` }, 'See the invitation');
  await button(guest, 'Join the list').click();
  await button(guest, 'Share').click();
  await button(guest, 'Leave this list').waitFor();

  const page = await open(ann.client, `#/list/${listId}`);
  await button(page, 'Share').click();
  await chooseFromMenu(page, 'Bob: Can edit', 'Remove from list');
  await agree(page, 'Remove');
  expect(await roles()).toEqual(['Ann OWNER']);
  await guest.getByRole('dialog').waitFor({ state: 'detached' });
});

test('a list that was made offline can be shared as soon as the connection is back', async () => {
  const user = await server.newUser();
  const page = await open(user);
  await button(page, 'New list').click();
  await page.context().setOffline(true);
  await submit(page, { Name: 'Trip' }, 'Create list');
  await button(page, 'Share').click();
  await page.getByText('This needs a connection to the server.').waitFor();
  await button(page, 'Make a link').click();
  await expectRefusal(page, 'The server cannot be reached.');

  await page.context().setOffline(false);
  await button(page, 'Make a link').click();
  await page.getByText('1 more person can join').waitFor();
  expect((await user.data('{ lists { name invitations { usesLeft } } }')).lists).toEqual([
    { name: 'Trip', invitations: [{ usesLeft: 1 }] },
  ]);
});
