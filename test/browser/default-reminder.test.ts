import { expect, test } from 'vitest';
import { button, go, inspect, row, useApp } from './app.ts';
import { dayFromNow, expectStored, person } from './household.ts';

const { server, open } = useApp();

const field = (page, name) => page.locator('.todo-fields').getByRole('button', { name: new RegExp(`^${name}`) });
const bells = (page) => page.getByRole('img', { name: 'Has a reminder' });

async function saveDue(page, day, time) {
  await page.getByLabel('Date', { exact: true }).fill(day);
  await page.getByLabel('Time', { exact: true }).fill(time);
  await button(page, 'Save').click();
}

async function addAt(page, title, day, time) {
  await page.getByRole('textbox', { name: 'Add a todo' }).fill(title);
  await button(page, 'Date').click();
  await saveDue(page, day, time);
  await button(page, 'Add').click();
}

test('a time brings a reminder, offline and in bulk too, and undo takes both back', async () => {
  const ann = await person(server, 'Ann');
  await ann.addMany([{ title: 'Plain' }, { title: 'Chosen', dueDate: dayFromNow(3), remindBefore: 1440 }]);
  const page = await open(ann.client, '#/inbox');
  await row(page, 'Plain').waitFor();
  await page.context().setOffline(true);
  await page.keyboard.press('Control+a');
  await page.keyboard.press('d');
  await saveDue(page, dayFromNow(5), '18:00');
  await expect.poll(() => bells(page).count()).toBe(2);
  await page.context().setOffline(false);
  await expectStored(ann, 'remindBefore', { Plain: 0, Chosen: 1440 });
  await page.keyboard.press('z');
  await expectStored(ann, 'dueTime', { Plain: null, Chosen: null });
  await expectStored(ann, 'remindAt', { Plain: null, Chosen: `${dayFromNow(2)}T09:00:00.000Z` });
});

test('a time that has passed waits for a later one, and a removed reminder stays away', async () => {
  const ann = await person(server, 'Ann');
  const page = await open(ann.client, '#/inbox');
  await addAt(page, 'Call', dayFromNow(-1), '18:00');
  await expectStored(ann, 'remindBefore', { Call: null });
  await row(page, 'Call').locator('.todo-body').click();
  await field(page, 'Date').click();
  await saveDue(page, dayFromNow(2), '18:00');
  await expectStored(ann, 'remindAt', { Call: `${dayFromNow(2)}T18:00:00.000Z` });

  await field(page, 'Reminder').click();
  await button(page, 'No reminder').click();
  await field(page, 'Date').click();
  await saveDue(page, dayFromNow(2), '19:00');
  await expectStored(ann, 'dueTime', { Call: '19:00:00' });
  await expectStored(ann, 'remindBefore', { Call: null });
});

test('the preference chooses the reminder of a new todo, or none', async () => {
  const ann = await person(server, 'Ann');
  const page = await open(ann.client, '#/inbox');
  await addAt(page, 'Usual', dayFromNow(2), '18:00');
  for (const choice of ['30 minutes before', 'Never']) {
    await go(page, '#/settings');
    await page.getByRole('link', { name: 'Default reminder' }).click();
    await page.getByRole('radio', { name: choice }).check();
    if (choice === 'Never') await inspect(page, 'default-reminder');
    await go(page, '#/inbox');
    await addAt(page, choice, dayFromNow(2), '18:00');
  }
  await expectStored(ann, 'remindBefore', { Usual: 0, '30 minutes before': 30, Never: null });
});
