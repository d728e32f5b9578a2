import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { share } from '../support/sharing.ts';
import { button, go, inspect, PHONE, row, SIZES, useApp } from './app.ts';
import { expectStored, person } from './household.ts';

const { server, open } = useApp();

// A Thursday. It is far ahead, so that the server's real clock never passes the todos' days.
const now = '2094-04-08T10:00:00Z';

async function withSections() {
  const ann = await person(server, 'Ann');
  const [work, home, old] = [await ann.list('Work'), await ann.list('Home'), await ann.list('Old')];
  const shed = randomUUID();
  await ann.client.data(`mutation {
    createSection(listId: "${home.id}", name: "Shed", id: "${shed}") { id }
    moveList(id: "${work.id}") { id }
    archiveList(id: "${old.id}", archived: true) { id }
  }`);
  return { ann, home, shed };
}

test.each(SIZES)(
  'an open todo gets a start date and a section, and skips to its last day, on a %s',
  async (_name, size) => {
    const { ann, home, shed } = await withSections();
    const recurrence = { rule: 'FREQ=WEEKLY;COUNT=3' };
    const { id } = await ann.add({ title: 'Bins', listId: home.id, dueDate: '2094-04-10', recurrence });
    const page = await open(ann.client, `#/list/${home.id}?todo=${id}`, { ...size, now });
    const panel = page.locator('.panel');
    await panel.getByText('Next on 17 Apr and 24 Apr').waitFor();

    await button(panel, 'Start').click();
    await page.getByLabel('Start date').fill('2094-04-11');
    await button(page, 'Save').click();
    await page.getByText('A todo cannot start after it is due. This one is due on 10 Apr.').waitFor();
    await expect.poll(() => page.getByRole('button', { name: 'Next week' }).count()).toBe(0);
    await inspect(page, 'start-picker');
    await page.getByRole('button', { name: /^Tomorrow/ }).click();
    await button(panel, 'Section').click();
    await page.getByRole('menuitem', { name: 'Shed' }).click();
    await expectStored(ann, 'sectionId', { Bins: shed });
    await panel.getByText('moved it to the section “Shed”').waitFor();
    await inspect(page, 'start-and-skip');

    await button(panel, 'Skip this one, to 17 Apr').click();
    await expectStored(ann, 'startDate', { Bins: '2094-04-16' });
    await panel.getByText('skipped it on 10 Apr, so it is next due 17 Apr').waitFor();
    await button(panel, 'Skip this one, to 24 Apr').click();
    await panel.getByText('This is the last one').waitFor();
    await expect.poll(() => panel.getByRole('button', { name: 'Skip this one' }).count()).toBe(0);
    await button(page, 'Undo').click();
    await panel.getByText('Next on 24 Apr').waitFor();
    await expectStored(ann, 'dueDate', { Bins: '2094-04-17' });
  },
);

async function withRepeats(options) {
  const { ann, shed } = await withSections();
  await ann.addMany([
    { title: 'Bins', dueDate: '2094-04-10', recurrence: { rule: 'FREQ=WEEKLY' } },
    { title: 'Rent', dueDate: '2094-04-30', recurrence: { rule: 'FREQ=MONTHLY' } },
    { title: 'Milk' },
  ]);
  const page = await open(ann.client, '#/inbox', { now, ...options });
  await row(page, 'Milk').waitFor();
  return { ann, shed, page };
}

const SKIPPED = { Bins: '2094-04-17', Rent: '2094-05-30', Milk: null };

test('the keyboard skips a selection, sets its start, and moves it to a section', async () => {
  const { ann, shed, page } = await withRepeats();
  await page.keyboard.press('Control+a');
  await page.keyboard.press('Shift+S');
  await expectStored(ann, 'dueDate', SKIPPED);
  await page.keyboard.press('s');
  await page.getByRole('button', { name: /^Today/ }).click();
  await expectStored(ann, 'startDate', { Bins: '2094-04-08', Rent: '2094-04-08', Milk: '2094-04-08' });

  await page.keyboard.press('m');
  await page.getByRole('menuitem', { name: 'Shed' }).waitFor();
  await expect
    .poll(() => page.getByRole('menuitem').locator('.truncated').allTextContents())
    .toEqual(['Inbox', 'Work', 'Home', 'Shed']);
  await inspect(page, 'move-to-section');
  await page.getByRole('menuitem', { name: 'Shed' }).click();
  await expectStored(ann, 'sectionId', { Bins: shed, Rent: shed, Milk: shed });
});

test('G and then S goes to the settings, and does not ask for the focused todo’s start', async () => {
  const { page } = await withRepeats();
  await row(page, 'Milk').locator('.todo-body').focus();
  await page.keyboard.type('gs');
  await page.getByRole('heading', { level: 1, name: 'Settings' }).waitFor();
  await expect.poll(() => page.getByRole('dialog').count()).toBe(0);
});

test('a phone skips a selection from its bar', async () => {
  const { ann, page } = await withRepeats(PHONE);
  await button(page, 'View options').tap();
  await page.getByRole('menuitem', { name: 'Select todos' }).tap();
  await button(page, 'Select all').tap();
  await inspect(page, 'selection-more');
  await button(page, 'More').tap();
  await page.getByRole('menuitem', { name: 'Skip this occurrence' }).tap();
  await expectStored(ann, 'dueDate', SKIPPED);
});

test('a skip leaves a completed repeat alone, and names the next day on the user’s clocks', async () => {
  const ann = await person(server, 'Ann', { timeZone: 'Pacific/Auckland' });
  const weekly = { dueDate: '2094-01-28', recurrence: { rule: 'FREQ=WEEKLY' } };
  const [done, call] = await ann.addMany([
    { title: 'Done', ...weekly, status: 'COMPLETED' },
    { title: 'Call', ...weekly, dueTime: '18:00', timeZone: 'America/New_York' },
  ]);
  const place = { now: '2094-01-20T10:00:00Z', locale: 'de-DE', timezoneId: 'Pacific/Auckland' };
  const page = await open(ann.client, '#/inbox', place);
  for (const { id, title } of [done, call]) {
    await go(page, `#/inbox?todo=${id}`);
    await page.getByRole('heading', { name: title }).waitFor();
    await page.locator('.detail').press('Shift+S');
  }
  await page.getByText(/It is next due 5\. Feb\.$/).waitFor();
  await expectStored(ann, 'dueDate', { Done: '2094-01-28', Call: '2094-02-04' });
  await expect.poll(() => page.getByText(/“.?Done.?”/).count()).toBe(0);
});

test('a viewer sees the next days, but is offered neither a skip nor a start date', async () => {
  const [ann, ben] = [await person(server, 'Ann'), await person(server, 'Ben')];
  const club = await ben.list('Club');
  await share(ben, club.id, ann, 'VIEWER');
  const recurrence = { rule: 'FREQ=WEEKLY;COUNT=2' };
  const { id } = await ben.add({ title: 'Match', listId: club.id, dueDate: '2094-04-10', recurrence });
  const page = await open(ann.client, `#/list/${club.id}?todo=${id}`, { now });
  await page.getByText('Next on 17 Apr').waitFor();
  await page.locator('.detail').press('s');
  await page.getByText('You can read this list, but not change it.').waitFor();
  await expect.poll(() => page.getByLabel('Start date').count()).toBe(0);
  await expect.poll(() => page.getByRole('button', { name: 'Skip this one' }).count()).toBe(0);
});
