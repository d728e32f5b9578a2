import { randomUUID } from 'node:crypto';
import { beforeEach, expect, test } from 'vitest';
import { expectSoundTrees, Planner } from '../../support/planner.ts';
import { useServer } from '../../support/server.ts';
import { household, idOf, mirror } from '../../support/sharing.ts';
import { statementsDuring } from '../../support/statements.ts';

const server = useServer({ RUN_JOBS: 'false' });
let ann;
beforeEach(async () => {
  ann = await Planner.on(server);
});
const idsOf = (todos) => todos.map(({ id }) => id);

test.each([
  ['e a', () => ({}), 'd f e a(b(c))'],
  ['f d', ({ a }) => ({ beforeId: a.id }), 'f d a(b(c)) e'],
  ['f a f', ({ d }) => ({ afterId: d.id }), 'd f a(b(c)) e'],
  ['f d', ({ b }) => ({ parentId: b.id }), 'a(b(c f d)) e'],
  ['c e', ({ b }) => ({ beforeId: b.id }), 'a(c e b) d f'],
  ['c e', () => ({}), 'a(b) d f c e'],
  ['a b', ({ e }) => ({ parentId: e.id }), 'd e(a b(c)) f'],
  ['c a', ({ d }) => ({ parentId: null, afterId: d.id }), 'd c a(b) e f'],
])('%s end side by side (case %#), and a retry changes nothing', async (titles, inputOf, outline) => {
  const todos = await ann.tree({ a: { b: { c: {} } }, d: {}, e: {}, f: {} });
  const named = titles.split(' ').map((title) => todos[title]);
  const moved = await ann.moveMany(named, inputOf(todos));
  expect(moved).toMatchObject(named.map(({ id }) => ({ id, version: 2 })));
  expect(await ann.outline()).toBe(outline);
  expect(await ann.moveMany(named, inputOf(todos))).toEqual(moved);
});

test('no ids give no todos', async () => {
  expect(await ann.moveMany([], {})).toEqual([]);
});

test('todos of several lists go to one, with their subtasks, each changed once and on every feed', async () => {
  const { owner, editor, viewer, listId } = await household(server);
  const other = (await editor.list()).id;
  const { a, b, gone } = await editor.tree({ a: { b: { c: {} }, d: {}, gone: {} } });
  const e = await editor.add({ title: 'e', listId: other, assigneeId: idOf(editor) });
  const { f } = await owner.tree({ f: {}, g: {} }, { listId });
  await editor.trash(gone);
  const expectExact = await mirror(owner, editor, viewer);

  const moved = await editor.moveMany([a, f, b, e], { listId });
  expect(await viewer.outline(listId)).toBe('g a(d) f b(c) e');
  expect((await owner.all()).map(({ version }) => version).sort()).toEqual([1, 2, 2, 2, 2, 2, 2]);
  expect(await editor.all({ trashed: true })).toMatchObject([{ title: 'gone', listId: null, parentId: null }]);
  expect(await editor.moveMany([a, f, b, e], { listId })).toEqual(moved);
  await expectExact();
});

test('a named subtask does not count towards its parent’s depth', async () => {
  const { a, b, z } = await ann.tree({ a: { b: { c: {} } }, x: { y: { z: {} } } });
  expect(await ann.code('moveTodos', { ids: [a.id], input: { parentId: z.id } })).toBe('VALIDATION_ERROR');
  await ann.moveMany([a, b], { parentId: z.id });
  expect(await ann.outline()).toBe('x(y(z(a b(c))))');
});

test('todos that each fit under a parent are refused if they do not fit together', async () => {
  const [parent, one, other] = await ann.addMany([{}, {}, {}]);
  for (const { id } of [one, other]) await ann.addMany(Array(500).fill({ parentId: id }));
  expect(await ann.code('moveTodos', { ids: idsOf([one, other]), input: { parentId: parent.id } })).toBe(
    'LIMIT_EXCEEDED',
  );
});

test('a move that cannot be made says why, and changes nothing', async () => {
  const { owner, editor, viewer, listId } = await household(server);
  const { a, b, c } = await editor.tree({ a: { b: {} }, c: {} });
  const repeating = await editor.add({ dueDate: '2127-01-01', recurrence: { rule: 'FREQ=DAILY' } });
  const [shared, foreign] = await owner.addMany([{ listId }, {}]);
  const before = await editor.all();
  for (const [todos, input, error] of [
    [[c, a], { parentId: b.id }, { code: 'VALIDATION_ERROR', at: 'input.parentId' }],
    [[c, a], { parentId: a.id }, { code: 'VALIDATION_ERROR', at: 'input.parentId' }],
    [[c, repeating], { parentId: a.id }, { code: 'VALIDATION_ERROR', at: 'input.parentId' }],
    [[c, a], { afterId: a.id }, { code: 'VALIDATION_ERROR', at: 'input.afterId' }],
    [[c, shared], {}, { code: 'VALIDATION_ERROR', at: 'input.listId' }],
    [Array(501).fill(c), {}, { code: 'VALIDATION_ERROR', at: 'ids' }],
    [[c, foreign], { listId }, { code: 'NOT_FOUND', id: foreign.id, index: 1 }],
    [[c, a], { listId: randomUUID() }, { code: 'NOT_FOUND' }],
    [[c, shared], { listId: null }, { code: 'FORBIDDEN', id: shared.id, index: 1 }],
  ])
    expect(await editor.refusal('moveTodos', { ids: idsOf(todos), input })).toMatchObject(error);
  expect(await viewer.code('moveTodos', { ids: [shared.id], input: {} })).toBe('FORBIDDEN');
  expect(await editor.all()).toEqual(before);
});

test('500 todos fit into the tightest gap', async () => {
  const [first, second] = await ann.addMany([{}, {}]);
  const many = await ann.addMany(Array(500).fill({}));
  await server.database.sql('update todos set position = $2 where id = $1', [
    second.id,
    `${first.position}${'1'.padStart(87, '0')}`,
  ]);
  await ann.moveMany(many.toReversed(), { afterId: first.id });
  const all = await ann.all();
  expect(idsOf(all)).toEqual(idsOf([first, ...many.toReversed(), second]));
  expectSoundTrees(all, []);
});

test('500 todos take as many statements as 2', async () => {
  const listId = (await ann.list()).id;
  const counts = [];
  for (const size of [2, 500]) {
    const todos = await ann.addMany(Array(size).fill({}));
    counts.push((await statementsDuring(server, () => ann.moveMany(todos, { listId }))).length);
  }
  expect(counts[1]).toBe(counts[0]);
});
