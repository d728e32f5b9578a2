import { afterAll, expect, onTestFinished, test } from 'vitest';
import { PASSWORD } from '../support/client.ts';
import { startMailbox } from '../support/mailbox.ts';
import { startNtfy } from '../support/receivers.ts';
import { comment, idOf, share } from '../support/sharing.ts';
import { button, go, inspect, PHONE, SIZES, useApp } from './app.ts';
import { expectRefusal, heading, logIn, submit } from './forms.ts';
import { person } from './household.ts';

let mailbox;
afterAll(() => mailbox.close());
const { server, open } = useApp(async () => {
  mailbox = await startMailbox();
  return { ...mailbox.settings, ALLOW_REGISTRATION: 'true' };
});

async function couple() {
  const [ann, ben] = [await person(server, 'Ann Okafor'), await person(server, 'Ben Lund')];
  const list = await ben.list('Home');
  await share(ben, list.id, ann);
  const assign = (title) => ben.add({ title, listId: list.id, assigneeId: idOf(ann) });
  return { ann, ben, list, assign };
}

const unreadOf = async ({ client }) =>
  (await client.data('{ notifications(unread: true) { totalCount } }')).notifications.totalCount;
const expectUnread = (user, count) => expect.poll(() => unreadOf(user), { interval: 100 }).toBe(count);
const bell = (page, name) => page.getByRole('link', { name, exact: true });
const rows = (page) => page.locator('.notification');
const unreadRows = (page) => rows(page).filter({ has: page.getByRole('img', { name: 'unread' }) });

test.each(SIZES)(
  'the bell counts what arrives, and each notification opens its subject, on a %s',
  async (_name, size) => {
    const { ann, ben, assign } = await couple();
    const prepare = (context) =>
      context.addInitScript(() => {
        navigator.setAppBadge = async (count) => Object.assign(window, { badge: count });
      });
    const page = await open(ann.client, '', { ...size, prepare });
    await bell(page, 'Notifications').click();
    await heading(page, 'Nothing new').waitFor();
    await inspect(page, 'notifications-empty');
    await go(page, '#/today');

    const bins = await assign('Take out the <b>bins</b>');
    await bell(page, 'Notifications 1 unread').waitFor();
    await expect.poll(() => page.locator('[aria-live=polite]').allTextContents()).toContain('1 unread notification');
    await comment(ben, await assign('Ask the neighbours what their heat pump cost to run last winter'));
    await bell(page, 'Notifications 3 unread').waitFor();
    await share(ann, (await ann.list('Lisbon trip')).id, ben);
    await bell(page, 'Notifications 4 unread').waitFor();
    await expect.poll(() => page.evaluate(() => window.badge)).toBe(4);
    await inspect(page, 'bell');

    await bell(page, 'Notifications 4 unread').click();
    await rows(page).last().waitFor();
    await expect.poll(() => rows(page).first().textContent()).toContain('Lisbon trip');
    await expect.poll(() => rows(page).last().textContent()).toContain('Take out the <b>bins</b>');
    await rows(page).last().click();
    await page.locator('.panel').getByRole('textbox', { name: 'Title' }).waitFor();
    await expect.poll(() => page.url()).toContain(bins.id);
    await expectUnread(ann, 3);
    await page.goBack();
    await page.locator('.panel').waitFor({ state: 'detached' });
    await expect.poll(() => unreadRows(page).count()).toBe(3);
    await inspect(page, 'notifications');

    await rows(page).first().click();
    await heading(page, 'Lisbon trip').waitFor();
    await expectUnread(ann, 2);
    await page.keyboard.press('g');
    await page.keyboard.press('o');
    await button(page, 'Mark all as read').click();
    await expectUnread(ann, 0);
    expect([await unreadRows(page).count(), await page.evaluate(() => window.badge)]).toEqual([0, 0]);
  },
);

test('on a phone, a list shows the count on the tab that leads to the bell, and each arrival is announced', async () => {
  const { ann, list, assign } = await couple();
  const page = await open(ann.client, `#/list/${list.id}`, PHONE);
  const announcement = page.locator('[aria-live=polite]').getByText('2 unread notifications');
  const bins = await assign('Bins');
  await bell(page, 'Browse 1 unread').waitFor();
  await assign('Dishes');
  await announcement.waitFor();
  await go(page, `#/list/${list.id}?todo=${bins.id}`);
  await announcement.waitFor({ state: 'detached' });
  await button(page, 'Close the todo').click();
  await assign('Laundry');
  await announcement.waitFor();
  await inspect(page, 'bell-on-tab');
  await bell(page, 'Browse 2 unread').click();
  await page.locator('.browse').getByRole('link', { name: 'Notifications 2 unread' }).click();
  await expect.poll(() => unreadRows(page).count()).toBe(2);
});

test('a link to a todo outlasts logging in, waits for a todo that is new to the device, and says if it is gone', async () => {
  const { ann, ben, list, assign } = await couple();
  const bins = await assign('Bins');
  await expectUnread(ann, 1);
  const page = await open(null, `#/todo/${bins.id}`, PHONE);
  await logIn(page, ann.client.user.email);
  await page.waitForURL(`**/#/list/${list.id}?todo=${bins.id}`);
  await expectUnread(ann, 0);

  await page.goto(`${server.url}/app/icon.svg`);
  const dishes = await assign('Dishes');
  await page.goto(`${server.url}/app/#/todo/${dishes.id}`);
  await page.waitForURL(`**/#/list/${list.id}?todo=${dishes.id}`);

  await page.goto(`${server.url}/app/icon.svg`);
  await ben.trash(bins);
  await page.goto(`${server.url}/app/#/todo/${bins.id}`);
  await heading(page, 'This todo is not here').waitFor();
});

test('notifications are read offline, catch up afterwards, and follow another device', async () => {
  const { ann, assign } = await couple();
  await assign('Bins');
  await expectUnread(ann, 1);
  const page = await open(ann.client, '#/notifications', { serviceWorkers: 'allow' });
  const received = new Map();
  page.on('websocket', (socket) =>
    socket.on('framereceived', ({ payload }) => received.set(socket, `${received.get(socket) ?? ''}${payload}`)),
  );
  await unreadRows(page).waitFor();
  await page.evaluate(() => navigator.serviceWorker.ready);

  await page.context().setOffline(true);
  await page.reload();
  await page.getByText('You are offline, so the newest may be missing.').waitFor();
  await button(page, 'Mark all as read').click();
  await page.getByText('Nothing unread').waitFor();
  await assign('Dishes');
  await expectUnread(ann, 2);
  await page.reload();
  await page.getByText('Nothing unread').waitFor();

  await page.context().setOffline(false);
  await unreadRows(page).filter({ hasText: 'Dishes' }).waitFor();
  await expectUnread(ann, 1);
  await assign('Laundry');
  await bell(page, 'Notifications 2 unread').waitFor();
  // The notification came live, on the socket of the change feed.
  await expect
    .poll(() => [...received.values()].find((frames) => /"notified".*Laundry/.test(frames)))
    .toContain('todoChanges');

  await ann.client.data('mutation { markNotificationsRead }');
  await page.evaluate(() => dispatchEvent(new Event('focus')));
  await page.getByText('Nothing unread').waitFor();
  await expect.poll(() => rows(page).count()).toBe(3);
});

test('older notifications come by the page, and marking all as read includes those that are not shown', async () => {
  const { ann, ben, list } = await couple();
  await ben.addMany(
    Array.from({ length: 105 }, (_, n) => ({ title: `Job ${n}`, listId: list.id, assigneeId: idOf(ann) })),
  );
  await expectUnread(ann, 105);
  const page = await open(ann.client);
  await expect.poll(() => bell(page, 'Notifications 105 unread').textContent()).toBe('Notifications99+');
  await page.keyboard.press('Control+k');
  await page.keyboard.type('notif');
  await page
    .getByRole('option', { name: /Go to Notifications/ })
    .or(page.getByRole('menuitem', { name: /Go to Notifications/ }))
    .click();
  await expect.poll(() => rows(page).count()).toBe(50);
  await button(page, 'Show earlier').click();
  await expect.poll(() => rows(page).count()).toBe(100);
  await button(page, 'Mark all as read').click();
  await expectUnread(ann, 0);
  await button(page, 'Show earlier').click();
  await expect.poll(() => rows(page).count()).toBe(105);
  expect([await unreadRows(page).count(), await button(page, 'Show earlier').count()]).toEqual([0, 0]);
});

test('a reminder that comes while the app is open shows a toast, which opens the todo', async () => {
  const ann = await person(server, 'Ann');
  const page = await open(ann.client, '#/notifications');
  await heading(page, 'Nothing new').waitFor();
  await go(page, '#/today');
  const todo = await ann.add({ title: 'Call the dentist', remindAt: new Date(Date.now() + 1000).toISOString() });
  await page.locator('.toast').filter({ hasText: 'Call the dentist' }).waitFor();
  await inspect(page, 'reminder-toast');
  await button(page, 'Open').click();
  await expect.poll(() => page.locator('.panel').getByRole('textbox', { name: 'Title' }).inputValue()).toBe(todo.title);
  await expectUnread(ann, 0);
});

test('the settings say that an address is unconfirmed, test the mail, and explain a refused private topic', async () => {
  const input = { name: 'Cleo', email: 'cleo@example.com', password: PASSWORD };
  await server.anonymous.data('mutation ($input: RegisterInput!) { register(input: $input) { expiresAt } }', { input });
  await expect.poll(() => mailbox.to(input.email)).toHaveLength(1);
  const page = await open(await server.anonymous.logIn(input.email), '#/settings/notifications');
  await page.getByText('Your address is not confirmed').waitFor();
  await page.getByText('Gets reminders.').waitFor();
  await button(page, 'Send a test').click();
  await page.getByText('The test was sent').waitFor();
  await page.getByText(/cleo@example.com · Last sent today at/).waitFor();
  expect(mailbox.to(input.email)).toHaveLength(2);
  await inspect(page, 'channels-mail');

  const ntfy = await startNtfy();
  onTestFinished(ntfy.close);
  await button(page, 'Add an ntfy topic').click();
  await submit(page, { 'Address of the topic': ntfy.topic() }, 'Add topic');
  await expectRefusal(page, /private network.*OUTBOUND_ALLOW/);
});
