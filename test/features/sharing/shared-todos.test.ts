import { randomUUID } from 'node:crypto';
import { beforeEach, describe, expect, test } from 'vitest';
import { download, png, upload } from '../../support/files.ts';
import { Planner } from '../../support/planner.ts';
import { useServer } from '../../support/server.ts';
import { household, idOf, mirror, newRole, share } from '../../support/sharing.ts';

const server = useServer({ RUN_JOBS: 'false' });
let [owner, editor, viewer, listId, expectExact] = [];
beforeEach(async () => {
  ({ owner, editor, viewer, listId } = await household(server));
  expectExact = await mirror(owner, editor, viewer);
});
const REPEATS = { dueDate: '2126-01-01', recurrence: { rule: 'FREQ=DAILY' } };

test('a tree that an editor moves in becomes the owner’s, and only the owner moves it out', async () => {
  const { a, b } = await editor.tree({ a: { b: {} } });
  await editor.edit(b, { assigneeId: idOf(editor) });
  await upload(editor.client, b.id);
  await editor.move(a, { listId });
  expect(await viewer.outline(listId)).toBe('a(b)');
  expect(await download(viewer.client, b.id)).toEqual(png());
  await expectExact();

  const own = await editor.add();
  for (const input of [{ listId: null }, { listId: (await editor.list()).id }, { parentId: own.id }])
    expect(await editor.code('moveTodo', { id: b.id, input })).toBe('FORBIDDEN');
  await owner.move(a, { listId: null });
  expect(await owner.all()).toMatchObject([{ assigneeId: null }, { assigneeId: null }]);
  expect([await viewer.all(), await editor.all()]).toEqual([[], [expect.objectContaining({ id: own.id })]]);
  await expectExact();
});

test('a move to a list of one of its guests leaves each feed with what its user can see', async () => {
  const theirs = (await editor.list()).id;
  await share(editor, theirs, owner);
  const todo = await owner.add({ listId, assigneeId: idOf(editor) });
  expect(await owner.move(todo, { listId: theirs })).toMatchObject({ assigneeId: idOf(editor) });
  await expectExact();
  await editor.move(todo, { listId: null });
  await editor.edit(todo, { title: 'Private' });
  await expectExact();
});

test('a viewer can put nothing into the list', async () => {
  const [shared, own] = [await owner.add({ listId }), await viewer.add()];
  for (const place of [{ listId }, { parentId: shared.id }]) {
    expect(await viewer.code('createTodo', { input: { title: 'a', ...place } })).toBe('FORBIDDEN');
    expect(await viewer.code('moveTodo', { id: own.id, input: place })).toBe('FORBIDDEN');
  }
  const refusal = await viewer.refusal('updateTodos', { ids: [own.id, shared.id], input: { title: 'b' } });
  expect(refusal).toMatchObject({ code: 'FORBIDDEN', index: 1 });
  expect(await viewer.code('updateTodo', { id: shared.id, input: {}, expectedVersion: 9 })).toBe('FORBIDDEN');
  expect(await viewer.all()).toMatchObject([{ version: 1 }, { version: 1 }]);
});

test('members see the trash, and only the owner empties it', async () => {
  await editor.trash(await editor.add({ listId }));
  expect(await editor.client.data('mutation { emptyTrash }')).toEqual({ emptyTrash: 0 });
  expect(await viewer.all({ trashed: true })).toHaveLength(1);
  expect(await owner.client.data('mutation { emptyTrash }')).toEqual({ emptyTrash: 1 });
  expect(await viewer.all({ trashed: true })).toEqual([]);
});

test('an assignee is a member, and is found by the filter', async () => {
  const stranger = await Planner.on(server);
  const [shared, own] = [
    await editor.add({ listId, assigneeId: idOf(viewer) }),
    await owner.add({ assigneeId: idOf(owner) }),
  ];
  const refusals = [
    await owner.refusal('updateTodo', { id: shared.id, input: { assigneeId: idOf(stranger) } }),
    await owner.refusal('updateTodo', { id: shared.id, input: { assigneeId: randomUUID() } }),
    await owner.refusal('updateTodo', { id: own.id, input: { assigneeId: idOf(editor) } }),
    await owner.refusal('createTodo', { input: { title: 'a', assigneeId: idOf(editor) } }),
  ];
  expect(refusals).toMatchObject(Array(4).fill({ code: 'VALIDATION_ERROR', at: 'input.assigneeId' }));
  expect(refusals[0].message).toBe(refusals[1].message);
  expect(await viewer.all({ assigneeId: idOf(viewer) })).toMatchObject([{ id: shared.id }]);
  expect(await viewer.all({ assigneeId: idOf(owner) })).toEqual([]);
});

describe('a repeating todo', () => {
  test('that an editor completes is followed by one with the same assignee, until it is reopened', async () => {
    const todo = await owner.add({ listId, assigneeId: idOf(viewer), ...REPEATS });
    expect((await editor.complete(todo)).nextOccurrence).toMatchObject({ listId, assigneeId: idOf(viewer) });
    expect(
      await server.database.sql('select distinct created_seq from todos where list_id = $1', [listId]),
    ).toHaveLength(2);
    await expectExact();
    await editor.reopen(todo);
    expect(await viewer.all()).toMatchObject([{ id: todo.id, recurrence: REPEATS.recurrence }]);
    await expectExact();
  });

  test('does not show a next occurrence that is out of sight, nor begin a second series beside it', async () => {
    const todo = await owner.complete(await owner.add({ listId, ...REPEATS }));
    await owner.move(todo.nextOccurrence, { listId: null });
    expect(await editor.edit(todo, REPEATS)).toMatchObject({ nextOccurrence: null, recurrence: null });
    await owner.trash(todo.nextOccurrence);
    expect(await editor.edit(todo, REPEATS)).toMatchObject({ recurrence: REPEATS.recurrence });
  });

  test('loses the link to its next occurrence when only one of the two changes hands', async () => {
    const completed = async (planner) => planner.complete(await planner.add(REPEATS));
    const [first, second, third, fourth] = [
      await completed(editor),
      await completed(editor),
      await completed(owner),
      await completed(owner),
    ];
    for (const [planner, todo] of [
      [editor, first],
      [editor, second.nextOccurrence],
      [owner, third],
      [owner, fourth.nextOccurrence],
    ])
      await planner.move(todo, { listId });
    const kept = await owner.complete(await owner.add({ listId, ...REPEATS }));
    await owner.client.data(newRole(listId, viewer, 'OWNER'));
    const ids = [first, second, third, fourth, kept].map(({ id }) => id);
    expect(
      await server.database.sql('select id from todos where id = any($1) and next_occurrence_id is not null', [ids]),
    ).toEqual([{ id: kept.id }]);
    await expectExact();
  });

  test('cannot be reopened so as to erase from a list that the user only reads', async () => {
    const todo = await owner.complete(await owner.add({ listId, ...REPEATS }));
    const other = (await owner.list()).id;
    await share(owner, other, viewer, 'EDITOR');
    await owner.move(todo, { listId: other });
    expect(await viewer.reopen(todo)).toMatchObject({ nextOccurrence: { id: todo.nextOccurrence.id } });
  });
});

describe('todos pages over own and shared todos together', () => {
  const ORDERS = ['CREATED_AT', 'UPDATED_AT', 'DUE_DATE', 'PRIORITY', 'POSITION'].flatMap((field) =>
    ['ASC', 'DESC'].map((direction) => ({ field, direction })),
  );
  const PAGE = `query ($first: Int, $last: Int, $after: String, $before: String, $filter: TodoFilter, $orderBy: TodoOrder) {
    todos(first: $first, last: $last, after: $after, before: $before, filter: $filter, orderBy: $orderBy) {
      totalCount nodes { id } pageInfo { hasNextPage hasPreviousPage startCursor endCursor }
    }
  }`;
  async function walk(variables, forward) {
    const ids = [];
    for (let [more, cursor] = [true, null]; more; ) {
      const slice = forward ? { first: 3, after: cursor } : { last: 3, before: cursor };
      const { nodes, pageInfo } = (await editor.client.data(PAGE, { ...variables, ...slice })).todos;
      ids[forward ? 'push' : 'unshift'](...nodes.map(({ id }) => id));
      [more, cursor] = forward
        ? [pageInfo.hasNextPage, pageInfo.endCursor]
        : [pageInfo.hasPreviousPage, pageInfo.startCursor];
    }
    return ids;
  }
  async function seed() {
    const other = (await viewer.list()).id;
    await share(viewer, other, editor, 'VIEWER');
    await owner.add({ tags: ['t'] });
    const ids = [];
    for (let round = 0; round < 3; round++) {
      for (const [planner, place] of [
        [owner, listId],
        [editor, null],
        [viewer, other],
      ])
        ids.push((await planner.add({ listId: place, tags: ['t'] })).id);
    }
    return ids;
  }

  test('with ties in the order of creation, whoever owns them', async () => {
    const ids = await seed();
    for (const orderBy of ORDERS) {
      const expected = orderBy.direction === 'ASC' ? ids : ids.toReversed();
      expect(await walk({ orderBy }, true)).toEqual(expected);
    }
    const filter = { search: 'a', tags: ['t'] };
    expect(await walk({ filter }, false)).toEqual(ids.toReversed());
    for (const each of [null, filter])
      expect((await editor.client.data(PAGE, { first: 1, filter: each })).todos.totalCount).toBe(9);
  });

  test('with no repeat or gap where todos of 0.1.0 tie in everything but their ids', async () => {
    const ids = await seed();
    await server.database.sql(
      `update todos set created_seq = 1, position = 'a0', created_at = now(), updated_at = now() where id = any($1)`,
      [ids],
    );
    for (const [index, orderBy] of ORDERS.entries()) {
      const expected = orderBy.direction === 'ASC' ? ids.toSorted() : ids.toSorted().reverse();
      expect(await walk({ orderBy, filter: index % 3 ? null : { search: 'a' } }, index % 4 < 2)).toEqual(expected);
    }
  });
});

describe('the quotas', () => {
  const tight = useServer(() => ({
    DATABASE_URL: server.database.url,
    TODO_QUOTA: '3',
    ATTACHMENT_QUOTA_BYTES: '1500',
    RUN_JOBS: 'false',
  }));
  beforeEach(() => {
    for (const planner of [owner, editor]) planner.client = planner.client.at(tight);
  });
  const create = (planner, input = {}) => planner.code('createTodo', { input: { title: 'a', ...input } });

  test('count a list’s todos for its owner, and never block editing, completing or deleting', async () => {
    const repeating = await owner.add(REPEATS);
    for (let edit = 0; edit < 5; edit++) await owner.edit(repeating, { title: `${edit}` });
    const codes = await Promise.all([create(owner), create(editor, { listId }), create(owner)]);
    expect(codes.sort()).toEqual(['LIMIT_EXCEEDED', 'OK', 'OK']);
    const own = await editor.add();
    expect(await editor.code('moveTodo', { id: own.id, input: { listId } })).toBe('LIMIT_EXCEEDED');
    expect(await create(owner, { id: repeating.id })).toBe('OK');

    const { nextOccurrence } = await owner.complete(repeating);
    await owner.restore(await owner.trash(await owner.move(repeating, { listId })));
    await owner.call('deleteTodos', { ids: [repeating.id, nextOccurrence.id] });
    expect(await create(owner)).toBe('LIMIT_EXCEEDED');
    await owner.client.data('mutation { emptyTrash }');
    expect([await create(owner), await create(owner)]).toEqual(['OK', 'LIMIT_EXCEEDED']);
  });

  test('count its files for its owner, and hold for a move and a handover', async () => {
    const [shared, own] = [await owner.add({ listId }), await editor.add()];
    await upload(editor.client, shared.id, png(1000));
    await upload(editor.client, own.id, png(1000));
    await expect(upload(editor.client, shared.id, png(1000))).rejects.toThrow('1500 bytes');
    expect(await editor.code('moveTodo', { id: own.id, input: { listId } })).toBe('LIMIT_EXCEEDED');
    expect(await owner.client.code(newRole(listId, editor, 'OWNER'))).toBe('LIMIT_EXCEEDED');
    await viewer.addMany([{}, {}, {}]);
    expect(await owner.client.code(newRole(listId, viewer, 'OWNER'))).toBe('LIMIT_EXCEEDED');
    await expectExact();
  });
});
