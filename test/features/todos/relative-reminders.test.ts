import { describe, expect, test } from 'vitest';
import { Planner } from '../../support/planner.ts';
import { useServer } from '../../support/server.ts';
import { household, idOf, removal } from '../../support/sharing.ts';
import { statementsDuring } from '../../support/statements.ts';

const server = useServer({ RUN_JOBS: 'false' });
const DAY = { dueDate: '2127-01-15' };
const BERLIN = { ...DAY, dueTime: '18:00', timeZone: 'Europe/Berlin' };
const RELATIVE = { remindBefore: 30, remindAt: '2127-01-15T16:30:00.000Z' };
const NONE = { remindBefore: null, remindAt: null };
const FIXED = '2127-01-01T00:00:00.000Z';

async function inTokyo() {
  const ann = await Planner.on(server);
  await ann.setZone('Asia/Tokyo');
  return ann;
}

async function jobTimeOf({ id }) {
  const [job] = await server.database.sql('select run_at from graphile_worker.jobs where key = $1', [`reminder:${id}`]);
  return job ? new Date(job.run_at).toISOString() : null;
}

test.each([
  ['a time in a zone', { ...BERLIN, remindBefore: 30 }, '2127-01-15T16:30:00.000Z'],
  ['a floating time, in the user’s zone', { ...DAY, dueTime: '18:00', remindBefore: 0 }, '2127-01-15T09:00:00.000Z'],
  ['09:00 of a day, in the user’s zone', { ...DAY, remindBefore: 60 }, '2127-01-14T23:00:00.000Z'],
  ['a time one year later', { ...BERLIN, remindBefore: 525_600 }, '2126-01-15T17:00:00.000Z'],
  ['a day, with no result before the year 1', { dueDate: '0001-01-01', remindBefore: 6000 }, null],
])('remindAt is counted back from %s', async (_what, input, remindAt) => {
  const todo = await (await inTokyo()).add(input);
  expect(todo).toMatchObject({ remindBefore: input.remindBefore, remindAt, version: 1 });
  expect(await jobTimeOf(todo)).toBe(remindAt);
});

test.each([
  [{ remindBefore: 5 }, 'Needs a dueDate.'],
  [{ ...DAY, remindBefore: -1 }, 'Must be from 0 to 525600 minutes.'],
  [{ ...DAY, remindBefore: 525_601 }, 'Must be from 0 to 525600 minutes.'],
])('%j is refused', async (input, message) => {
  const ann = await Planner.on(server);
  const refused = { code: 'VALIDATION_ERROR', issues: [{ path: ['input', 'remindBefore'], message }] };
  expect(await ann.refusal('createTodo', { input: { title: 'a', ...input } })).toMatchObject(refused);
  expect(await ann.refusal('updateTodo', { id: (await ann.add()).id, input })).toMatchObject(refused);
});

test.each([
  [{ dueDate: '2127-07-15' }, { remindBefore: 30, remindAt: '2127-07-15T15:30:00.000Z' }],
  [{ dueTime: '19:00' }, { remindBefore: 30, remindAt: '2127-01-15T17:30:00.000Z' }],
  [{ timeZone: null }, { remindBefore: 30, remindAt: '2127-01-15T08:30:00.000Z' }],
  [{ dueTime: null }, { remindBefore: 30, remindAt: '2127-01-14T23:30:00.000Z' }],
  [{ remindBefore: 60 }, { remindBefore: 60, remindAt: '2127-01-15T16:00:00.000Z' }],
  [{ remindAt: RELATIVE.remindAt }, { ...RELATIVE, version: 1 }],
  [
    { remindBefore: 30, remindAt: null },
    { ...RELATIVE, version: 1 },
  ],
  [{ remindAt: FIXED }, { remindBefore: null, remindAt: FIXED }],
  [
    { remindAt: FIXED, remindBefore: null },
    { remindBefore: null, remindAt: FIXED },
  ],
  [{ remindAt: null }, NONE],
  [{ remindBefore: null }, NONE],
  [{ dueDate: null }, NONE],
])('after %j the reminder is %j, and a retry changes nothing', async (patch, expected) => {
  const ann = await inTokyo();
  const edited = await ann.edit(await ann.add({ ...BERLIN, remindBefore: 30 }), patch);
  expect(edited).toMatchObject({ version: 2, ...expected });
  expect(await jobTimeOf(edited)).toBe(expected.remindAt);
  expect(await ann.edit(edited, patch)).toEqual(edited);
});

test('a form that sends the derived time back with a new day keeps the reminder relative', async () => {
  const ann = await Planner.on(server);
  const todo = await ann.add({ ...BERLIN, remindBefore: 30 });
  expect(await ann.edit(todo, { dueDate: '2127-01-16', remindAt: todo.remindAt })).toMatchObject({
    remindBefore: 30,
    remindAt: '2127-01-16T16:30:00.000Z',
  });
});

test('a fixed reminder stays when remindBefore or the dueDate is cleared, and gives way to a relative one', async () => {
  const ann = await Planner.on(server);
  const todo = await ann.add({ ...BERLIN, remindAt: FIXED });
  expect(await ann.edit(todo, { remindBefore: null, dueDate: null })).toMatchObject({ remindAt: FIXED });
  expect(await ann.edit(todo, { ...BERLIN, remindBefore: 30 })).toMatchObject(RELATIVE);
});

test('a user’s new zone counts from the next change of the due fields, and other edits take no transaction', async () => {
  const ann = await inTokyo();
  const todo = await ann.add({ ...DAY, remindBefore: 0 });
  await ann.setZone('UTC');
  const statements = await statementsDuring(server, () => ann.client.updateTodo(todo.id, { title: 'b' }));
  expect(statements).toHaveLength(2);
  expect(await ann.client.todo(todo.id)).toMatchObject({ title: 'b', remindAt: '2127-01-15T00:00:00.000Z' });
  expect(await ann.edit(todo, { dueDate: '2127-01-16' })).toMatchObject({ remindAt: '2127-01-16T09:00:00.000Z' });
});

test('updateTodos derives each todo’s own time, in as many statements for 50 as for 2', async () => {
  const ann = await inTokyo();
  const counts = [];
  for (const size of [2, 50]) {
    const ids = (await ann.addMany([BERLIN, ...Array(size - 1).fill(DAY)])).map(({ id }) => id);
    const edit = async () => {
      const [first, second] = await ann.call('updateTodos', { ids, input: { remindBefore: 30 } });
      expect([first.remindAt, second.remindAt]).toEqual([RELATIVE.remindAt, '2127-01-14T23:30:00.000Z']);
    };
    counts.push((await statementsDuring(server, edit)).length);
  }
  expect(counts[1]).toBe(counts[0]);
});

describe('in a shared list', () => {
  async function acrossZones() {
    const home = await household(server);
    await home.editor.setZone('Asia/Tokyo');
    await home.viewer.setZone('America/New_York');
    return home;
  }

  test('a day is read in the zone of the assignee, or else of the member who sets the reminder', async () => {
    const { editor, viewer, listId } = await acrossZones();
    const todo = await editor.add({ ...DAY, listId, remindBefore: 0 });
    expect(todo.remindAt).toBe('2127-01-15T00:00:00.000Z');
    expect((await editor.edit(todo, { assigneeId: idOf(viewer) })).remindAt).toBe('2127-01-15T14:00:00.000Z');
  });

  test('the time follows when the assignee is removed, or the todo leaves the list', async () => {
    const { owner, editor, viewer, listId } = await acrossZones();
    const [first, second] = await owner.addMany(
      [viewer, editor].map((member) => ({ ...DAY, listId, remindBefore: 0, assigneeId: idOf(member) })),
    );
    await owner.client.data(removal(listId, viewer));
    await owner.move(second, { listId: null });
    for (const todo of [first, second]) {
      expect(await owner.client.todo(todo.id)).toMatchObject({ remindAt: '2127-01-15T09:00:00.000Z', version: 2 });
      expect(await jobTimeOf(todo)).toBe('2127-01-15T09:00:00.000Z');
    }
  });

  test('a todo that is restored from a deleted list to the inbox reminds in its owner’s zone', async () => {
    const { owner, editor, listId } = await acrossZones();
    const todo = await owner.add({ ...DAY, listId, remindBefore: 0, assigneeId: idOf(editor) });
    await owner.call('deleteList', { id: listId });
    expect(await owner.restore(todo)).toMatchObject({ assigneeId: null, remindAt: '2127-01-15T09:00:00.000Z' });
  });
});

describe('in a repeat', () => {
  const HALF_YEARLY = { ...BERLIN, remindBefore: 30, recurrence: { rule: 'FREQ=MONTHLY;INTERVAL=6' } };
  const NEXT = { dueDate: '2127-07-15', remindBefore: 30, remindAt: '2127-07-15T15:30:00.000Z', version: 1 };

  test('the next occurrence and its subtasks get their own times, in summer time too', async () => {
    const ann = await inTokyo();
    const todo = await ann.add(HALF_YEARLY);
    await ann.add({ parentId: todo.id, ...DAY, remindBefore: 0 });
    const { nextOccurrence } = await ann.complete(todo);
    expect(nextOccurrence).toMatchObject(NEXT);
    expect(await jobTimeOf(nextOccurrence)).toBe(NEXT.remindAt);
    expect(await ann.all({ parentId: nextOccurrence.id })).toMatchObject([{ remindAt: '2127-07-15T00:00:00.000Z' }]);
  });

  test.each([
    ['before', HALF_YEARLY, {}],
    ['after', { ...HALF_YEARLY, remindBefore: null, remindAt: FIXED }, { remindBefore: 30 }],
  ])('a reminder that is set %s one occurrence is postponed follows the series', async (_when, input, patch) => {
    const ann = await Planner.on(server);
    const postponed = await ann.edit(await ann.add(input), { dueDate: '2127-01-20' });
    expect((await ann.edit(postponed, patch)).remindAt).toBe('2127-01-20T16:30:00.000Z');
    expect((await ann.complete(postponed)).nextOccurrence).toMatchObject(NEXT);
  });
});
