import { expect, test } from 'vitest';
import { share } from '../support/sharing.ts';
import { addTodo, button, expectOutline, go, inspect, PHONE, row, useApp } from './app.ts';
import { fingerOf, mouseOf, pointIn } from './gestures.ts';
import { expectStored, person } from './household.ts';

const { server, open } = useApp();

// A Thursday. It is far ahead, so that the server's real clock never passes the todos' days.
const now = '2094-04-08T10:00:00Z';

const cell = (page, day) => page.locator(`td[data-day="2094-${day}"]`);
const chip = (page, day, title) => cell(page, day).locator('.entry-chip', { hasText: title });
const heading = (page, name) => page.getByRole('heading', { name }).waitFor();

async function planned(hash = '#/calendar', options = {}) {
  const [ann, ben] = [await person(server, 'Ann'), await person(server, 'Ben')];
  const home = await ann.call('createList', { input: { name: 'Home', color: '#30a46c' } });
  const club = await ben.call('createList', { input: { name: 'Club', color: '#f0802b' } });
  const old = await ann.list('Old');
  await share(ben, club.id, ann, 'VIEWER');
  await ben.add({ title: 'Match', listId: club.id, dueDate: '2094-04-17' });
  await ann.addMany([
    { title: 'Dentist', dueDate: '2094-04-08', dueTime: '14:30', remindBefore: 30 },
    { title: 'Bins', listId: home.id, dueDate: '2094-04-09', recurrence: { rule: 'FREQ=WEEKLY' } },
    { title: 'Sow the beans along the south fence', listId: home.id, startDate: '2094-04-20' },
    { title: 'Archived', listId: old.id, dueDate: '2094-04-08' },
    { title: 'Finished', dueDate: '2094-04-08', status: 'COMPLETED' },
    ...Array.from({ length: 60 }, (_, index) => ({ title: `Box ${index}`, dueDate: '2094-04-28' })),
  ]);
  await ann.client.data('mutation ($id: ID!) { archiveList(id: $id, archived: true) { id } }', { id: old.id });
  const page = await open(ann.client, hash, { now, ...options });
  await button(page, 'Friday 16 April, 1 later occurrence').waitFor();
  return { ann, page };
}

async function drag(page, pointer, source, target) {
  await pointer.press(await pointIn(source));
  await page.locator('.drag-card').waitFor();
  await pointer.move(await pointIn(target));
  await target.and(page.locator('[data-over=true]')).waitFor();
  await pointer.release();
  await page.locator('.drag-card').waitFor({ state: 'detached' });
  // The drag library swallows every click for a moment after a drop.
  await page.waitForFunction(() => {
    const probe = new Event('click', { cancelable: true });
    document.head.addEventListener('click', (event) => event.preventDefault(), { once: true });
    return !document.head.dispatchEvent(probe);
  });
}

async function expectTodo(ann, title, fields) {
  const find = async () =>
    (await ann.client.allTodos({ fields: `title ${Object.keys(fields)}` })).find((todo) => todo.title === title);
  await expect.poll(find, { timeout: 20_000 }).toEqual({ title, ...fields });
}

test('the month and the week show open todos and later occurrences, and a day opens to all of its todos', async () => {
  const { ann, page } = await planned();
  await heading(page, 'April 2094');
  await expect.poll(() => page.getByRole('columnheader').first().textContent()).toBe('Mon');
  await expect.poll(() => cell(page, '04-08').locator('.entry-chip').allTextContents()).toEqual(['Dentist 14:30']);
  await button(cell(page, '04-20'), 'Sow the beans along the south fence, Home, starts').waitFor();
  await cell(page, '04-28')
    .getByText(/^5\d more$/)
    .waitFor();
  await inspect(page, 'calendar-month');

  await button(cell(page, '04-23'), 'Bins, Home, later occurrence').click();
  await page.getByRole('complementary', { name: 'Todo' }).getByText('Every week').waitFor();
  await inspect(page, 'calendar-todo');
  await button(page, 'Close the todo').click();

  await button(page, 'Wednesday 28 April, 60 todos').click();
  await row(page, 'Box 0').getByRole('checkbox').click();
  await button(page, 'Wednesday 28 April, 59 todos').waitFor();
  expect(await page.locator('.todo-row').count()).toBeLessThan(30);
  await inspect(page, 'calendar-day');
  await button(page, 'Add on Wednesday 28 April').click();
  await page.keyboard.type('Tape\n');
  await row(page, 'Tape').waitFor();
  await expectTodo(ann, 'Tape', { dueDate: '2094-04-28' });
  await expectTodo(ann, 'Box 0', { status: 'COMPLETED' });
  await button(page, 'Close the day').click();

  await button(page, 'Week').click();
  await button(page, 'Previous week').click();
  await expect.poll(() => page.url()).toMatch(/#\/calendar\/week-2094-04-21$/);
  await page.reload();
  await chip(page, '04-23', 'Bins').waitFor();
  await expect.poll(() => page.locator('.day-cell').count()).toBe(7);
  await inspect(page, 'calendar-week');
  await button(page, 'Today').click();
  await chip(page, '04-08', 'Dentist').waitFor();
});

test('dragging changes the day and keeps the rest, but not for a later occurrence or a list that is only read', async () => {
  const { ann, page } = await planned();
  const mouse = mouseOf(page);
  for (const fixed of [chip(page, '04-16', 'Bins'), chip(page, '04-17', 'Match')]) {
    await mouse.press(await pointIn(fixed));
    await mouse.move(await pointIn(cell(page, '04-13')));
    await expect.poll(() => page.locator('.drag-card').count()).toBe(0);
    await mouse.release();
  }

  await drag(page, mouse, chip(page, '04-08', 'Dentist'), cell(page, '04-13'));
  await expectTodo(ann, 'Dentist', {
    dueDate: '2094-04-13',
    dueTime: '14:30:00',
    remindAt: '2094-04-13T14:00:00.000Z',
  });
  await expect.poll(() => page.url()).toMatch(/#\/calendar$/);
  await button(page, 'Undo').click();
  await expectTodo(ann, 'Dentist', { dueDate: '2094-04-08' });

  await drag(page, mouse, chip(page, '04-20', 'Sow'), cell(page, '04-22'));
  await expectTodo(ann, 'Sow the beans along the south fence', { startDate: '2094-04-22', dueDate: null });

  await drag(page, mouse, chip(page, '04-09', 'Bins'), cell(page, '04-12'));
  await button(page, 'This and all later ones').click();
  await chip(page, '04-19', 'Bins').waitFor();
  await expectTodo(ann, 'Bins', { dueDate: '2094-04-12' });
  await expect.poll(() => chip(page, '04-16', 'Bins').count()).toBe(0);
});

test('a selection of a repeat and a start day moves as one step, or not at all if that is cancelled', async () => {
  const ann = await person(server, 'Ann');
  await ann.addMany([
    { title: 'Bins', dueDate: '2094-04-09', recurrence: { rule: 'FREQ=WEEKLY' } },
    { title: 'Sow', startDate: '2094-04-09' },
  ]);
  const page = await open(ann.client, '#/calendar', { now });
  await button(page, 'Friday 9 April, 2 todos').click();
  await row(page, 'Sow').waitFor();
  await page.keyboard.press('Control+a');
  await drag(page, mouseOf(page), row(page, 'Sow'), cell(page, '04-13'));
  await button(page.getByRole('alertdialog').or(page.getByRole('dialog')), 'Cancel').waitFor();
  await page.keyboard.press('Escape');
  await button(page, 'Friday 9 April, 2 todos').waitFor();

  await drag(page, mouseOf(page), row(page, 'Sow'), cell(page, '04-13'));
  await button(page, 'Only this one').click();
  await expectStored(ann, 'startDate', { Bins: null, Sow: '2094-04-13' });
  await expectStored(ann, 'dueDate', { Bins: '2094-04-13', Sow: null });
  await button(page.locator('.toasts'), 'Undo').click();
  await expectStored(ann, 'startDate', { Bins: null, Sow: '2094-04-09' });
  await expectStored(ann, 'dueDate', { Bins: '2094-04-09', Sow: null });
});

test('in a locale with months of its own, the heading names the month that the grid shows', async () => {
  const ann = await person(server, 'Ann');
  const page = await open(ann.client, '#/calendar', { now, locale: 'fa-IR' });
  expect(await page.getByRole('grid').getAttribute('aria-label')).toBe('آوریل ۲۰۹۴');
});

test('the keyboard goes from day to day and month to month, and moves a todo', async () => {
  const { ann, page } = await planned();
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const expectFocus = (name) => expect.poll(() => page.evaluate(() => document.activeElement.ariaLabel)).toBe(name);
  await button(page, 'Thursday 8 April, 1 todo').focus();
  await press('Tab', 'Alt+ArrowDown');
  await chip(page, '04-15', 'Dentist').and(page.locator(':focus')).waitFor();
  await press('Alt+ArrowLeft');
  await expectTodo(ann, 'Dentist', { dueDate: '2094-04-14' });
  await press('Enter');
  await page.locator('.detail:focus').waitFor();
  await press('Escape');
  await expectFocus('Dentist, 14:30, Inbox');
  await press('e');
  await expectFocus('Wednesday 14 April');
  await press('ArrowDown', 'ArrowDown', 'Enter', 'j', 'j', 'e');
  await expectTodo(ann, 'Box 1', { status: 'COMPLETED' });
  await press('Escape');
  await expectFocus('Wednesday 28 April, 59 todos');
  await press('ArrowDown');
  await heading(page, 'May 2094');
  await expectFocus('Wednesday 5 May');
  await press('PageDown');
  await expectFocus('Saturday 5 June');
  await press('Home', 'w');
  await heading(page, /^5.+11 Apr 2094$/);
  await press('g', 't');
  await heading(page, /^Today$/);
  await press('g', 'k');
  await heading(page, 'April 2094');
});

test('on a phone, the month is dots over the chosen day and the week is a list, and a finger drags in both', async () => {
  const { ann, page } = await planned('#/calendar', PHONE);
  await expectOutline(page, ['Dentist']);
  await expect.poll(() => page.locator('.entry-chip').count()).toBe(0);
  await inspect(page, 'calendar-month');
  const finger = await fingerOf(page);
  await drag(page, finger, row(page, 'Dentist'), cell(page, '04-16'));
  await button(page, 'Friday 16 April, 1 todo, 1 later occurrence').tap();
  await expectOutline(page, ['Dentist']);
  await button(page, 'Bins, Home, later occurrence').waitFor();
  await expect.poll(() => page.getByRole('checkbox').count()).toBe(1);

  await button(page, 'Week').tap();
  await expectOutline(page, ['Dentist', 'Match']);
  await inspect(page, 'calendar-week');
  await drag(page, finger, row(page, 'Dentist'), page.locator('.day-heading', { hasText: '14 April' }));
  await expectTodo(ann, 'Dentist', { dueDate: '2094-04-14', dueTime: '14:30:00' });
  await button(page, 'Add on Tuesday 13 April').tap();
  await addTodo(page, 'Floss');
  await expectTodo(ann, 'Floss', { dueDate: '2094-04-13' });
});

test('offline, a calendar that was never opened shows repeats years ahead, and keeps a move for later', async () => {
  const ann = await person(server, 'Ann');
  await ann.addMany([
    { title: 'Rent', dueDate: '2094-01-31', recurrence: { rule: 'FREQ=MONTHLY' } },
    { title: 'Dentist', dueDate: '2094-04-08' },
  ]);
  // Plain HTTP has no service worker, so the app itself must have fetched the code.
  let fetched;
  const prepare = (context) => {
    const files = [/calendar-screen.*js$/, /calendar-screen.*css$/, /later-days/, /series/];
    fetched = Promise.all(
      files.map((file) => context.waitForEvent('requestfinished', (request) => file.test(request.url()))),
    );
  };
  const page = await open(ann.client, '#/today', { now, plainHttp: true, locale: 'en-US', prepare });
  await expectOutline(page, ['Rent', 'Dentist']);
  await fetched;
  await page.context().setOffline(true);

  await go(page, '#/calendar/2120-02-01');
  await button(page.locator('td[data-day="2120-02-29"]'), 'Rent, Inbox, later occurrence').waitFor();
  await expect.poll(() => page.getByRole('columnheader').first().textContent()).toBe('Sun');
  await button(page, 'Today').click();
  await drag(page, mouseOf(page), chip(page, '04-08', 'Dentist'), cell(page, '04-15'));
  await chip(page, '04-15', 'Dentist').waitFor();
  await page.context().setOffline(false);
  await expectStored(ann, 'dueDate', { Rent: '2094-01-31', Dentist: '2094-04-15' });
});
