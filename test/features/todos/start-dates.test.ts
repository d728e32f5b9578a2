import { expect, test } from 'vitest';
import { Planner } from '../../support/planner.ts';
import { useServer } from '../../support/server.ts';

const server = useServer();
const WEEKLY = { startDate: '2127-01-05', dueDate: '2127-01-10', recurrence: { rule: 'FREQ=WEEKLY' } };
const daysOf = ({ startDate, dueDate }) => `${startDate} ${dueDate}`;

test('a start date needs no due date, outlasts one, and is taken along by an earlier one', async () => {
  const ann = await Planner.on(server);
  const todo = await ann.add({ startDate: '2127-01-05' });
  expect(daysOf(todo)).toBe('2127-01-05 null');
  expect(daysOf(await ann.edit(todo, { dueDate: '2127-01-09' }))).toBe('2127-01-05 2127-01-09');
  expect(daysOf(await ann.edit(todo, { dueDate: '2127-01-02' }))).toBe('2127-01-02 2127-01-02');
  expect(daysOf(await ann.edit(todo, { dueDate: null }))).toBe('2127-01-02 null');
  expect(daysOf(await ann.edit(todo, { startDate: null }))).toBe('null null');
});

test('a start date after the due date is refused, and a bulk change then changes nothing', async () => {
  const ann = await Planner.on(server);
  const refusal = { code: 'VALIDATION_ERROR', at: 'input.startDate' };
  const input = { title: 'a', startDate: '2127-01-11', dueDate: '2127-01-10' };
  expect(await ann.refusal('createTodo', { input })).toMatchObject(refusal);

  const todos = await ann.addMany([{}, { dueDate: '2127-01-10' }]);
  const ids = todos.map(({ id }) => id);
  expect(await ann.refusal('updateTodo', { id: ids[0], input })).toMatchObject(refusal);
  expect(await ann.refusal('updateTodos', { ids, input: { startDate: '2127-01-11' } })).toMatchObject(refusal);
  expect(await ann.all()).toMatchObject([{ version: 1 }, { version: 1 }]);
});

test.each([
  ['is left as it is', [], '2127-01-12 2127-01-17'],
  ['is postponed', [{ dueDate: '2127-01-12' }], '2127-01-12 2127-01-17'],
  ['is postponed with its start', [{ startDate: '2127-01-07', dueDate: '2127-01-12' }], '2127-01-12 2127-01-17'],
  [
    'is moved before its start, and back',
    [{ dueDate: '2127-01-03' }, { dueDate: '2127-01-10' }],
    '2127-01-12 2127-01-17',
  ],
  ['gets another start', [{ startDate: '2127-01-09' }], '2127-01-16 2127-01-17'],
  [
    'is postponed, and then gets another start',
    [{ dueDate: '2127-01-12' }, { startDate: '2127-01-10' }],
    '2127-01-15 2127-01-17',
  ],
  ['is postponed, and then loses its start', [{ dueDate: '2127-01-12' }, { startDate: null }], 'null 2127-01-17'],
])('the next occurrence keeps the gap of one that %s', async (_, edits, expected) => {
  const ann = await Planner.on(server);
  const todo = await ann.add(WEEKLY);
  for (const edit of edits) await ann.edit(todo, edit);
  expect(daysOf((await ann.complete(todo)).nextOccurrence)).toBe(expected);
});

test('the copies of subtasks start as much later as their parent', async () => {
  const ann = await Planner.on(server);
  const todo = await ann.add(WEEKLY);
  await ann.add({ parentId: todo.id, startDate: '2127-01-08' });
  const { nextOccurrence } = await ann.complete(todo);
  expect((await ann.all({ parentId: nextOccurrence.id })).map(daysOf)).toEqual(['2127-01-15 null']);
});
