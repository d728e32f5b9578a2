import { describe, expect, test } from 'vitest';
import { share } from '../support/sharing.ts';
import { addTodo, button, expectOutline, go, outline, PHONE, row, useApp } from './app.ts';
import { dayFromNow, expectStored, expectStoredOutline, person, stored } from './household.ts';

const { server, open } = useApp();

const tick = (page, title) => page.getByRole('checkbox', { name: `Complete ${title}`, exact: true });
const undo = (page) => page.getByRole('button', { name: /^Undo: / }).click();
const choose = (page, name) => page.getByRole('menuitem', { name }).click();

async function withTodos(inputs, hash = '#/inbox', options = {}) {
  const ann = await person(server, 'Ann');
  const todos = await ann.addMany(inputs.map((input) => (input.title ? input : { title: input })));
  const page = await open(ann.client, hash, options);
  await page.locator('.todo-row').first().waitFor();
  return { ann, page, todos };
}

describe('adding', () => {
  test('a todo takes what its view implies, and what the chips say', async () => {
    const ann = await person(server, 'Ann');
    const list = await ann.list('Home');
    const page = await open(ann.client, '#/today', PHONE);
    await addTodo(page, 'today');
    await go(page, '#/tag/garden');
    await page.getByRole('heading', { name: 'garden' }).waitFor();
    await addTodo(page, 'tagged');
    await page.getByRole('link', { name: 'Inbox' }).tap();
    await page.getByRole('textbox', { name: 'Add a todo' }).fill('chosen');
    await button(page, 'Date').tap();
    await page.getByRole('button', { name: 'Tomorrow' }).tap();
    await button(page, 'Priority').tap();
    await choose(page, 'High');
    await button(page, 'Inbox').tap();
    await choose(page, 'Home');
    await button(page, 'Add').tap();
    await page.getByText('Added to Home').waitFor();
    await expect
      .poll(() => ann.all())
      .toMatchObject([
        { title: 'today', dueDate: dayFromNow(0), listId: null },
        { title: 'tagged', tags: ['garden'], dueDate: null },
        { title: 'chosen', dueDate: dayFromNow(1), priority: 'HIGH', listId: list.id },
      ]);
  });

  test('a title that is too long is neither cut nor lost, and markup stays text', async () => {
    const { ann, page } = await withTodos(['a']);
    const box = page.getByRole('textbox', { name: 'Add a todo' });
    await addTodo(page, 'x'.repeat(203));
    await page.getByText('3 characters too long').waitFor();
    await page.reload();
    await expect.poll(() => box.inputValue()).toHaveLength(203);
    await addTodo(page, '😀'.repeat(200));
    await addTodo(page, '<img src=x onerror=alert(1)>');
    await expectOutline(page, ['a', '😀'.repeat(200), '<img src=x onerror=alert(1)>']);
    await expectStoredOutline(ann, `a ${'😀'.repeat(200)} <img src=x onerror=alert(1)>`);
  });

  test('each list has its own draft, which becomes a notice if the list goes', async () => {
    const { ann, page } = await withTodos(['a']);
    const list = await ann.list('Home');
    const box = page.getByRole('textbox', { name: 'Add a todo' });
    await box.fill('private');
    await page.getByRole('link', { name: 'Home' }).click();
    await page.getByRole('heading', { name: 'Home' }).waitFor();
    await expect.poll(() => box.inputValue()).toBe('');
    await box.fill('for everyone');
    await ann.call('deleteList', { id: list.id });
    await expect.poll(() => page.locator('.notices blockquote').textContent()).toBe('for everyone');
    await page.getByRole('link', { name: 'Inbox' }).click();
    await expect.poll(() => box.inputValue()).toBe('private');
  });

  test('the year 26 is refused, and so is half a date', async () => {
    const { ann, page } = await withTodos([{ title: 'a', dueDate: '2030-05-05' }]);
    await row(page, 'a').locator('.todo-body').focus();
    await page.keyboard.press('d');
    await page.getByLabel('Date', { exact: true }).fill('0026-03-04');
    await button(page, 'Save').click();
    await page.getByText('That is the year 26.').waitFor();
    await page.getByLabel('Date', { exact: true }).press('Backspace');
    await button(page, 'Save').click();
    await page.getByText('Enter a whole date').waitFor();
    await page.getByLabel('Date', { exact: true }).fill('2031-03-04');
    await page.getByLabel('Time').fill('09:30');
    await button(page, 'Save').click();
    await expect.poll(() => ann.all()).toMatchObject([{ dueDate: '2031-03-04', dueTime: '09:30:00', version: 2 }]);
  });
});

describe('ticking', () => {
  test('a double click ticks one todo, which then folds away', async () => {
    const { ann, page } = await withTodos(['a', 'b', 'c']);
    await tick(page, 'a').dblclick({ delay: 60 });
    await expectOutline(page, ['b', 'c']);
    await expectStoredOutline(ann, 'a✓ b c');
    await button(page, '1 completed').click();
    await expectOutline(page, ['b', 'c', 'a']);
    await tick(page, 'a').click();
    await expectOutline(page, ['a', 'b', 'c']);
    await expectStoredOutline(ann, 'a b c');
  });

  test('a row that someone else ticks stays for a moment, and the row that takes its place ignores a tap', async () => {
    const { ann, page, todos } = await withTodos(['a', 'b', 'c'], '#/inbox', PHONE);
    // The page itself notes what a tap would hit just as the rows move, since the test would be too slow for that.
    await tick(page, 'a').evaluate((box) => {
      const { x, y } = box.getBoundingClientRect();
      window.seen = [];
      new MutationObserver(() => {
        const hit = document.elementFromPoint(x + 20, y + 20);
        window.seen.push(
          `${hit.closest('.todo-row')?.querySelector('.todo-title').textContent} ${hit.closest('.todo-check')?.ariaChecked}`,
        );
      }).observe(box.closest('ul'), { subtree: true, childList: true, attributeFilter: ['aria-checked'] });
    });
    await ann.complete(todos[0]);
    await expectOutline(page, ['b', 'c']);
    expect([...new Set(await page.evaluate(() => window.seen))]).toEqual(['a true', 'b undefined']);
    await tick(page, 'b').tap();
    await expectStoredOutline(ann, 'a✓ b✓ c');
  });

  test('unticking a repeat says so if its next occurrence has been changed, and stays', async () => {
    const { ann, page } = await withTodos([
      { title: 'Bins', dueDate: dayFromNow(0), recurrence: { rule: 'FREQ=DAILY' } },
    ]);
    await tick(page, 'Bins').click();
    await expectStoredOutline(ann, 'Bins✓ Bins');
    await ann.edit((await ann.all())[1], { title: 'Glass' });
    await undo(page);
    await page.getByText('Reopened “Bins”. Its next occurrence has been changed').waitFor();
    await expectStoredOutline(ann, 'Bins Glass');
  });

  test('the toast stays clear of the add box, and goes when a sheet opens', async () => {
    const { page } = await withTodos(['a', 'b'], '#/inbox', PHONE);
    await page.getByRole('textbox', { name: 'Add a todo' }).fill('x'.repeat(201));
    await tick(page, 'a').tap();
    const toast = await page.locator('.toast').boundingBox();
    expect(toast.y + toast.height).toBeLessThan((await page.locator('.add-box').boundingBox()).y);
    await button(page, 'Priority').tap();
    await page.getByRole('menuitem', { name: 'High' }).waitFor();
    await expect.poll(() => page.locator('.toast').count()).toBe(0);
  });

  test('unticking a parent gives its subtasks their states back', async () => {
    const ann = await person(server, 'Ann');
    const { done, begun } = await ann.tree({ parent: { done: {}, begun: {}, open: {} } });
    await ann.complete(done);
    await ann.edit(begun, { status: 'IN_PROGRESS' });
    const before = await stored(ann, 'status');
    const page = await open(ann.client, '#/inbox');
    await tick(page, 'parent').click();
    await expectStoredOutline(ann, 'parent✓(done✓ begun✓ open✓)');
    await page.reload();
    await button(page, '4 completed').click();
    await tick(page, 'parent').click();
    await expectStored(ann, 'status', before);

    await undo(page);
    await expectStoredOutline(ann, 'parent✓(done✓ begun✓ open✓)');
    await page.reload();
    await button(page, '4 completed').click();
    await tick(page, 'parent').click();
    await expectStoredOutline(ann, 'parent(done✓ begun open)');
  });

  test('a repeat is followed by its next occurrence, which an undo takes back', async () => {
    const { ann, page } = await withTodos([
      { title: 'Bins', dueDate: dayFromNow(0), recurrence: { rule: 'FREQ=DAILY' } },
    ]);
    await tick(page, 'Bins').click();
    await row(page, 'Bins').getByText('Tomorrow').waitFor();
    await undo(page);
    await expect
      .poll(() => ann.all())
      .toMatchObject([{ status: 'PENDING', dueDate: dayFromNow(0), recurrence: { rule: 'FREQ=DAILY' } }]);
    await expectOutline(page, ['Bins']);
  });
});

test('a new date for a repeat asks whether it is for this one or for all', async () => {
  const weekly = { dueDate: '2030-04-01', recurrence: { rule: 'FREQ=WEEKLY;BYDAY=MO' } };
  const { ann, page, todos } = await withTodos([
    { title: 'one', ...weekly },
    { title: 'all', ...weekly },
    { title: 'cancelled', ...weekly },
  ]);
  for (const [title, answer] of [
    ['cancelled', 'Cancel'],
    ['one', 'Only this one'],
    ['all', 'This and all later ones'],
  ]) {
    await row(page, title).hover();
    await button(page, `More for ${title}`).click();
    await choose(page, 'Set the date');
    await page.getByLabel('Date', { exact: true }).fill('2030-04-02');
    await button(page, 'Save').click();
    await button(page, answer).click();
  }
  await expectStored(ann, 'dueDate', { one: '2030-04-02', all: '2030-04-02', cancelled: '2030-04-01' });
  expect((await ann.complete(todos[0])).nextOccurrence.dueDate).toBe('2030-04-08');
  expect((await ann.complete(todos[1])).nextOccurrence.dueDate).toBe('2030-04-09');
});

test('many todos are edited together, and every step can be undone', async () => {
  const { ann, page } = await withTodos(['a', { title: 'b', priority: 'LOW', tags: ['old'] }, 'c', 'd']);
  const list = await ann.list('Home');
  const fields = 'title status priority tags dueDate assigneeId listId';
  const state = () => ann.client.allTodos({ fields });
  const before = await state();
  await row(page, 'a').click({ modifiers: ['Control'] });
  await row(page, 'c').click({ modifiers: ['Shift'] });
  await page.getByText('3 selected').waitFor();
  await button(page, 'Priority').click();
  await choose(page, 'High');
  await button(page, 'Tag').click();
  await page.getByRole('combobox').fill('New');
  await choose(page, 'Make the tag “new”');
  await button(page, 'Date').click();
  await page.getByRole('button', { name: 'Tomorrow' }).click();
  await button(page, 'Assign').click();
  await choose(page, 'Ann (you)');
  await button(page, 'Move').click();
  await choose(page, 'Home');
  await expectOutline(page, ['d']);
  await expectStoredOutline(ann, 'a b c', list.id);
  const common = { priority: 'HIGH', dueDate: dayFromNow(1), assigneeId: ann.client.user.id };
  expect(await ann.all({ listId: list.id })).toMatchObject(
    [['new'], ['old', 'new'], ['new']].map((tags) => ({ ...common, tags })),
  );

  await page.getByRole('link', { name: 'Home' }).click();
  await row(page, 'a').waitFor();
  await page.keyboard.press('Control+a');
  await button(page, 'Done').click();
  await expectStoredOutline(ann, 'a✓ b✓ c✓', list.id);
  for (let step = 0; step < 6; step++) await undo(page);
  await expect.poll(state).toEqual(before);
  await expectStoredOutline(ann, 'a b c d');
  await expect.poll(() => page.getByRole('button', { name: /^Undo: / }).count()).toBe(0);
});

test('an undo that takes away a todo or a comment can be redone', async () => {
  const { ann, page } = await withTodos(['a']);
  const expectComments = (count) =>
    expectStored(ann, 'comments { totalCount }', { a: { totalCount: 0 }, b: { totalCount: count } });
  await addTodo(page, 'b');
  await row(page, 'b').click();
  await page.getByRole('textbox', { name: 'Add a comment' }).fill('A long thought');
  await button(page, 'Send').click();
  await expectComments(1);
  await undo(page);
  await undo(page);
  await expectStoredOutline(ann, 'a');
  await button(page, 'Redo').click();
  await expectComments(0);
  await page.keyboard.press('Shift+Z');
  await expectComments(1);
  await page.getByText('A long thought').waitFor();
});

test('notes that replace what another device saved meanwhile leave that text in a notice', async () => {
  const { ann, page, todos } = await withTodos(['a']);
  await row(page, 'a').click();
  await page.getByRole('textbox', { name: 'Notes' }).fill('mine');
  await ann.edit(todos[0], { description: 'theirs' });
  await row(page, 'a').getByRole('img', { name: 'Has notes' }).waitFor();
  await button(page, 'Close the todo').click();
  await expect.poll(() => page.locator('.notices blockquote').textContent()).toBe('theirs');
  await expectStored(ann, 'description', { a: 'mine' });
});

test('Back closes an open todo, and a closed one leaves no step behind', async () => {
  const { page } = await withTodos(['a'], '#/search/a', PHONE);
  await page.getByRole('link', { name: 'Inbox' }).tap();
  await row(page, 'a').tap();
  await page.getByRole('dialog').waitFor();
  await page.goBack();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  await row(page, 'a').tap();
  await button(page, 'Close the todo').tap();
  await page.waitForFunction(() => navigation.canGoForward);
  await page.goBack();
  await page.getByRole('heading', { name: 'Search' }).waitFor();
  await expect.poll(() => page.url()).toMatch(/#\/search\/a$/);
});

test('search folds as the server does, and covers notes, tags, lists and completed todos', async () => {
  const titles = ['Crème brûlée', 'Maße nehmen', 'Ann’s bike', 'ΟΔΟΣ'];
  const { ann, page } = await withTodos([
    ...titles,
    { title: 'Noted', description: 'about creme' },
    { title: 'Done creme', status: 'COMPLETED' },
    { title: 'Tagged', tags: ['garden'] },
  ]);
  await ann.list('Garden shed');
  await page.keyboard.press('/');
  const field = page.getByRole('searchbox');
  for (const search of ['CREME', 'masse', "ann's", 'οδος', 'brulee creme', 'a&b?c#d/%']) {
    await field.fill(search);
    const expected = (await ann.all({ search })).map(({ title }) => title);
    await expectOutline(page, expected);
    await expect.poll(() => field.inputValue()).toBe(search);
  }
  await field.fill('#garden');
  await expectOutline(page, ['Tagged']);
  await field.fill('garden');
  await expectOutline(page, ['Tagged']);
  await page.getByRole('main').getByRole('link', { name: 'Garden shed' }).waitFor();
});

describe('lists and the trash', () => {
  test('a list is made, renamed, coloured, deleted and restored', async () => {
    const ann = await person(server, 'Ann');
    const lists = async () => (await ann.client.data('{ lists { name color } }')).lists;
    const page = await open(ann.client, '#/browse', PHONE);
    await button(page, 'New list').tap();
    await page.getByLabel('Name').fill('Gardn');
    await button(page, 'Create list').tap();
    await page.getByRole('heading', { name: 'Gardn' }).waitFor();
    await addTodo(page, 'Roses');
    await button(page, 'View options').tap();
    await choose(page, 'Rename or colour');
    await page.getByLabel('Name').fill('Garden');
    await page.getByRole('radio', { name: 'Green' }).check();
    await button(page, 'Save').tap();
    await expect.poll(lists).toEqual([{ name: 'Garden', color: '#30a46c' }]);

    await button(page, 'View options').tap();
    await choose(page, 'Delete list');
    await button(page.getByRole('alertdialog'), 'Delete list').tap();
    await expect.poll(lists).toEqual([]);
    await page.reload();
    await go(page, '#/trash');
    await button(page, 'Restore Garden').waitFor();
    await expect.poll(() => page.getByRole('button', { name: /^Restore/ }).count()).toBe(1);
    await button(page, 'Restore Garden').tap();
    await page.getByText('The trash is empty').waitFor();
    await page.getByRole('link', { name: 'Browse' }).tap();
    await page.getByRole('link', { name: 'Garden' }).tap();
    await expectOutline(page, ['Roses']);
    expect(await lists()).toEqual([{ name: 'Garden', color: '#30a46c' }]);
  });

  test('undoing the making of a list asks first, as it may have been shared since', async () => {
    const [ann, ben] = [await person(server, 'Ann'), await person(server, 'Ben')];
    const lists = async () => (await ann.client.data('{ lists { id } }')).lists;
    const page = await open(ann.client);
    await button(page, 'New list').click();
    await page.getByLabel('Name').fill('Home');
    await button(page, 'Create list').click();
    await expect.poll(lists).toHaveLength(1);
    await share(ann, (await lists())[0].id, ben);
    await page.getByText('Shared with Ben').waitFor();
    await undo(page);
    await page.getByRole('heading', { name: 'Delete “Home” for everyone?' }).waitFor();
    await button(page, 'Cancel').click();
    await addTodo(page, 'a');
    await expectStoredOutline(ben, 'a', (await lists())[0].id);
  });

  test('a todo comes back from the trash with its subtasks, and emptying asks first', async () => {
    const ann = await person(server, 'Ann');
    const { a, c } = await ann.tree({ a: { b: {} }, c: {} });
    await ann.trash(c);
    await ann.trash(a);
    const page = await open(ann.client, '#/trash');
    await page.getByText('Inbox · 1 subtask · Today').waitFor();
    await button(page, 'Restore a').dblclick({ delay: 60 });
    await expectStoredOutline(ann, 'a(b)');
    await button(page, 'Empty').click();
    await button(page, 'Cancel').click();
    expect(await ann.all({ trashed: true })).toMatchObject([{ title: 'c' }]);
    await button(page, 'Empty').click();
    await button(page, 'Erase for good').click();
    await page.getByText('The trash is empty').waitFor();
    expect(await ann.all({ trashed: true })).toEqual([]);
    expect(await ann.outline()).toBe('a(b)');
  });

  test('a viewer can change nothing, and deleting a shared list asks first', async () => {
    const [ann, ben] = [await person(server, 'Ann'), await person(server, 'Ben')];
    const list = await ann.list('Home');
    await ann.add({ title: 'a', listId: list.id });
    await share(ann, list.id, ben, 'VIEWER');
    const viewer = await open(ben.client, `#/list/${list.id}`);
    await viewer.getByText('Ann’s list, which you can read').waitFor();
    await expect.poll(() => tick(viewer, 'a').isDisabled()).toBe(true);
    await expect.poll(() => viewer.getByRole('textbox').count()).toBe(0);
    await viewer.keyboard.press('j');
    await viewer.keyboard.press('Delete');
    await viewer.getByText('You can read this list, but not change it.').waitFor();

    const owner = await open(ann.client, `#/list/${list.id}`);
    await button(owner, 'View options').click();
    await choose(owner, 'Delete list');
    await button(owner.getByRole('alertdialog'), 'Delete list').click();
    await viewer.getByText('This list is gone').waitFor();
    await button(owner, 'Undo').click();
    await expectOutline(viewer, ['a']);
  });
});

test('a long list draws only the rows in view, and shows a todo that is added at its end', async () => {
  const { page } = await withTodos(Array.from({ length: 500 }, (_, index) => `todo ${index}`));
  expect((await outline(page)).length).toBeLessThan(40);
  await addTodo(page, 'the last');
  await expect.poll(async () => (await row(page, 'the last').boundingBox())?.y).toBeLessThan(720);
  expect((await outline(page)).length).toBeLessThan(40);
});
