import { describe, expect, test } from 'vitest';
import { ALL_CHANGES, Planner } from '../../support/planner.ts';
import { byId, Replica } from '../../support/replica.ts';
import { serverOn, useServer } from '../../support/server.ts';

const server = useServer();
const MONTHLY = { dueDate: '2127-01-31', recurrence: { rule: 'FREQ=MONTHLY' } };

describe('a due time', () => {
  test('has an instant exactly while it has a zone, and goes with what it needs', async () => {
    const ann = await Planner.on(server);
    const todo = await ann.add({ ...MONTHLY, dueTime: '09:30', timeZone: 'asia/tokyo' });
    expect(todo).toMatchObject({ dueTime: '09:30:00', timeZone: 'Asia/Tokyo', dueAt: '2127-01-31T00:30:00.000Z' });
    expect(await ann.edit(todo, { timeZone: null })).toMatchObject({ dueTime: '09:30:00', dueAt: null });
    expect((await ann.edit(todo, { timeZone: 'Asia/Kolkata' })).timeZone).toBe('Asia/Kolkata');
    expect((await ann.edit(todo, { timeZone: 'etc/utc' })).timeZone).toBe('UTC');
    expect(await ann.edit(todo, { dueDate: null })).toMatchObject({ dueTime: null, timeZone: null, recurrence: null });
  });

  test.each([
    [{ dueTime: '09:30' }, 'dueTime'],
    [{ dueDate: '2127-01-01', dueTime: '24:00' }, 'dueTime'],
    [{ dueDate: '2127-01-01', timeZone: 'UTC' }, 'timeZone'],
    [{ dueDate: '2127-01-01', dueTime: '09:30', timeZone: '+02:00' }, 'timeZone'],
    [{ dueDate: '2127-01-01', dueTime: '09:30', timeZone: 'Mars/Olympus' }, 'timeZone'],
    [{ dueDate: '9999-12-31', dueTime: '23:30', timeZone: 'America/Lima' }, 'dueDate'],
    [{ recurrence: { rule: 'FREQ=DAILY' } }, 'recurrence'],
    [{ dueDate: '2127-01-01', recurrence: { rule: 'FREQ=HOURLY' } }, 'recurrence.rule'],
    [{ dueDate: '2127-01-01', recurrence: { rule: 'FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=30' } }, 'recurrence.rule'],
  ])('%j is refused at %s', async (input, field) => {
    const admin = new Planner(await server.admin());
    const refusal = { code: 'VALIDATION_ERROR', at: `input.${field}` };
    expect(await admin.refusal('createTodo', { input: { title: 'a', ...input } })).toMatchObject(refusal);
    expect(await admin.refusal('updateTodo', { id: (await admin.add()).id, input })).toMatchObject(refusal);
  });
});

test('completing hands the rule, the place, the subtasks and the reminder to a new todo', async () => {
  const ann = await Planner.on(server);
  const listId = (await ann.list()).id;
  const content = { title: 'rent', tags: ['home'], listId, dueTime: '09:00:00', timeZone: 'Europe/Berlin' };
  const todo = await ann.add({
    ...content,
    dueDate: '2127-03-15',
    remindAt: '2127-03-14T17:00:00.000Z',
    recurrence: { rule: 'rrule:freq=monthly;count=2' },
  });
  await ann.add({ title: 'z', listId });
  const { b, gone } = await ann.tree({ a: { b: {} }, gone: {} }, { parentId: todo.id });
  await ann.complete(b);
  await ann.trash(gone);
  const copy = await new Replica(ALL_CHANGES).catchUp(ann.client);

  const done = await ann.complete(todo);
  expect(done).toMatchObject({ recurrence: null, dueDate: '2127-03-15', version: 2 });
  expect(done.nextOccurrence).toMatchObject({
    ...content,
    dueDate: '2127-04-15',
    remindAt: '2127-04-14T16:00:00.000Z',
    recurrence: { rule: 'FREQ=MONTHLY;COUNT=1', from: 'DUE_DATE' },
    version: 1,
  });
  expect(await ann.outline(listId)).toBe('rent✓(a✓(b✓)) rent(a(b)) z');
  expect((await copy.catchUp(ann.client)).todos).toEqual(byId(await ann.all()));
  expect(await ann.complete(todo)).toEqual(done);

  const last = await ann.complete(done.nextOccurrence);
  expect(last).toMatchObject({ nextOccurrence: null, recurrence: null });
  expect(await ann.edit(last, { status: 'COMPLETED', recurrence: done.nextOccurrence.recurrence })).toEqual(last);
  expect((await ann.reopen(last)).recurrence).toEqual(done.nextOccurrence.recurrence);
});

test('an undo erases the new todo and brings the rule back, however often', async () => {
  const ann = await Planner.on(server);
  const todo = await ann.add(MONTHLY);
  await ann.add({ title: 'b', parentId: todo.id });
  const copy = new Replica(ALL_CHANGES);
  for (let round = 0; round < 2; round++) {
    expect((await ann.complete(todo)).nextOccurrence.dueDate).toBe('2127-02-28');
    await copy.catchUp(ann.client);
    expect(await ann.reopen(todo)).toMatchObject({ ...MONTHLY, nextOccurrence: null });
    expect([await ann.outline(), await ann.all({ trashed: true })]).toEqual(['a(b✓)', []]);
    expect((await copy.catchUp(ann.client)).todos).toEqual(byId(await ann.all()));
  }
});

test.each([
  ['edited', (ann, next) => ann.edit(next, { title: 'edited' })],
  ['moved', (ann, next, _child, todo) => ann.move(next, { beforeId: todo.id })],
  ['trashed', (ann, next) => ann.trash(next)],
  ['given a subtask', (ann, next) => ann.add({ parentId: next.id })],
  ['begun', (ann, _next, child) => ann.complete(child)],
  ['left by its subtask', (ann, _next, child) => ann.move(child, { parentId: null })],
])('once the new todo is %s, the old one reopens as a plain todo', async (_how, touch) => {
  const ann = await Planner.on(server);
  const todo = await ann.add(MONTHLY);
  await ann.add({ parentId: todo.id });
  const next = (await ann.complete(todo)).nextOccurrence;
  await touch(ann, next, (await ann.all({ parentId: next.id }))[0], todo);
  const others = async () =>
    [...(await ann.all()), ...(await ann.all({ trashed: true }))].filter(({ id }) => id !== todo.id);
  const before = await others();
  expect(await ann.reopen(todo)).toMatchObject({ status: 'PENDING', recurrence: null });
  await ann.complete(todo);
  expect(await others()).toEqual(before);
});

test.each([
  ['a postponement', { dueDate: '2127-02-03' }, '2127-02-28 2127-03-31'],
  ['a move to before its start', { dueDate: '2126-11-03' }, '2126-11-30 2126-12-31'],
  ['the same rule and day', MONTHLY, '2127-02-28 2127-03-31'],
  ['the same rule with another day', { ...MONTHLY, dueDate: '2127-02-03' }, '2127-03-03 2127-04-03'],
  ['another rule', { recurrence: { rule: 'FREQ=WEEKLY' } }, '2127-02-07 2127-02-14'],
])('after %s, the series goes on', async (_what, patch, days) => {
  const ann = await Planner.on(server);
  const first = (await ann.edit(await ann.add(MONTHLY), { ...patch, status: 'COMPLETED' })).nextOccurrence;
  expect(`${first.dueDate} ${(await ann.complete(first)).nextOccurrence.dueDate}`).toBe(days);
});

test('a stale rule begins no second series, and a todo that is born completed has no next', async () => {
  const ann = await Planner.on(server);
  const todo = await ann.complete(await ann.add(MONTHLY));
  expect(await ann.edit(todo, MONTHLY)).toEqual(todo);
  expect(await ann.add({ ...MONTHLY, status: 'COMPLETED' })).toMatchObject({ nextOccurrence: null });
  expect(await ann.outline()).toBe('a✓ a a✓');
});

test('today is that of the todo’s zone, or else of its user’s', async () => {
  const ann = await Planner.on(server);
  const zone = 'mutation { updateMe(input: {timeZone: "Pacific/Kiritimati"}) { timeZone } }';
  expect(await ann.client.data('{ me { timeZone } }')).toEqual({ me: { timeZone: 'UTC' } });
  expect(await ann.client.data(zone)).toEqual({ updateMe: { timeZone: 'Pacific/Kiritimati' } });
  const overdue = { dueDate: '2020-01-01', recurrence: { rule: 'FREQ=DAILY' } };
  // Their clocks are 25 hours apart, so never on one day.
  const todos = await ann.addMany([overdue, { ...overdue, dueTime: '09:00', timeZone: 'Pacific/Pago_Pago' }]);
  const done = await ann.call('updateTodos', { ids: todos.map(({ id }) => id), input: { status: 'COMPLETED' } });
  const tomorrow = (hours) => new Date(Date.parse(done[0].completedAt) + (24 + hours) * 3_600_000).toISOString();
  expect(done.map(({ nextOccurrence }) => nextOccurrence.dueDate)).toEqual(
    [14, -11].map((hours) => tomorrow(hours).slice(0, 10)),
  );
});

test('many devices that tick at once, on two servers, make one next occurrence', async () => {
  const ann = await Planner.on(server);
  const twin = new Planner(ann.client.at(await serverOn(server.database)));
  for (let round = 1; round <= 5; round++) {
    const todo = await ann.add(MONTHLY);
    const ticks = [ann, twin].flatMap((device) => [
      device.complete(todo),
      device.edit(todo, { ...MONTHLY, status: 'COMPLETED' }),
      device.call('updateTodos', { ids: [todo.id], input: { status: 'COMPLETED' } }),
    ]);
    expect(new Set((await Promise.all(ticks)).flat().map(({ nextOccurrence }) => nextOccurrence.id)).size).toBe(1);
    expect(await ann.all()).toHaveLength(2 * round);
  }
});
