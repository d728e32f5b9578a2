import { randomUUID } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { withDirectConnection } from '../../../src/platform/database/connecting/direct-connection.ts';
import { fill } from '../../support/fill.ts';
import { expectSoundTrees, Planner } from '../../support/planner.ts';
import { serverOn, useServer } from '../../support/server.ts';

const server = useServer();
const CHAIN = { a: { b: { c: { d: { e: {} } } } } };

test('a todo reaches its list, its parent and pages of its live subtasks', async () => {
  const ann = await Planner.on(server);
  const { a, b, c, d } = await ann.tree({ a: { b: {}, c: {}, d: {}, e: {} } }, { listId: (await ann.list('L')).id });
  await ann.move(b, { afterId: d.id });
  await ann.trash(c);
  const query = `query ($after: String) { todo(id: "${a.id}") { parent { id } subtasks(first: 2, after: $after) {
    totalCount nodes { title parent { title } list { name } } pageInfo { hasNextPage endCursor } } } }`;
  const { parent, subtasks } = (await ann.client.data(query)).todo;
  const node = (title) => ({ title, parent: { title: 'a' }, list: { name: 'L' } });
  expect([parent, subtasks]).toMatchObject([
    null,
    { totalCount: 3, nodes: [node('d'), node('b')], pageInfo: { hasNextPage: true } },
  ]);
  expect((await ann.client.data(query, { after: subtasks.pageInfo.endCursor })).todo.subtasks).toMatchObject({
    nodes: [node('e')],
    pageInfo: { hasNextPage: false },
  });
});

test('completing goes down a tree, and reopening does not', async () => {
  const ann = await Planner.on(server);
  const { a, b, c, d } = await ann.tree({ a: { b: { c: {} }, d: {} }, e: {} });
  const done = await ann.complete(d);
  await ann.complete(a);
  expect(await ann.outline()).toBe('a✓(b✓(c✓) d✓) e');
  expect(await ann.client.todo(d.id)).toMatchObject({ version: 2, completedAt: done.completedAt });
  await ann.reopen(b);
  await ann.reopen(a);
  expect([await ann.outline(), (await ann.client.todo(c.id)).version]).toEqual(['a(b(c✓) d✓) e', 2]);
});

test('restoring brings back those that went with a todo, and no others', async () => {
  const ann = await Planner.on(server);
  const { a, b, c, d } = await ann.tree({ a: { b: { c: {} }, d: { e: {} } } });
  await ann.trash(d);
  await ann.trash(a);
  expect(await ann.outline()).toBe('');
  await ann.restore(a);
  expect(await ann.outline()).toBe('a(b(c))');
  await ann.restore(d);
  expect(await ann.outline()).toBe('a(b(c) d(e))');

  await ann.trash(a);
  expect(await ann.restore(b)).toMatchObject({ parentId: null });
  await ann.restore(a);
  expect([await ann.outline(), (await ann.client.todo(c.id)).version]).toEqual(['a(d(e)) b(c)', 5]);
  await ann.trash(a);
  expect(await ann.client.data('mutation { emptyTrash }')).toEqual({ emptyTrash: 3 });
});

test('a subtask that would be too deep comes back at the top level', async () => {
  const ann = await Planner.on(server);
  const { a, e, z } = await ann.tree({ ...CHAIN, z: {} });
  await ann.trash(e);
  await ann.move(a, { parentId: z.id });
  await ann.restore(e);
  expect(await ann.outline()).toBe('z(a(b(c(d)))) e');
});

test('a tree moves into another list whole, and leaves its trashed subtasks', async () => {
  const ann = await Planner.on(server);
  const [one, two] = [(await ann.list()).id, (await ann.list()).id];
  const { a, b, d } = await ann.tree({ a: { b: { c: {} }, d: {} } }, { listId: one });
  const { z } = await ann.tree({ z: {} }, { listId: two });
  await ann.trash(d);
  expect(await ann.move(a, { parentId: z.id })).toMatchObject({ listId: two });
  await ann.restore(d);
  expect([await ann.outline(one), await ann.outline(two)]).toEqual(['d', 'z(a(b(c)))']);
  await ann.move(b, { listId: null });
  await ann.move(a, { parentId: null, beforeId: z.id });
  expect([await ann.outline(), await ann.outline(two)]).toEqual(['b(c)', 'a z']);
});

test('a place that breaks a rule is refused, and nothing changes', async () => {
  const ann = await Planner.on(server);
  const listId = (await ann.list()).id;
  const { a, b, d, e, y, z } = await ann.tree({ ...CHAIN, y: { z: {} } });
  const repeating = await ann.add({ dueDate: '2126-01-01', recurrence: { rule: 'FREQ=DAILY' } });
  const before = await ann.all();
  for (const [{ id }, input, at] of [
    [a, { parentId: a.id }, 'parentId'],
    [a, { parentId: b.id }, 'parentId'],
    [y, { parentId: d.id }, 'parentId'],
    [repeating, { parentId: y.id }, 'parentId'],
    [z, { parentId: a.id, listId }, 'listId'],
    [a, { afterId: z.id }, 'afterId'],
    [a, { beforeId: a.id }, 'beforeId'],
    [a, { afterId: repeating.id, beforeId: y.id }, 'beforeId'],
  ]) {
    expect(await ann.refusal('moveTodo', { id, input })).toMatchObject({ code: 'VALIDATION_ERROR', at: `input.${at}` });
  }
  for (const [place, at] of [
    [{ parentId: e.id }, 'parentId'],
    [{ parentId: a.id, listId }, 'listId'],
  ]) {
    const inputs = [{ title: 'a' }, { title: 'a', ...place }];
    expect(await ann.refusal('createTodos', { inputs })).toMatchObject({ at: `inputs.1.${at}` });
  }
  expect(await ann.code('moveTodo', { id: a.id, input: {}, expectedVersion: 7 })).toBe('CONFLICT');
  expect(await ann.all()).toEqual(before);
});

test('1,000 todos go under one, and no more', async () => {
  const ann = await Planner.on(server);
  const { a, b, z } = await ann.tree({ a: { b: {} }, z: {} });
  const trashed = await ann.trash(await ann.add({ parentId: b.id }));
  for (const count of [500, 499]) await ann.client.createTodos(Array(count).fill({ title: 'a', parentId: b.id }));
  expect([
    await ann.code('createTodo', { input: { title: 'a', parentId: a.id } }),
    await ann.code('moveTodo', { id: z.id, input: { parentId: b.id } }),
    (await ann.restore(trashed)).parentId,
  ]).toEqual(['LIMIT_EXCEEDED', 'LIMIT_EXCEEDED', null]);
  await ann.trash(a);
  await ann.restore(a);
  expect(await ann.client.data('{ todos { totalCount } }')).toEqual({ todos: { totalCount: 1003 } });
});

describe('a bulk mutation', () => {
  test('creates a child before its parent, but no cycle', async () => {
    const ann = await Planner.on(server);
    const [a, b, listId] = [randomUUID(), randomUUID(), (await ann.list()).id];
    const cycle = [
      { id: a, title: 'a', parentId: b },
      { id: b, title: 'b', parentId: a },
    ];
    expect(await ann.code('createTodos', { inputs: cycle })).toBe('VALIDATION_ERROR');
    const inputs = [{ title: 'c', parentId: b }, cycle[1], { title: 'd', parentId: a }, { id: a, listId }];
    await ann.addMany(inputs);
    expect(await ann.outline(listId)).toBe('a(b(c) d)');
  });

  test.each([
    ['updateTodos', { input: { status: 'COMPLETED', priority: 'HIGH' } }],
    ['deleteTodos', {}],
  ])('%s may name a parent and its child, and writes each once', async (name, rest) => {
    const ann = await Planner.on(server);
    const { a, b } = await ann.tree({ a: { b: { c: {} } } });
    expect(await ann.call(name, { ids: [a.id, b.id], ...rest })).toMatchObject([{ version: 2 }, { version: 2 }]);
    const all = await ann.all({ trashed: name === 'deleteTodos' });
    expect(all.map(({ version }) => version)).toEqual([2, 2, 2]);
  });
});

test('writes that race on two servers leave sound trees', async () => {
  const ann = await Planner.on(server);
  const twin = new Planner(ann.client.at(await serverOn(server.database)));
  const list = await ann.list();
  for (let round = 0; round < 10; round++) {
    const [a, b, c, d] = (await ann.addMany([{}, {}, {}, {}])).map(({ id }) => id);
    const crossed = await Promise.all([
      ann.code('moveTodo', { id: a, input: { parentId: b } }),
      twin.code('moveTodo', { id: b, input: { parentId: a } }),
    ]);
    expect(crossed.sort()).toEqual(['OK', 'VALIDATION_ERROR']);
    const [late] = await Promise.all([
      twin.code('createTodo', { input: { title: 'a', parentId: c } }),
      ann.trash({ id: c }),
    ]);
    expect(late).toMatch(/^(OK|NOT_FOUND)$/);
    await Promise.all([twin.add({ parentId: d }), ann.move({ id: d }, { listId: list.id })]);
  }
  expectSoundTrees(await ann.all(), [list]);
});

test('the database itself refuses a broken tree', async () => {
  const ann = await Planner.on(server);
  const { a, b, e, z } = await ann.tree({ ...CHAIN, z: {} });
  const [list, foreign] = [await ann.list(), await (await Planner.on(server)).add()];
  for (const [todo, assignment] of [
    [a, 'parent_id = id'],
    [a, `parent_id = '${b.id}'`],
    [z, `parent_id = '${e.id}'`],
    [z, `parent_id = '${foreign.id}'`],
    [a, 'deleted_at = now()'],
    [a, `list_id = '${list.id}'`],
    [e, `list_id = '${list.id}'`],
    [b, `due_date = now(), recurrence = '{}'`],
  ]) {
    await expect(server.database.sql(`update todos set ${assignment} where id = '${todo.id}'`)).rejects.toThrow(
      'violates',
    );
  }
});

test('its check is not planned anew for each row', async () => {
  const ann = await Planner.on(server);
  const { id } = await ann.add();
  const plansOf = (statement) =>
    withDirectConnection(server.database.url, async (client) => {
      let plans = 0;
      client.on('notice', ({ message }) => (plans += Number(message === 'plan:')));
      await client.query('set debug_print_plan = on; set client_min_messages = log');
      expect((await client.query(statement, [id])).rowCount).toBe(200);
      return plans;
    });
  const inserted = await plansOf(
    `insert into todos (id, owner_id, parent_id, created_seq, change_seq, created_at, updated_at, version, priority, status, title, tags, search_text)
     select gen_random_uuid(), owner_id, id, n, -n, now(), now(), 1, 0, 'PENDING', 'a', '{}', 'a' from todos, generate_series(1, 200) as n where id = $1`,
  );
  // Many todos, of which one has all the subtasks, make a plan for any todo look dearer than one for this todo.
  await fill(server, await Planner.on(server), null, 4800);
  const trashed = await plansOf('update todos set deleted_at = now() where parent_id = $1');
  // PostgreSQL plans each query's first five runs, and so each foreign key's.
  for (const plans of [inserted, trashed]) expect(plans).toSatisfy((count) => count > 0 && count < 50);
});
