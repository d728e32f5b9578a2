import { expect, test } from 'vitest';
import { comment, removal, share } from '../support/sharing.ts';
import { button, go, inspect, PHONE, row, SIZES, useApp } from './app.ts';
import { dayFromNow, person } from './household.ts';

const { server, open } = useApp();

async function sharedTodo(role) {
  const [ann, ben] = [await person(server, 'Ann Okafor'), await person(server, 'Ben Lund')];
  const listId = (await ann.list('Shopping')).id;
  await share(ann, listId, ben, role);
  return { ann, ben, listId, todo: await ann.add({ title: 'Milk', listId }) };
}

const change = (planner, { id }, input) => planner.call('updateTodo', { id, input });
const panelOf = ({ listId, id }) => `#/list/${listId}?todo=${id}`;
const expectTexts = (locator, wanted) =>
  expect.poll(() => locator.allTextContents(), { timeout: 20_000 }).toEqual(wanted);
const timeline = (page) => page.locator('.event-line > span, .event-fold, .comment .markdown');
const activity = (page) => page.locator('.activity-sentence');

test.each(SIZES)('a todo’s history stands among its comments, with a long run folded, on a %s', async (_, size) => {
  const { ann, ben, todo } = await sharedTodo();
  await change(ben, todo, { dueDate: dayFromNow(1), dueTime: '18:00', remindBefore: 30 });
  await comment(ben, todo, 'Oat or soy?');
  const changes = [
    { title: 'Oat milk' },
    { tags: ['<b>'] },
    { priority: 'HIGH' },
    { dueDate: '2099-03-03' },
    { assigneeId: ben.client.user.id },
  ];
  for (const input of changes) await change(ann, todo, input);
  await comment(ann, todo, 'Oat, please.');
  const page = await open(ben.client, panelOf(todo), size);
  await page.getByText('Oat, please.').waitFor();
  await change(ann, todo, { status: 'COMPLETED' });
  await expectTexts(timeline(page), [
    'Ann Okafor added it',
    'You set the due date to tomorrow at 18:00 and set the reminder to 30 minutes before',
    'Oat or soy?',
    '3 more changes',
    'Ann Okafor moved the due date from tomorrow to 3 Mar 2099',
    'Ann Okafor assigned it to you',
    'Oat, please.',
    'Ann Okafor completed it',
  ]);
  await page.locator('.todo-fields').getByText('Completed by Ann Okafor').waitFor();
  await page.getByRole('textbox', { name: 'Add a comment' }).scrollIntoViewIfNeeded();
  await inspect(page, 'history');
  await button(page, '3 more changes').click();
  await page.getByText('Ann Okafor added the tag “<b>”').waitFor();
});

test('history tells a move once, keeps a former member’s name, and is read offline', async () => {
  const { ann, ben, listId, todo } = await sharedTodo();
  await change(ben, todo, { status: 'IN_PROGRESS' });
  await ann.client.data(removal(listId, ben));
  await ann.call('moveTodo', { id: todo.id, input: { listId: null, parentId: null } });
  const page = await open(ann.client, `#/inbox?todo=${todo.id}`);
  const lines = ['You added it', 'Ben Lund started it', 'You moved it from “Shopping” to the inbox'];
  await expectTexts(timeline(page), lines);
  await button(page, 'Close the todo').click();
  await page.context().setOffline(true);
  await page.locator('.todo-body').click();
  await page.getByText('Other changes appear when the server can be reached.').waitFor();
  await expectTexts(timeline(page), lines);
});

test('a shared list says who completed a todo, at once for the user’s own tick offline', async () => {
  const { ann, ben, listId, todo } = await sharedTodo();
  await ben.add({ title: 'Tea', listId });
  await change(ben, todo, { status: 'COMPLETED' });
  const page = await open(ann.client, `#/list/${listId}`, PHONE);
  await button(page, '1 completed').click();
  await page.context().setOffline(true);
  const { height } = await row(page, 'Tea').boundingBox();
  await page.getByRole('checkbox', { name: 'Complete Tea' }).click();
  await expectTexts(row(page, 'Tea').locator('.todo-completer'), ['Completed by you']);
  await expectTexts(row(page, 'Milk').locator('.todo-completer'), ['Completed by Ben Lund']);
  expect((await row(page, 'Tea').boundingBox()).height).toBe(height);
  await inspect(page, 'completed-by');
  await row(page, 'Tea').locator('.todo-body').click();
  await page.locator('.todo-fields').getByText('Completed by you').waitFor();
  await expectTexts(timeline(page), ['Ben Lund added it']);
  await page.context().setOffline(false);
  await expectTexts(timeline(page), ['Ben Lund added it', 'You completed it']);
});

test.each(SIZES)('a viewer follows a list’s activity live, and opens a todo from it, on a %s', async (_, size) => {
  const { ann, ben, listId, todo } = await sharedTodo('VIEWER');
  const page = await open(ben.client, `#/list/${listId}`, size);
  await button(page, 'View options').click();
  await page.getByRole('menuitem', { name: 'Activity' }).click();
  await expectTexts(activity(page), ['Ann Okafor added Milk', 'You joined the list']);
  await ann.trash(await ann.add({ title: 'Crisps', listId }));
  await change(ann, todo, { dueDate: dayFromNow(1), tags: ['market'] });
  await comment(ann, todo, 'Two litres');
  await ann.call('updateList', { id: listId, input: { name: 'Food' } });
  await expectTexts(activity(page), [
    'Ann Okafor renamed the list from “Shopping” to “Food”',
    'Ann Okafor commented on Milk',
    'Ann Okafor set the due date of Milk to tomorrow and added the tag “market”',
    'Ann Okafor deleted Crisps',
    'Ann Okafor added Crisps',
    'Ann Okafor added Milk',
    'You joined the list',
  ]);
  await inspect(page, 'activity');
  await expect.poll(() => page.getByRole('button', { name: /Crisps/ }).count()).toBe(0);
  await page.getByRole('button', { name: /commented on Milk/ }).click();
  await page.getByText('Two litres').waitFor();
  await button(page, 'Close the todo').click();
  await ann.client.data(removal(listId, ben));
  await page.getByText('This list is gone').waitFor();
});

test('older events come on request, and activity that was seen is read offline', async () => {
  const { ann, listId, todo } = await sharedTodo();
  const other = await ann.list('Other');
  for (let number = 1; number <= 51; number++) await change(ann, todo, { title: `Milk ${number}` });
  const page = await open(ann.client, panelOf(todo));
  await button(page, '48 more changes').waitFor();
  await button(page, 'Show earlier').click();
  await button(page, '49 more changes').waitFor();

  await go(page, '#/today');
  await page.keyboard.press('Control+k');
  await page.getByText('Activity of a list').click();
  await page.getByRole('dialog', { name: 'Activity in' }).getByText('Shopping').click();
  await expect.poll(() => activity(page).count()).toBe(50);
  await button(page, 'Show earlier').click();
  await page.getByText('You made the list').waitFor();
  await expect.poll(() => button(page, 'Show earlier').count()).toBe(0);

  await page.context().setOffline(true);
  await go(page, `#/activity/${other.id}`);
  await page.getByText('This list’s activity appears when you are online again.').waitFor();
  await inspect(page, 'activity-unreachable');
  await go(page, `#/activity/${listId}`);
  await page.getByText('as you last saw it').waitFor();
  await page.getByText('You made the list').waitFor();
  await inspect(page, 'activity-offline');
});

test('a list with no events says so, until something happens in it', async () => {
  const ann = await person(server, 'Ann Okafor');
  const listId = (await ann.list('Shopping')).id;
  // So it is for a list whose events have all passed HISTORY_DAYS.
  await server.database.sql('delete from events where actor_id = $1', [ann.client.user.id]);
  const page = await open(ann.client, `#/activity/${listId}`);
  await page.getByText('No activity yet').waitFor();
  await inspect(page, 'activity-empty');
  await ann.add({ title: 'Milk', listId });
  await expectTexts(activity(page), ['You added Milk']);
  await expect.poll(() => page.getByText('No activity yet').count()).toBe(0);
});
