import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { addSections } from '../support/sections.ts';
import { addTodo, button, go, inspect, PHONE, row, SIZES, useApp } from './app.ts';
import { drag, expectFocusOn, fingerOf, mouseOf, pointIn, press } from './gestures.ts';
import { dayFromNow, person } from './household.ts';
import {
  chooseOption,
  expectSections,
  expectStoredSections,
  heading,
  sectionedList,
  typeName,
} from './sectioned-list.ts';

const { server, open } = useApp();

/** Has room for five columns. */
const VERY_WIDE = { viewport: { width: 1900, height: 800 } };

async function openBoard(planner, hash, options) {
  const page = await open(planner.client, hash, options);
  await page.locator('.section-heading').first().waitFor();
  await chooseOption(page, 'Show as board');
  await page.locator('.board').waitFor();
  return page;
}

async function withBoard(options = VERY_WIDE) {
  const ann = await person(server, 'Ann');
  const { listId, hash } = await sectionedList(ann);
  return { ann, listId, page: await openBoard(ann, hash, options) };
}

const column = (page, name) => page.locator('.board-column').filter({ has: heading(page, name) });
const scrolledBy = (page) => page.locator('.board').evaluate(({ scrollLeft }) => Math.round(scrollLeft));

test.each(SIZES)('a board shows its cards’ facts on a %s, and is remembered for its list', async (_name, size) => {
  const ann = await person(server, 'Ann Okafor');
  const [{ id: listId }, other] = [await ann.list('Kitchen'), await ann.list('Garden')];
  const sections = await addSections(ann, listId, 'Ideas', 'Ordered', 'Fitting');
  const id = randomUUID();
  await ann.addMany([
    {
      id,
      title: 'Choose the worktop',
      sectionId: sections.Ideas,
      dueDate: dayFromNow(0),
      priority: 'HIGH',
      tags: ['money'],
    },
    { title: 'Oak', parentId: id, status: 'COMPLETED' },
    { title: 'Slate', parentId: id },
    {
      title: 'Ask the neighbours who laid their floor, and what it cost',
      sectionId: sections.Ideas,
      description: 'No. 12',
    },
    { title: 'Paint the ceiling', sectionId: sections.Ideas, startDate: dayFromNow(20) },
    { title: 'Sink and tap', sectionId: sections.Ordered, assigneeId: ann.client.user.id, dueDate: dayFromNow(3) },
    { title: 'Oven', sectionId: sections.Ordered, status: 'COMPLETED' },
    { title: 'Weed', listId: other.id },
  ]);
  const page = await openBoard(ann, `#/list/${listId}`, size);
  await row(page, 'Choose the worktop').getByText('1/2').waitFor();
  await button(page, 'Starts later (1)').waitFor();
  await inspect(page, 'board');
  await go(page, `#/list/${other.id}`);
  await row(page, 'Weed').waitFor();
  await expect.poll(() => page.locator('.board').count()).toBe(0);
  await go(page, `#/list/${listId}`);
  await page.reload();
  await column(page, 'Ideas').getByText('Choose the worktop').click();
  await page.locator('.panel').getByText('Slate').waitFor();
});

test('cards and columns are added, ticked and dragged by mouse, offline too', async () => {
  const { ann, listId, page } = await withBoard();
  await page.context().setOffline(true);
  await button(page, 'Add section').click();
  await typeName(page, 'Later');
  await button(page, 'Add to Later').click();
  await page.keyboard.type('e\n');
  const mouse = mouseOf(page);
  await drag(page, mouse, 'a', column(page, 'Doing'));
  await drag(page, mouse, 'c', row(page, 'b'), 0.2);
  await drag(page, mouse, 'd', row(page, 'c'), 0.8);
  await drag(page, mouse, heading(page, 'Doing'), column(page, 'Done'));
  const result = '| Plan: c d b | Done: | Doing: a | Later: e';
  await expectSections(page, result);
  await page.getByRole('checkbox', { name: 'Complete b' }).click();
  await button(column(page, 'Plan'), '1 completed').waitFor();
  await page.context().setOffline(false);
  await expectStoredSections(ann, listId, result);
});

test('the keyboard walks and moves cards and columns, and runs commands on cards', async () => {
  const { ann, listId, page } = await withBoard();
  await press(page, 'j');
  await expectFocusOn(page, 'a');
  await press(page, 'ArrowRight');
  await expectFocusOn(page, 'b');
  await press(page, 'Alt+ArrowDown', 'Alt+ArrowRight');
  await expectSections(page, 'a | Plan: c | Doing: b | Done: d');
  await expectFocusOn(page, 'b');
  await press(page, 'Delete');
  await expectFocusOn(page, 'd');
  await button(page, 'Drag a').focus();
  await press(page, 'Enter', 'ArrowRight', 'ArrowDown');
  await page.getByText('After c, in Plan').waitFor({ state: 'attached' });
  await press(page, 'Enter');
  await expectFocusOn(page, 'a');
  await button(page, 'Options for Plan').focus();
  await press(page, 'Alt+ArrowRight', 'Alt+ArrowRight');
  await expectStoredSections(ann, listId, '| Doing: | Done: d | Plan: c a');
});

test('on a phone, columns snap, and a card held at the edge scrolls the board', async () => {
  const { ann, listId, page } = await withBoard(PHONE);
  const board = page.locator('.board');
  await board.evaluate((element) => element.scrollBy(250, 0));
  await expect.poll(() => scrolledBy(page)).toBe(304);
  const finger = await fingerOf(page);
  await drag(page, finger, 'c', row(page, 'b'), 0.2);
  await finger.press(await pointIn(row(page, 'b')));
  await page.locator('.drag-card').waitFor();
  await finger.move({ x: 385, y: 400 });
  await page.waitForFunction(
    (element) => element.scrollLeft + element.clientWidth >= element.scrollWidth - 1,
    await board.elementHandle(),
  );
  await finger.move(await pointIn(column(page, 'Done')));
  await row(page, 'd').locator('~ .drop-line').waitFor();
  await finger.release();
  await expectStoredSections(ann, listId, 'a | Plan: c | Doing: | Done: d b');

  await finger.press(await pointIn(heading(page, 'Done'), 0.5, -30));
  await page.locator('.drag-card').waitFor();
  await finger.move({ x: 5, y: 400 });
  await expect.poll(() => scrolledBy(page), { timeout: 20_000 }).toBe(0);
  await finger.move({ x: 335, y: 400 });
  await heading(page, 'Plan').and(page.locator('[data-over=true]')).waitFor();
  await finger.release();
  await expectStoredSections(ann, listId, 'a | Done: d b | Plan: c | Doing:');
});

test('on a phone, the add box adds to the column in view', async () => {
  const { ann, listId, page } = await withBoard(PHONE);
  const board = page.locator('.board');
  await board.evaluate((element) => element.scrollTo(element.scrollWidth, 0));
  await button(page, 'Stop adding to Done').waitFor();
  await addTodo(page, 'e');
  await row(page, 'e').waitFor();
  await board.evaluate((element) => element.scrollTo(0, 0));
  await page.getByPlaceholder('Add a todo', { exact: true }).waitFor();
  await addTodo(page, 'f');
  await expectStoredSections(ann, listId, 'a f | Plan: b c | Doing: | Done: d e');
});

test('a large board draws only what is in view, and scrolls a column under a drag', async () => {
  const ann = await person(server, 'Ann');
  const { id: listId } = await ann.list('Large');
  const sections = await addSections(ann, listId, ...Array.from({ length: 20 }, (_, index) => `S${index}`));
  await ann.addMany([
    { title: 'a', listId },
    ...Array.from({ length: 200 }, (_, index) => ({ title: `t${index}`, sectionId: sections.S0 })),
    { title: 'z', sectionId: sections.S19 },
  ]);
  const page = await openBoard(ann, `#/list/${listId}`);
  await heading(page, 'S0').getByText('200', { exact: true }).waitFor();
  expect(await page.locator('.board-column').count()).toBeLessThan(6);
  expect(await page.locator('.todo-row').count()).toBeLessThan(30);

  const mouse = mouseOf(page);
  await mouse.press(await pointIn(row(page, 'a')));
  await mouse.move(await pointIn(column(page, 'S0'), 0.99));
  await row(page, 't0').waitFor({ state: 'detached' });
  await press(page, 'Escape');
  await mouse.release();
  await row(page, 'a').locator('.todo-body').focus();
  await press(page, 'ArrowRight');
  await expectFocusOn(page, 't0');
  await press(page, 'ArrowRight');
  await expectFocusOn(page, 'z');
  await expect.poll(() => scrolledBy(page)).toBeGreaterThan(5000);
});
