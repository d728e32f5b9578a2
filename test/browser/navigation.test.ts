import { expect, test } from 'vitest';
import { share } from '../support/sharing.ts';
import { button, expectOutline, go, inspect, PHONE, SIZES, useApp } from './app.ts';
import { drag, fingerOf, mouseOf } from './gestures.ts';
import { expectStoredOutline, person } from './household.ts';

const { server, open } = useApp();

const link = (page, name) => page.locator('a.destination').filter({ has: page.getByText(name, { exact: true }) });
const menuItem = (page, name) => page.getByRole('menuitem', { name, exact: true });

async function withLists(...names) {
  const ann = await person(server, 'Ann Okafor');
  const lists = {};
  for (const name of names) lists[name] = await ann.call('createList', { input: { name } });
  return { ann, lists };
}

async function storedOrder({ client }) {
  const { lists } = await client.data('{ lists { name position archived } }');
  return lists
    .sort((one, other) => (one.position < other.position ? -1 : 1))
    .flatMap(({ name, archived }) => (archived ? [] : name));
}

const expectShown = (page, names) =>
  expect
    .poll(() => page.locator('a.destination[href^="#/list/"] .truncated').allTextContents(), { timeout: 20_000 })
    .toEqual(names);

async function expectOrder(page, ann, names) {
  await expectShown(page, names);
  await expect.poll(() => storedOrder(ann), { timeout: 20_000 }).toEqual(names);
}

async function dragList(page, pointer, name, onto, down) {
  const pointIn = async (label, share) => {
    const { x, y, height } = await link(page, label).boundingBox();
    return { x: x + 100, y: y + height * share };
  };
  await pointer.press(await pointIn(name, 0.5));
  await page.locator('.drag-card').waitFor();
  await pointer.move(await pointIn(onto, down));
  await link(page, onto).and(page.locator('[data-line]')).waitFor();
  await pointer.release();
  await page.locator('.drag-card').waitFor({ state: 'detached' });
}

test('lists are ordered by mouse, by keyboard and from their menu, and still take a dropped todo', async () => {
  const { ann, lists } = await withLists('Work', 'Home', 'Garden');
  await ann.addMany([{ title: 'Rake' }, { title: 'Ring Ben' }]);
  const page = await open(ann.client, '#/inbox');
  await expectOrder(page, ann, ['Work', 'Home', 'Garden']);
  await dragList(page, mouseOf(page), 'Garden', 'Work', 0.2);
  await expectOrder(page, ann, ['Garden', 'Work', 'Home']);
  await drag(page, mouseOf(page), 'Rake', link(page, 'Garden'));
  await expectStoredOutline(ann, 'Rake', lists.Garden.id);

  await link(page, 'Garden').focus();
  for (const key of ['Alt+ArrowUp', 'Alt+ArrowDown', 'Alt+ArrowDown', 'Alt+ArrowDown']) await page.keyboard.press(key);
  await expectOrder(page, ann, ['Work', 'Home', 'Garden']);
  await link(page, 'Garden').and(page.locator(':focus')).waitFor();
  await page.getByText('Moved to place 3 of 3').waitFor({ state: 'attached' });
  await page.keyboard.press('z');
  await expectOrder(page, ann, ['Work', 'Garden', 'Home']);

  await link(page, 'Work').click();
  await button(page, 'View options').click();
  await menuItem(page, 'Move list').click();
  await menuItem(page, 'After Garden').click();
  await expectOrder(page, ann, ['Garden', 'Work', 'Home']);
});

test('on a phone a list is held and dragged into order, offline too', async () => {
  const { ann } = await withLists('Work', 'Home', 'Garden');
  const page = await open(ann.client, '#/browse', PHONE);
  await expectShown(page, ['Work', 'Home', 'Garden']);
  await page.context().setOffline(true);
  await dragList(page, await fingerOf(page), 'Work', 'Home', 0.8);
  await expectShown(page, ['Home', 'Work', 'Garden']);
  await page.context().setOffline(false);
  await expectOrder(page, ann, ['Home', 'Work', 'Garden']);
});

test.each(SIZES)('a viewer archives a list for themselves, and it folds away but opens, on a %s', async (_, size) => {
  const { ann } = await withLists('Home');
  const ben = await person(server, 'Ben Lund');
  const club = await ben.call('createList', { input: { name: 'Book club' } });
  await ben.add({ title: 'Pick a novel', listId: club.id });
  await share(ben, club.id, ann, 'VIEWER');
  const page = await open(ann.client, `#/list/${club.id}`, size);
  await button(page, 'View options').click();
  await menuItem(page, 'Archive list').click();
  await page.getByText('You archived this list.').waitFor();
  await inspect(page, 'archived-list');

  await go(page, '#/browse');
  await expectOrder(page, ann, ['Home']);
  expect(await storedOrder(ben)).toEqual(['Book club']);
  await page.getByRole('button', { name: /^Archived/ }).click();
  await link(page, 'Book club').click();
  await expectOutline(page, ['Pick a novel']);
  await button(page, 'Unarchive').click();
  await go(page, '#/browse');
  await expectOrder(page, ann, ['Home', 'Book club']);
  await button(page, 'Undo').click();
  await expect.poll(() => storedOrder(ann), { timeout: 20_000 }).toEqual(['Home']);
});

test('each count agrees with its page, without what starts later or is archived', async () => {
  const { ann, lists } = await withLists('Home', 'Old');
  const mine = { tags: ['diy'], assigneeId: ann.client.user.id, listId: lists.Home.id };
  const [later] = await ann.addMany([
    { ...mine, title: 'later', startDate: '2127-03-11' },
    { ...mine, title: 'starts today', startDate: '2127-03-10' },
    { ...mine, title: 'overdue', dueDate: '2127-03-09' },
    { ...mine, title: 'undated' },
    { ...mine, title: 'archived', dueDate: '2127-03-10', listId: lists.Old.id },
  ]);
  await ann.add({ ...mine, title: 'under later', parentId: later.id });
  await ann.client.data(`mutation { archiveList(id: "${lists.Old.id}", archived: true) { id } }`);
  const page = await open(ann.client, '#/inbox', { now: new Date('2127-03-10T12:00:00Z') });
  for (const [name, count] of Object.entries({ Today: 2, Home: 3, 'Assigned to me': 3, diy: 3 })) {
    await link(page, name).click();
    await page.getByRole('heading', { level: 1, name }).waitFor();
    await expect
      .poll(() => link(page, name).locator('.option-end').textContent(), { timeout: 20_000 })
      .toBe(String(count));
    await expect.poll(() => page.locator('.todo-row').count()).toBe(count);
  }
});

test.each(SIZES)('many lists and tags fold away, and stay folded, on a %s', async (_, size) => {
  const { ann } = await withLists(...Array.from({ length: 35 }, (_, index) => `Project ${index + 1}`));
  await ann.addMany(
    Array.from({ length: 40 }, (_, index) => ({ title: `Todo ${index}`, tags: [`tag ${index}`, 'urgent'] })),
  );
  const page = await open(ann.client, '#/browse', size);
  await link(page, 'urgent').waitFor();
  await expect.poll(() => page.locator('a.destination[href^="#/tag/"]').count()).toBe(6);
  await inspect(page, 'many-lists');
  await button(page, 'Lists').click();
  await page.reload();
  await button(page, 'Lists 35').waitFor();
  await expectShown(page, []);
  await inspect(page, 'folded-lists');
});
