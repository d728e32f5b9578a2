import { expect, test } from 'vitest';
import { share } from '../support/sharing.ts';
import { button, expectOutline, go, inspect, row, SIZES, useApp } from './app.ts';
import { drag, mouseOf } from './gestures.ts';
import { dayFromNow, expectStored, person } from './household.ts';
import { chooseOption } from './sectioned-list.ts';

const { server, open } = useApp();

test.each(SIZES)('each view remembers its order on a %s', async (_name, size) => {
  const ann = await person(server, 'Ann');
  await ann.addMany([
    { title: 'b', tags: ['x'] },
    { title: 'c', tags: ['x'], priority: 'HIGH' },
    { title: 'a', tags: ['x'], dueDate: dayFromNow(2) },
  ]);
  const page = await open(ann.client, '#/inbox', size);
  await expectOutline(page, ['b', 'c', 'a']);
  await chooseOption(page, 'Priority');
  await expectOutline(page, ['c', 'a', 'b']);
  await chooseOption(page, 'Reversed');
  await page.getByText('By priority, reversed').waitFor();
  await button(page, 'View options').click();
  await page.getByRole('menuitemradio', { name: 'Priority', checked: true }).waitFor();
  await inspect(page, 'view-options');
  await page.keyboard.press('Escape');
  await page.locator('.popover').waitFor({ state: 'detached' });
  await go(page, '#/tag/x');
  await expectOutline(page, ['a', 'c', 'b']);
  await go(page, '#/inbox');
  await page.reload();
  await expectOutline(page, ['b', 'a', 'c']);
});

test('a todo that starts later is folded away, and comes back at midnight', async () => {
  const ann = await person(server, 'Ann');
  const [, later] = await ann.addMany([{ title: 'now' }, { title: 'later', startDate: '2031-03-05' }]);
  await ann.add({ title: 'part', parentId: later.id });
  const page = await open(ann.client, '#/inbox', { now: '2031-03-04T23:00:00Z' });
  await expectOutline(page, ['now']);
  await button(page, 'Starts later (1)').click();
  await row(page, 'later').getByText('Starts tomorrow').waitFor();
  await inspect(page, 'starts-later');
  await button(page, 'Starts later (1)').click();
  await expectOutline(page, ['now']);
  await page.clock.fastForward('01:01:00');
  await expectOutline(page, ['now', 'later', '-part']);
  await go(page, '#/today');
  await expectOutline(page, ['later']);
});

test('dragging a todo with no due day in Upcoming changes its start', async () => {
  const ann = await person(server, 'Ann');
  await ann.add({ title: 'a', startDate: dayFromNow(2) });
  const page = await open(ann.client, '#/upcoming');
  await row(page, 'a').waitFor();
  const startDate = dayFromNow(4);
  await drag(page, mouseOf(page), 'a', page.locator(`[data-row="${startDate}"]`));
  await expectStored(ann, 'startDate', { a: startDate });
  await expectStored(ann, 'dueDate', { a: null });
});

test.each(SIZES)('the logbook says when, where and by whom on a %s, and narrows to a list', async (_name, size) => {
  const [ann, ben] = [await person(server, 'Ann'), await person(server, 'Ben')];
  const { id: listId } = await ann.list('Home');
  await share(ann, listId, ben);
  const [bins, gate, call] = await ann.addMany([
    { title: 'Bins', listId },
    { title: 'Gate', listId },
    { title: 'Call' },
  ]);
  await ben.call('completeTodo', { id: bins.id });
  await ann.complete(gate);
  const { completedAt } = await ann.complete(call);
  const page = await open(ann.client, '#/completed', size);
  await page.getByRole('heading', { name: 'Logbook' }).waitFor();
  await expectOutline(page, ['Call', 'Gate', 'Bins']);
  await expect
    .poll(() => row(page, 'Call').locator('.todo-facts').textContent())
    .toBe(`${completedAt.slice(11, 16)}Inbox`);
  await row(page, 'Bins').getByText('by Ben').waitFor();
  await inspect(page, 'logbook');
  await button(page, 'All lists').click();
  await page.getByRole('menuitem', { name: 'Inbox' }).click();
  await expectOutline(page, ['Call']);
  await page.locator('.heading-row').getByText('1 todo').waitFor();
});
