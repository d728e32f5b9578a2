import { expect, test } from 'vitest';
import { savedFiltersOf, saveFilter } from '../support/filters.ts';
import { button, expectOutline, go, inspect, row, SIZES, useApp } from './app.ts';
import { person } from './household.ts';

const { server, open } = useApp();

const NOW = '2127-01-15T10:00:00Z';
const expectText = (locator, text) => expect.poll(() => locator.allTextContents(), { timeout: 20_000 }).toEqual([text]);
const expectSaved = ({ client }, texts) =>
  expect.poll(async () => (await savedFiltersOf(client)).map(({ name, query }) => `${name}: ${query}`)).toEqual(texts);

async function busyPerson() {
  const ann = await person(server, 'Ann Okafor');
  const listId = (await ann.list('Home')).id;
  await ann.addMany([
    { title: 'Late', dueDate: '2127-01-10', listId },
    { title: 'Now', dueDate: '2127-01-15', listId },
    { title: 'Waiting', dueDate: '2127-01-15', tags: ['waiting'] },
    { title: 'Tomorrow', dueDate: '2127-01-16' },
    { title: 'Done', dueDate: '2127-01-15', status: 'COMPLETED' },
  ]);
  return ann;
}

test.each(SIZES)('a filter is built with a preview, saved offline, edited and deleted, on a %s', async (_, size) => {
  const ann = await busyPerson();
  const page = await open(ann.client, '#/browse', { ...size, now: NOW });
  await page.getByRole('link', { name: 'New filter' }).click();
  const [field, status] = [page.getByLabel('Show todos that are'), page.getByLabel('Preview').getByRole('status')];
  await field.fill('todya');
  await button(page, 'Save').click();
  await page.getByRole('alert').getByText('“todya” is not a term').waitFor();
  await field.clear();
  for (const name of ['(', 'today', '| or', 'overdue', ')', '! not', '@waiting']) await button(page, name).click();
  await expectText(status, '2 todos now');
  await page.getByLabel('Name').fill('Do now');
  await inspect(page, 'filter-builder');
  await page.context().setOffline(true);
  await button(page, 'Save').click();
  await expectOutline(page, ['Late', 'Now']);
  await inspect(page, 'filter');
  await page.context().setOffline(false);
  await expectSaved(ann, ['Do now: (today | overdue) & !@waiting']);

  await button(page, 'View options').click();
  await page.getByRole('menuitem', { name: 'Edit filter' }).click();
  await field.fill('today & completed');
  await field.press('Enter');
  await expectOutline(page, ['Done']);
  await button(page, 'View options').click();
  await page.getByRole('menuitem', { name: 'Delete filter' }).click();
  await expectSaved(ann, []);
  await button(page, 'Undo').click();
  await expectSaved(ann, ['Do now: today & completed']);
  await go(page, '#/browse');
  await expectText(page.getByRole('link', { name: 'Do now' }), 'Do now1');
  await inspect(page, 'filter-links');
});

test('a filter from another device comes live, and its count follows ticks and midnight', async () => {
  const ann = await busyPerson();
  const page = await open(ann.client, '#/today', { now: NOW });
  await row(page, 'Now').waitFor();
  await saveFilter(ann.client, 'Behind', 'overdue');
  const link = page.getByRole('link', { name: 'Behind' });
  await expectText(link, 'Behind1');
  await link.click();
  await row(page, 'Late').getByRole('checkbox').click();
  await expectText(link, 'Behind');
  await page.clock.fastForward('15:00:00');
  await expectText(link, 'Behind2');
  await expectOutline(page, ['Now', 'Waiting']);
});
