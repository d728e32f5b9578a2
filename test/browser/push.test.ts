import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { PASSWORD } from '../support/client.ts';
import { ALLOW_LOOPBACK, startNtfy, startPushService } from '../support/receivers.ts';
import { idOf, share } from '../support/sharing.ts';
import { button, go, inspect, PHONE, SIZES, useApp } from './app.ts';
import { agree, field, heading, logIn, submit } from './forms.ts';
import { person } from './household.ts';
import { deliverPush, PushDevice, shown, tap } from './push-device.ts';

const { server, open } = useApp(ALLOW_LOOPBACK, { notifications: true });
let service;
beforeAll(async () => {
  service = await startPushService();
});
afterAll(() => service.close());

const SETTINGS = '#/settings/notifications';
const TURN_ON = 'Turn on push on this device';
const IPHONE =
  'Mozilla/5.0 (iPhone; CPU iPhone OS 18_1 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.1 Mobile/15E148 Safari/604.1';

const card = (page, text) => page.locator('.channel').filter({ hasText: text });
const ownCard = (page) => card(page, 'Push to this device');

async function channelsOf(client) {
  const { notificationChannels } = await client.data('{ notificationChannels { id type kinds } }');
  return notificationChannels.filter(({ type }) => type !== 'MAIL');
}

async function withPush(user) {
  const device = new PushDevice(service);
  const page = await open(user.client, SETTINGS, device.options);
  await button(page, TURN_ON).click();
  await ownCard(page).waitFor();
  return { device, page };
}

async function expectTestToArrive(page, device) {
  await button(ownCard(page), 'Send a test').click();
  await ownCard(page).getByText('The test was sent').waitFor();
  expect(device.subscription.messages).toHaveLength(1);
}

test('an assignment and a due time reach the device as pushes, and a tap opens the todo', async () => {
  const [ann, ben] = [await person(server, 'Ann'), await person(server, 'Ben')];
  const list = await ben.list('Home');
  await share(ben, list.id, ann);
  const device = new PushDevice(service);
  const page = await open(ann.client, '#/notifications', device.options);
  const context = page.context();
  await button(page, 'Turn on push').click();
  await page.getByText('Push is on for this device').waitFor();
  await expect.poll(() => page.locator('.push-offer').count()).toBe(0);

  const bins = await ben.add({ title: 'Take out the bins', listId: list.id, assigneeId: idOf(ann) });
  const assigned = await device.received('Take out the bins');
  await deliverPush(page, JSON.stringify(assigned));
  await expect.poll(() => shown(page)).toEqual([{ title: assigned.title, body: assigned.body }]);
  expect(await tap(context, assigned.tag)).toEqual(['focus']);
  await page.waitForURL(`**/#/list/${list.id}?todo=${bins.id}`);
  await expect.poll(() => shown(page)).toEqual([]);
  await page.getByRole('link', { name: 'Notifications', exact: true }).waitFor();

  // The app is closed for this one. A page of the same server that is not the app must not be taken for it.
  const other = await context.newPage();
  await other.goto(`${server.url}/app/icon.svg`);
  await page.close();
  const [, dueDate, dueTime] = /(.*)T(.{8})/.exec(new Date(Date.now() + 3000).toISOString());
  const dentist = await ann.add({ title: 'Call the dentist', dueDate, dueTime, remindBefore: 0 });
  const reminder = await device.received('Call the dentist');
  await deliverPush(other, JSON.stringify(reminder));
  await expect.poll(() => shown(other)).toEqual([{ title: reminder.title, body: reminder.body }]);
  const address = `${server.url}/app/#/todo/${dentist.id}`;
  expect(await tap(context, reminder.tag)).toEqual([`open ${address}`]);
  await other.goto(address);
  await expect
    .poll(() => other.locator('.panel').getByRole('textbox', { name: 'Title' }).inputValue())
    .toBe('Call the dentist');
  await expect
    .poll(async () => (await ann.client.data('{ notifications { nodes { readAt } } }')).notifications.nodes)
    .toEqual([{ readAt: expect.any(String) }, { readAt: expect.any(String) }]);

  await deliverPush(other, 'not JSON');
  await expect.poll(() => shown(other)).toEqual([{ title: 'TodoQL', body: 'You have a new notification.' }]);
});

test.each(SIZES)(
  'channels are added, chosen, tested and removed, and one that fails says why, on a %s',
  async (_name, size) => {
    const ntfy = await startNtfy({ accessToken: 'tk_right' });
    onTestFinished(ntfy.close);
    const ann = await person(server, 'Ann');
    const device = new PushDevice(service);
    const page = await open(ann.client, SETTINGS, { ...size, ...device.options });
    await card(page, 'This server sends no mail').waitFor();
    await inspect(page, 'channels-none');
    expect(device.subscription).toBeNull();
    await button(page, TURN_ON).click();
    await expectTestToArrive(page, device);

    await button(page, 'Add an ntfy topic').click();
    await expect
      .poll(() => field(page, 'Address of the topic').inputValue())
      .toMatch(/^https:\/\/ntfy\.sh\/todoql-\w{20}$/);
    await inspect(page, 'channels-add');
    const topic = {
      'Address of the topic': ntfy.topic('todos'),
      'Access token (optional)': 'tk_wrong',
      Name: 'Tablet',
    };
    await submit(page, topic, 'Add topic');
    const [name, ntfyServer] = [await field(page, 'Topic name').inputValue(), await field(page, 'Server').inputValue()];
    expect([name, `${ntfyServer}/${name}`]).toEqual(['todos', ntfy.topic('todos')]);
    await button(card(page, 'Tablet'), 'Send a test').click();
    await card(page, 'Tablet').getByText('The test could not be sent.').waitFor();
    await card(page, 'Tablet').getByText('The ntfy server refused the message. The access token is wrong').waitFor();

    await button(ownCard(page), 'Customise').click();
    await field(page, 'Someone completes a todo of mine').uncheck();
    await inspect(page, 'channels-kinds');
    await button(page, 'Save').click();
    await ownCard(page).getByText('Gets reminders, assignments, comments, new members and lost lists.').waitFor();
    await inspect(page, 'channels');

    await go(page, '#/notifications');
    await page.getByText('Notifications are not reaching “Tablet”.').waitFor();
    await inspect(page, 'notifications-failing');
    await page.getByRole('link', { name: 'See why' }).click();
    await button(ownCard(page), 'Remove').click();
    await agree(page, 'Remove');
    await button(page, TURN_ON).waitFor();
    expect(device.subscription).toBeNull();

    await go(page, '#/settings/review');
    await button(page, 'Remove Tablet').waitFor();
    await inspect(page, 'review-channels');
    await button(page, 'Remove Tablet').click();
    await agree(page, 'Remove');
    await page.getByText('No device or ntfy topic gets them.').waitFor();
    expect(await channelsOf(ann.client)).toEqual([]);
  },
);

test('push is put back with its kinds after a new password, login or subscription, but not after its removal', async () => {
  const ann = await person(server, 'Ann');
  const { email } = ann.client.user;
  const { device, page } = await withPush(ann);
  await button(ownCard(page), 'Customise').click();
  await field(page, 'A reminder is due').uncheck();
  await button(page, 'Save').click();
  await ownCard(page).getByText('Gets assignments').waitFor();
  let [channel] = await channelsOf(ann.client);
  const expectNewChannel = async (client) => {
    const wanted = { ...channel, id: expect.not.stringMatching(channel.id) };
    await expect.poll(() => channelsOf(client), { interval: 100, timeout: 20_000 }).toEqual([wanted]);
    [channel] = await channelsOf(client);
  };

  const password = 'another long password';
  await go(page, '#/settings/password');
  await submit(page, { 'Current password': PASSWORD, 'New password': password }, 'Change password');
  await page.getByText('Changed your password').waitFor();
  let elsewhere = await server.anonymous.logIn(email, password);
  await expectNewChannel(elsewhere);

  await elsewhere.data('mutation { logout(everywhere: true) }');
  await logIn(page, email, password);
  elsewhere = await server.anonymous.logIn(email, password);
  await expectNewChannel(elsewhere);

  device.expire();
  await page.reload();
  await expectNewChannel(elsewhere);
  await go(page, SETTINGS);
  await expectTestToArrive(page, device);

  await elsewhere.data(`mutation { deleteNotificationChannel(id: "${channel.id}") { id } }`);
  await page.reload();
  await button(page, TURN_ON).waitFor();
  await expect.poll(() => device.subscription).toBeNull();
  expect(await channelsOf(elsewhere)).toEqual([]);
});

test('logging out ends the pushes and erases the notifications, even offline', async () => {
  const ann = await person(server, 'Ann');
  const { device, page } = await withPush(ann);
  await ann.add({ title: 'A secret', remindAt: new Date(Date.now() + 500).toISOString() });
  await deliverPush(page, JSON.stringify(await device.received('A secret')));
  await expect.poll(() => shown(page)).toHaveLength(1);
  await page.getByRole('link', { name: 'Notifications 1 unread' }).waitFor();

  await go(page, '#/settings');
  await page.context().setOffline(true);
  await button(page, 'Log out').click();
  await expect.poll(() => device.subscription).toBeNull();
  await expect.poll(() => shown(page)).toEqual([]);
  const stored = () => page.evaluate(async () => [...Object.keys(localStorage), ...(await indexedDB.databases())]);
  await expect.poll(stored).toEqual([]);
});

test('when a login has merely ended, the next user of the browser gets none of its pushes', async () => {
  const [ann, ben] = [await person(server, 'Ann'), await person(server, 'Ben')];
  const { device, page } = await withPush(ann);
  await page.evaluate(() => {
    const key = 'todoql:/app/:device:login';
    localStorage.setItem(key, JSON.stringify({ ...JSON.parse(localStorage.getItem(key)), tokens: null }));
  });
  await page.reload();
  await field(page, 'Password').waitFor();
  expect(device.subscription).not.toBeNull();
  await logIn(page, ben.client.user.email);
  await button(page, TURN_ON).waitFor();
  await expect.poll(() => device.subscription).toBeNull();
  expect(await channelsOf(ben.client)).toEqual([]);
});

const inPage = (script) => ({ prepare: (context) => context.addInitScript(script) });

test.each([
  ['plain HTTP', { plainHttp: true }, /needs HTTPS.*ntfy topic works without/],
  ['an iPhone', { ...PHONE, userAgent: IPHONE }, /Add to Home Screen/],
  ['a browser without push', inPage(() => delete window.PushManager), /This browser has no push/],
])('on %s, the offer of push leads once to what is needed', async (name, options, words) => {
  const page = await open((await person(server, 'Ann')).client, '#/notifications', options);
  await button(page, 'See how').click();
  await page.getByText(words).waitFor();
  await card(page, 'Mail').waitFor();
  await inspect(page, `push-on-${name.replaceAll(' ', '-')}`);
  await expect.poll(() => button(page, TURN_ON).count()).toBe(0);
  await go(page, '#/notifications');
  await heading(page, 'Nothing new').waitFor();
  await expect.poll(() => page.locator('.push-offer').count()).toBe(0);
});

test('permission is asked only after a tap, and a refusal says how to undo it', async () => {
  const refusing = inPage(() => {
    let permission = 'default';
    Object.defineProperty(Notification, 'permission', { get: () => permission });
    Notification.requestPermission = async () => (permission = 'denied');
  });
  const page = await open((await person(server, 'Ann')).client, SETTINGS, refusing);
  await card(page, 'Mail').waitFor();
  expect(await page.evaluate(() => Notification.permission)).toBe('default');
  await button(page, TURN_ON).click();
  await page.getByText(/are blocked on this device. Allow them/).waitFor();
});
