import { expect, test } from 'vitest';
import { share } from '../support/sharing.ts';
import { button, expectOutline, inspect, PHONE, row, useApp } from './app.ts';
import { drag, expectFocusOn, fingerOf, mouseOf, pointIn, press } from './gestures.ts';
import { dayFromNow, expectStored, expectStoredOutline, person } from './household.ts';

const { server, open } = useApp();

async function withInbox(options = {}) {
  const ann = await person(server, 'Ann');
  const list = await ann.list('Home');
  await ann.tree({ a: {}, b: {}, c: { d: {} } });
  const page = await open(ann.client, '#/inbox', options);
  await expectOutline(page, ['a', 'b', 'c', '-d']);
  return { ann, list, page };
}

test.each([
  ['mouse', {}, mouseOf],
  ['touch', PHONE, fingerOf],
])('dragging by %s reorders, nests and moves to another list', async (_name, size, pointerOf) => {
  const { ann, list, page } = await withInbox(size);
  const pointer = await pointerOf(page);
  await drag(page, pointer, 'c', row(page, 'a'), 0.2);
  await expectOutline(page, ['c', '-d', 'a', 'b']);
  await drag(page, pointer, 'b', row(page, 'a'), 0.8, 45);
  await expectOutline(page, ['c', '-d', 'a', '-b']);
  await drag(page, pointer, 'd', row(page, 'b'), 0.8, -45);
  await expectOutline(page, ['c', 'a', '-b', 'd']);
  await drag(page, pointer, 'a', page.locator(`[data-drop-list="${list.id}"]:visible`));
  await expectOutline(page, ['c', 'd']);
  await expectStoredOutline(ann, 'a(b)', list.id);
  expect(await ann.outline()).toBe('c d');
  expect(page.url()).toMatch(/#\/inbox$/);
});

test('a long press selects a row', async () => {
  const { page } = await withInbox(PHONE);
  const finger = await fingerOf(page);
  await finger.press(await pointIn(row(page, 'b')));
  await page.locator('.drag-card').waitFor();
  await finger.release();
  await page.getByText('1 selected').waitFor();
  await row(page, 'a').tap();
  await page.getByText('2 selected').waitFor();
  await button(page, 'Delete').tap();
  await expectOutline(page, ['c', '-d']);
});

test('dragging to a day in Upcoming changes the date', async () => {
  const ann = await person(server, 'Ann');
  await ann.add({ title: 'a', dueDate: dayFromNow(0), dueTime: '10:00' });
  const page = await open(ann.client, '#/upcoming');
  await row(page, 'a').waitFor();
  await drag(page, mouseOf(page), 'a', page.locator(`[data-row="${dayFromNow(2)}"]`));
  await expect.poll(() => ann.all()).toMatchObject([{ dueDate: dayFromNow(2), dueTime: '10:00:00' }]);
});

test('the keyboard drags by the handle, and nothing changes until the drop', async () => {
  const { ann, list, page } = await withInbox();
  await button(page, 'Drag a').focus();
  await press(page, 'Enter', 'ArrowDown', 'ArrowDown', 'Escape');
  await press(page, 'Enter', 'ArrowDown', 'ArrowRight');
  await page.getByText('First, as a subtask of b').waitFor({ state: 'attached' });
  await inspect(page, 'keyboard-drag');
  expect(await ann.outline()).toBe('a b c(d)');
  await press(page, 'Enter');
  await expectOutline(page, ['b', '-a', 'c', '-d']);
  await button(page, 'Drag c').focus();
  await press(page, ' ', 'm');
  await page.getByRole('menuitem', { name: 'Inbox' }).and(page.locator(':focus')).waitFor();
  await press(page, 'ArrowDown', 'Enter');
  await expectStoredOutline(ann, 'c(d)', list.id);
  expect(await ann.outline()).toBe('b(a)');
});

test('shortcuts walk, move, nest, complete, delete and undo', async () => {
  const { ann, page } = await withInbox();
  await press(page, 'j', 'ArrowDown');
  await expectFocusOn(page, 'b');
  await press(page, 'Alt+ArrowDown');
  await expectOutline(page, ['a', 'c', '-d', 'b']);
  await expectFocusOn(page, 'b');
  await press(page, 'Alt+ArrowRight', 'Alt+ArrowUp');
  await expectOutline(page, ['a', 'c', '-b', '-d']);
  await expectFocusOn(page, 'b');
  await press(page, 'Alt+ArrowLeft', 'k', 'Delete');
  await expectOutline(page, ['a', 'c', 'b']);
  await expectFocusOn(page, 'b');
  await press(page, 'e');
  await expectStoredOutline(ann, 'a c b✓');
  await press(page, 'z', 'z', 'Control+z', 'z', 'z', 'z');
  await expectOutline(page, ['a', 'b', 'c', '-d']);
  await expectStoredOutline(ann, 'a b c(d)');

  await press(page, 'g', 'c');
  await page.getByRole('heading', { name: 'Logbook', exact: true }).waitFor();
  await press(page, 'n');
  await page.keyboard.type('jade egg\n');
  await expectOutline(page, ['a', 'b', 'c', '-d', 'jade egg']);
});

test('the palette runs commands, and finds lists and todos', async () => {
  const { ann, page } = await withInbox();
  await ann.add({ title: 'Zürich tickets' });
  const command = async (text, option) => {
    await page.locator('.scrim').waitFor({ state: 'detached' });
    await press(page, 'Control+k');
    await page.getByRole('combobox').pressSequentially(text);
    await page.getByRole('menuitem', { name: option }).and(page.locator('[data-focused]')).waitFor();
    await press(page, 'Enter');
  };
  await press(page, 'j');
  await command('prio', 'Set the priority');
  await page.getByRole('menuitem', { name: 'Medium' }).click();
  await expectStored(ann, 'priority', { a: 'MEDIUM', b: 'NONE', c: 'NONE', d: 'NONE', 'Zürich tickets': 'NONE' });
  await command('home', 'Home');
  await page.getByRole('heading', { name: 'Home' }).waitFor();
  await command('add a todo', 'Add a todo');
  await page.locator('#new-todo:focus').waitFor();
  await command('zurich', 'Zürich tickets');
  await page.getByRole('complementary', { name: 'Todo' }).waitFor();
});

test('a todo goes to another’s list only after a question, and only its owner can move it out', async () => {
  const { ann, page } = await withInbox();
  const ben = await person(server, 'Ben');
  const bens = await ben.list('Work');
  await share(ben, bens.id, ann);
  await page.getByRole('link', { name: 'Work' }).waitFor();
  const moveToWork = async () => {
    await row(page, 'a').locator('.todo-body').focus();
    await press(page, 'm');
    await page.getByRole('menuitem', { name: 'Inbox' }).and(page.locator(':focus')).waitFor();
    await press(page, 'ArrowDown', 'ArrowDown', 'Enter');
    await page.getByRole('heading', { name: 'Give “a” to Ben?' }).waitFor();
  };
  await moveToWork();
  await button(page, 'Cancel').and(page.locator(':focus')).press('Enter');
  await page.locator('.scrim').waitFor({ state: 'detached' });
  expect(await ben.outline(bens.id)).toBe('');
  await moveToWork();
  await button(page, 'Move').click();
  await expectStoredOutline(ben, 'a', bens.id);

  await page.getByRole('link', { name: 'Work' }).click();
  await expectOutline(page, ['a']);
  await drag(page, mouseOf(page), 'a', page.getByRole('link', { name: 'Inbox' }));
  await page.getByText('Only the owner of “Work” can move todos out of it.').waitFor();
  await expectOutline(page, ['a']);
});
