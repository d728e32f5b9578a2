import { expect, test } from 'vitest';
import { share } from '../support/sharing.ts';
import { button, expectOutline, go, inspect, PHONE, row, useApp } from './app.ts';
import { drag, expectFocusOn, fingerOf, mouseOf, pointIn, press } from './gestures.ts';
import { dayFromNow, person } from './household.ts';
import {
  chooseOption,
  expectSections,
  expectStoredSections,
  heading,
  pickFrom,
  sectionedList,
  typeName,
} from './sectioned-list.ts';

const { server, open } = useApp();

async function withList(options = {}) {
  const ann = await person(server, 'Ann');
  const { listId, hash } = await sectionedList(ann);
  const page = await open(ann.client, hash, options);
  await expectSections(page, 'a | Plan: b c | Doing: | Done: d');
  return { ann, listId, hash, page };
}

test('sections are added, filled, renamed, moved, folded and deleted, offline too', async () => {
  const { ann, listId, page } = await withList();
  await page.context().setOffline(true);
  await chooseOption(page, 'Add section');
  await typeName(page, 'Later');
  await button(page, 'Add to Later').click();
  await page.keyboard.type('e\nf\n');
  await inspect(page, 'sections');
  await button(page, 'Stop adding to Later').click();
  await page.keyboard.type('g\n');
  await pickFrom(page, 'Options for Doing', 'Rename section');
  await typeName(page, 'Now');
  await pickFrom(page, 'Options for Later', 'Move up');
  await pickFrom(page, 'Options for Done', 'Delete section');
  const result = 'd a g | Plan: b c | Now: | Later: e f';
  await expectSections(page, result);
  await button(page, 'Plan 2 todos').click();
  await expectOutline(page, ['d', 'a', 'g', 'e', 'f']);

  await page.context().setOffline(false);
  await expectStoredSections(ann, listId, result);
  await page.reload();
  await expectOutline(page, ['d', 'a', 'g', 'e', 'f']);
  await go(page, '#/search/f');
  await row(page, 'f').getByText('/ Later').waitFor();
});

test.each([
  ['mouse', {}, mouseOf],
  ['touch', PHONE, fingerOf],
])('%s drags todos between sections, and sections into order', async (_name, size, pointerOf) => {
  const { ann, listId, page } = await withList(size);
  const pointer = await pointerOf(page);
  await drag(page, pointer, 'a', heading(page, 'Doing'), 0.8);
  await expectSections(page, '| Plan: b c | Doing: a | Done: d');
  await drag(page, pointer, 'd', heading(page, 'Plan'), 0.2);
  await expectSections(page, 'd | Plan: b c | Doing: a | Done:');
  await drag(page, pointer, 'b', row(page, 'a'), 0.8);
  await drag(page, pointer, heading(page, 'Done'), heading(page, 'Plan'));
  await expectSections(page, 'd | Done: | Plan: c | Doing: a b');
  await expectStoredSections(ann, listId, 'd | Done: | Plan: c | Doing: a b');
  if (size === PHONE) await inspect(page, 'sections');
});

test('Alt and an arrow move selected todos across headings, and move a heading', async () => {
  const { ann, listId, page } = await withList();
  await press(page, 'j', 'j', 'Shift+ArrowDown', 'Alt+ArrowDown');
  await expectSections(page, 'a | Plan: | Doing: b c | Done: d');
  await press(page, 'Alt+ArrowDown', 'Alt+ArrowDown');
  await expectSections(page, 'a | Plan: | Doing: | Done: d b c');
  await expectFocusOn(page, 'c');
  await press(page, 'Escape');
  await button(page, 'Drag a').focus();
  await press(page, 'Enter', 'ArrowDown', 'ArrowDown', 'Enter');
  await expectSections(page, '| Plan: | Doing: a | Done: d b c');
  await button(page, 'Done 3 todos').focus();
  await press(page, 'Alt+ArrowUp', 'Alt+ArrowUp', 'Alt+ArrowDown');
  await expectStoredSections(ann, listId, '| Plan: | Done: d b c | Doing: a');
});

test('in another order, a drag changes the section and nothing else', async () => {
  const { ann, listId, page } = await withList();
  await chooseOption(page, 'Title');
  await chooseOption(page, 'Reversed');
  await expectSections(page, 'a | Plan: c b | Doing: | Done: d');
  const mouse = mouseOf(page);
  await mouse.press(await pointIn(row(page, 'b')));
  await mouse.move(await pointIn(row(page, 'c'), 0.1));
  await page.locator('.drag-card').waitFor();
  await expect.poll(() => page.locator('.drop-line').count()).toBe(0);
  await mouse.release();
  await page.getByText('To reorder todos, choose “Own order”').waitFor();
  await drag(page, mouse, 'a', row(page, 'd'), 0.1);
  await expectSections(page, '| Plan: c b | Doing: | Done: d a');
  await expectStoredSections(ann, listId, '| Plan: b c | Doing: | Done: d a');
});

test('a todo that is picked up and dropped within a fold keeps its section and its parent', async () => {
  const ann = await person(server, 'Ann');
  const { listId, sections, hash } = await sectionedList(ann);
  const parent = await ann.add({ title: 'p', sectionId: sections.Plan });
  await ann.addMany([
    { title: 'x', sectionId: sections.Plan, startDate: dayFromNow(9) },
    { title: 'y', parentId: parent.id, startDate: dayFromNow(19) },
  ]);
  const page = await open(ann.client, hash, { viewport: { width: 1280, height: 1100 } });
  await button(page, 'Starts later (2)').click();
  const mouse = mouseOf(page);
  await mouse.press(await pointIn(row(page, 'y')));
  await page.locator('.drag-card').waitFor();
  await mouse.move(await pointIn(row(page, 'd'), 0.8));
  await page.locator('.drop-line').waitFor();
  await mouse.move(await pointIn(row(page, 'x'), 0.2));
  await page.locator('.drop-line').waitFor({ state: 'detached' });
  await mouse.release();
  await page.locator('.drag-card').waitFor({ state: 'detached' });
  await button(page, 'Drag y').focus();
  await press(page, 'Enter', 'Enter');
  await button(page, 'Drag x').focus();
  await press(page, 'Enter', 'ArrowDown', 'Enter');
  await expectStoredSections(ann, listId, 'a | Plan: b c p | Doing: x | Done: d');
  expect((await ann.all()).find(({ title }) => title === 'y').parentId).toBe(parent.id);
});

test('the focus passes from a deleted section to its first todo', async () => {
  const { page } = await withList();
  await button(page, 'Options for Done').focus();
  await press(page, 'Enter');
  await page.getByRole('menuitem', { name: 'Delete section' }).press('Enter');
  await expectFocusOn(page, 'd');
});

test('a section that was added offline to a list that has gone is refused, and its todo goes to the inbox', async () => {
  const { ann, listId, page } = await withList();
  await page.context().setOffline(true);
  await chooseOption(page, 'Add section');
  await typeName(page, 'Later');
  await button(page, 'Add to Later').click();
  await page.keyboard.type('e\n');
  await ann.call('deleteList', { id: listId });
  await page.context().setOffline(false);
  await page.getByText('Could not add the section “Later”. Its list was deleted').waitFor();
  await go(page, '#/inbox');
  await page.getByText('“e” was put in your inbox').waitFor();
  await expectOutline(page, ['e']);
});

test('a viewer can fold a section, but not change it', async () => {
  const [ann, ben] = [await person(server, 'Ann'), await person(server, 'Ben')];
  const { listId, hash } = await sectionedList(ann);
  await share(ann, listId, ben, 'VIEWER');
  const page = await open(ben.client, hash);
  await button(page, 'Plan 2 todos').click();
  await expectOutline(page, ['a', 'd']);
  await expect.poll(() => heading(page, 'Plan').getByRole('button').count()).toBe(1);
  await chooseOption(page, 'Title');
  await row(page, 'a').locator('.todo-body').press('Alt+ArrowUp');
  await page.locator('.toasts').getByText('You can read').waitFor();
  await button(page, 'View options').click();
  await page.getByRole('menuitem', { name: 'Show as board' }).waitFor();
  await expect.poll(() => page.getByRole('menuitem', { name: 'Add section' }).count()).toBe(0);
});
