import { expect, test } from 'vitest';
import { addSections } from '../support/sections.ts';
import { idOf, share } from '../support/sharing.ts';
import { addTodo, button, expectOutline, inspect, SIZES, useApp } from './app.ts';
import { expectStored, person } from './household.ts';

const { server, open } = useApp();

// A Wednesday
const NOW = '2127-01-15T10:00:00Z';
const box = (page) => page.getByRole('textbox', { name: 'Add a todo' });
const expectTexts = (locator, texts) =>
  expect.poll(() => locator.allTextContents(), { timeout: 20_000 }).toEqual(texts);

async function family() {
  const [ann, ben] = [await person(server, 'Ann Okafor'), await person(server, 'Ben Lund')];
  const listId = (await ann.list('Home')).id;
  await share(ann, listId, ben);
  await ann.add({ title: 'Tagged', tags: ['money'], listId });
  return { ann, ben, listId, ...(await addSections(ann, listId, 'Bills')) };
}

function paste(page, text) {
  return box(page).evaluate((input, data) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', data);
    input.focus();
    input.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
  }, text);
}

test.each(SIZES)('a line is marked and completed as it is typed, and added offline, on a %s', async (_, size) => {
  const { ann, ben, listId, Bills } = await family();
  const page = await open(ann.client, '#/inbox', { ...size, now: NOW });
  await box(page).pressSequentially('Pay rent friday 9am #h');
  await expectTexts(page.locator('.line-marks mark'), []);
  await expectTexts(page.getByRole('option'), ['#Home']);
  await page.keyboard.type('ome/');
  await inspect(page, 'quick-add-suggestions');
  await page.keyboard.press('Enter');
  await expectTexts(page.locator('.line-marks mark'), ['friday 9am', '#Home/Bills']);
  await page.context().setOffline(true);
  await page.keyboard.type('@m');
  await page.keyboard.press('Tab');
  await page.keyboard.type('+');
  await page.getByRole('option', { name: '+Ben Lund' }).click();
  await page.keyboard.type('p1 !30m // by transfer');
  await expectTexts(page.locator('.mark-chip'), [
    'Friday 09:00',
    'Home / Bills',
    '@money',
    'For Ben Lund',
    'High priority',
    'Reminder: 30 minutes before',
    'Notes',
  ]);
  await inspect(page, 'quick-add');
  await page.keyboard.press('Enter');
  await page.getByText('Added to Home').waitFor();
  await page.context().setOffline(false);
  await expect
    .poll(async () => (await ann.all()).find(({ title }) => title === 'Pay rent'))
    .toMatchObject({
      listId,
      sectionId: Bills,
      assigneeId: idOf(ben),
      tags: ['money'],
      priority: 'HIGH',
      dueDate: '2127-01-17',
      dueTime: '09:00:00',
      remindBefore: 30,
      description: 'by transfer',
    });
});

test('a mark is turned back into text, and stays so after a reload', async () => {
  const { ann } = await family();
  const page = await open(ann.client, '#/inbox', { now: NOW });
  await box(page).fill('Watch p1 wednesday');
  await page.getByRole('button', { name: 'Today. Keep “wednesday” as text' }).click();
  await page.reload();
  await expectTexts(page.locator('.line-marks mark'), ['p1']);
  await box(page).press('End');
  await page.keyboard.type(' every friday');
  await page.keyboard.press('Enter');
  await addTodo(page, 'Shop wednesday');
  await expectStored(ann, 'dueDate', { Tagged: null, 'Watch wednesday': '2127-01-17', Shop: '2127-01-15' });
  await expectStored(ann, 'recurrence { rule from }', {
    Tagged: null,
    'Watch wednesday': { rule: 'FREQ=WEEKLY;BYDAY=FR', from: 'DUE_DATE' },
    Shop: null,
  });
});

test('lines that are entered before the parser has loaded are read all the same, in order', async () => {
  const { ann } = await family();
  const arrival = Promise.withResolvers();
  const prepare = (context) =>
    context.route('**/languages-*.js', (route) => arrival.promise.then(() => route.continue()));
  const page = await open(ann.client, '#/inbox', { now: NOW, prepare });
  await box(page).waitFor();
  await page.clock.pauseAt(Date.parse(NOW) + 60_000);
  await addTodo(page, 'One tomorrow');
  await addTodo(page, 'Two p1');
  arrival.resolve();
  await expect.poll(async () => (await ann.all({ inbox: true })).length).toBe(2);
  await page.clock.resume();
  await expectOutline(page, ['One', 'Two']);
});

test('a list that can only be read is refused before anything is added', async () => {
  const [ann, ben] = [await person(server, 'Ann Okafor'), await person(server, 'Ben Lund')];
  await share(ben, (await ben.list('Rules')).id, ann, 'VIEWER');
  const page = await open(ann.client, '#/inbox');
  await page.getByRole('link', { name: 'Rules' }).waitFor();
  await addTodo(page, 'Obey #rules');
  await page.getByText('You can read “Rules”, but not add to it.').waitFor();
  expect(await box(page).inputValue()).toBe('Obey #rules');
});

test.each(SIZES)('several pasted lines become todos, which one undo removes, on a %s', async (_, size) => {
  const { ann } = await family();
  const page = await open(ann.client, '#/inbox', { ...size, now: NOW });
  await paste(page, '- Milk\r\n- Eggs tomorrow @shop\r\n\r\n- Jam');
  await page.getByRole('listitem').getByText('Tomorrow · @shop').waitFor();
  await inspect(page, 'paste');
  await button(page, 'Add 3 todos').click();
  await expectOutline(page, ['Milk', 'Eggs', 'Jam']);
  await expectStored(ann, 'dueDate', { Tagged: null, Milk: null, Eggs: '2127-01-16', Jam: null });
  await button(page, 'Undo').click();
  await expectOutline(page, []);

  await paste(page, 'Eggs tomorrow\nJam');
  await page.getByRole('checkbox', { name: 'Read dates, lists and tags' }).uncheck();
  await button(page, 'Add 2 todos').click();
  await expectOutline(page, ['Eggs tomorrow', 'Jam']);
  await paste(page, 'One\nthing');
  await button(page, 'Paste as one').click();
  await expect.poll(() => box(page).inputValue()).toBe('One thing');
});

test('the installed app takes what another app shares, offline too, and the server never sees the address', async () => {
  const { ann, listId } = await family();
  const page = await open(ann.client, '#/today', { ...SIZES[0][1], serviceWorkers: 'allow' });
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  await page.getByText('Nothing left for today').waitFor();
  const manifestUrl = `${server.url}/app/manifest.webmanifest`;
  const { action, params } = (await (await fetch(manifestUrl)).json()).share_target;
  const query = new URLSearchParams({ [params.title]: 'USA Today #1 <b>', [params.text]: 'https://a.example/?a=1&b' });
  const response = await page.goto(new URL(`${action}?${query}`, manifestUrl).href);
  expect([response.fromServiceWorker(), new URL(page.url()).search]).toEqual([true, '']);
  await page.context().setOffline(true);
  await page.reload();
  await page.getByLabel('List').selectOption('Home');
  await inspect(page, 'share');
  await button(page, 'Add').click();
  await expectOutline(page, ['Tagged', 'USA Today #1 <b>']);
  await page.context().setOffline(false);
  await expect
    .poll(async () => (await ann.all()).at(-1))
    .toMatchObject({ listId, description: 'https://a.example/?a=1&b' });
});
