import { expect, test } from 'vitest';
import { addDays, dayAt } from '../../../src/core/calendar.ts';
import { daysAgo, now } from '../../../src/core/values.ts';
import { Planner } from '../../support/planner.ts';
import { useServer } from '../../support/server.ts';
import { statementsDuring } from '../../support/statements.ts';

const server = useServer({ RUN_JOBS: 'false' });

test('`at` becomes completedAt, while updatedAt is the real time, and a retry changes nothing', async () => {
  const ann = await Planner.on(server);
  const { id, createdAt } = await ann.add();
  const at = daysAgo(2);
  const done = await ann.call('completeTodo', { id, at, expectedVersion: 1 });
  expect(done).toMatchObject({ status: 'COMPLETED', completedAt: at, version: 2 });
  expect(done.updatedAt >= createdAt).toBe(true);
  expect(await ann.call('completeTodo', { id, at: daysAgo(1) })).toEqual(done);
});

test('`at` costs a private todo no further statement', async () => {
  const ann = await Planner.on(server);
  const [plain, dated] = await ann.addMany([{}, {}]);
  const count = async (variables) => (await statementsDuring(server, () => ann.call('completeTodo', variables))).length;
  expect(await count({ id: dated.id, at: daysAgo(1) })).toBe(await count({ id: plain.id }));
});

test.each([
  ['in the future is taken as now', '2999-01-01T00:00:00Z', 0],
  ['over 30 days ago is taken as 30 days ago', '2001-01-01T00:00:00Z', 30],
  ['of null is now', null, 0],
])('a time %s, with subtasks or without', async (_what, at, days) => {
  const ann = await Planner.on(server);
  const { a, c } = await ann.tree({ a: { b: {} }, c: {} });
  for (const { id } of [a, c]) {
    const earliest = daysAgo(days);
    const { completedAt } = await ann.call('completeTodo', { id, at });
    expect([completedAt >= earliest, completedAt <= daysAgo(days)]).toEqual([true, true]);
  }
});

test('subtasks that are completed along get their parent’s time, and one that was done keeps its own', async () => {
  const ann = await Planner.on(server);
  const { a, d } = await ann.tree({ a: { b: { c: {} }, d: {} } });
  const [earlier, at, began] = [daysAgo(5), daysAgo(3), now()];
  await ann.call('completeTodo', { id: d.id, at: earlier });
  await ann.call('completeTodo', { id: a.id, at });
  const all = await ann.all();
  expect(Object.fromEntries(all.map(({ title, completedAt }) => [title, completedAt]))).toEqual({
    a: at,
    b: at,
    c: at,
    d: earlier,
  });
  expect(all.filter(({ updatedAt }) => updatedAt < began)).toEqual([]);
});

test.each(['DUE_DATE', 'COMPLETION'])(
  'a daily chore from %s that was ticked one evening and sent days later is next due the day after that evening',
  async (from) => {
    const ann = await Planner.on(server);
    await ann.setZone('America/Los_Angeles');
    // 04:00 in UTC is the evening before in Los Angeles.
    const at = `${daysAgo(3).slice(0, 10)}T04:00:00.000Z`;
    const dueDate = dayAt(at, 'America/Los_Angeles');
    const { id } = await ann.add({ dueDate, recurrence: { rule: 'FREQ=DAILY', from } });
    const { updatedAt, nextOccurrence } = await ann.call('completeTodo', { id, at });
    expect(nextOccurrence).toMatchObject({ dueDate: addDays(dueDate, 1), createdAt: updatedAt });
  },
);
