import { randomUUID } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { loadBackup } from '../../../src/app/backup/load-backup.ts';
import { snapshot } from '../../../src/app/backup/snapshot.ts';
import { writeBackup } from '../../../src/app/backup/write-backup.ts';
import { withDirectConnection } from '../../../src/platform/database/connecting/direct-connection.ts';
import { fileOf, noProgress } from '../../support/backups.ts';
import { newDatabase } from '../../support/database.ts';
import { expectSoundTrees, Planner } from '../../support/planner.ts';
import { serverOn, useServer } from '../../support/server.ts';
import { ACCEPT, ADD_COMMENT, comment, household, idOf, invite, mirror } from '../../support/sharing.ts';

const server = useServer();
const sql = (...statement) => server.database.sql(...statement);
const deletedLists = async ({ client }) =>
  (await client.data('{ deletedLists { listId name deletedAt } }')).deletedLists;
const membersOf = async ({ client }, id) =>
  (await client.data(`{ list(id: "${id}") { members { userId role } } }`)).list.members;
const contentOf = ({ version, updatedAt, ...rest }) => rest;
const age = (id, interval) =>
  sql('update deleted_lists set deleted_at = now() - $2::interval where id = $1', [id, interval]);
/** A deleted list’s id also stays taken while the list has events. */
const dropHistory = (id) =>
  sql('with gone as (delete from events where place_id = $1) delete from former_lists where id = $1', [id]);
const erase = async (member) => (await server.admin()).data(`mutation { deleteUser(id: "${idOf(member)}") { id } }`);

async function rowsKeptFor(id) {
  const tables = ['deleted_lists where id', 'deleted_list_members where list_id', 'deleted_list_todos where list_id'];
  return (await sql(tables.map((table) => `select from ${table} = $1`).join(' union all '), [id])).length;
}

/** Gives a user lists by SQL, until the user has 500. */
async function fillWithLists(member) {
  const { length } = (await member.client.data('{ lists { id } }')).lists;
  await sql(
    `insert into lists (id, owner_id, change_seq, name, version, created_at, updated_at)
     select gen_random_uuid(), $1, -n, 'a', 1, now(), now() from generate_series(1, $2) as n`,
    [idOf(member), 500 - length],
  );
}

test('a list comes back as it was, with its members, todos and assignees, on every feed', async () => {
  const { owner, editor, viewer, listId: id } = await household(server);
  const list = await owner.call('updateList', { id, input: { name: 'Home', color: '#112233' } });
  const { a, b, e } = await owner.tree({ a: { b: { c: {} }, d: {} }, e: {} }, { listId: id });
  await owner.move(e, { beforeId: a.id });
  await owner.edit(b, { assigneeId: idOf(editor), status: 'COMPLETED' });
  await owner.edit(e, { assigneeId: idOf(viewer), dueDate: '2127-01-01', remindBefore: 5 });
  await comment(editor, a);
  const [todos, members] = [await owner.all(), await membersOf(owner, id)];
  // Some replicas see the deletion, and others sleep through it.
  const [expectExact, expectSleepersExact] = [await mirror(owner, editor, viewer), await mirror(owner, editor, viewer)];

  await owner.call('deleteList', { id });
  await expectExact();
  const [{ deletedAt }] = await owner.all({ trashed: true });
  expect([await deletedLists(owner), await deletedLists(editor)]).toEqual([
    [{ listId: id, name: 'Home', deletedAt }],
    [],
  ]);

  expect(await owner.call('restoreList', { id })).toEqual(list);
  const restored = await viewer.all();
  expect(restored.map(contentOf)).toEqual(todos.map(contentOf));
  expect(restored.map(({ version }) => version)).toEqual(todos.map(({ version }) => version + 2));
  expect(await membersOf(editor, id)).toEqual(members);
  expect(await sql('select from graphile_worker.jobs where key = $1', [`reminder:${e.id}`])).toHaveLength(1);
  expect([await deletedLists(owner), await rowsKeptFor(id)]).toEqual([[], 0]);
  await expectExact();
  await expectSleepersExact();
});

test('a retry, or several requests at once, restore a list once, and it can be deleted and restored again', async () => {
  const ann = await Planner.on(server);
  const list = await ann.list();
  await ann.add({ listId: list.id });
  for (const version of [3, 5]) {
    await ann.call('deleteList', { id: list.id });
    const replies = await Promise.all([1, 2, 3].map(() => ann.call('restoreList', { id: list.id })));
    expect(replies).toEqual([list, list, list]);
    expect(await ann.all()).toMatchObject([{ listId: list.id, version }]);
  }
});

test('only the owner may restore a list, and its invitations stay ended', async () => {
  const { owner, editor, listId: id } = await household(server);
  const stranger = await Planner.on(server);
  const { code } = await invite(owner, id);
  const tries = () => Promise.all([editor, stranger].map((user) => user.code('restoreList', { id })));
  await owner.call('deleteList', { id });
  expect(await tries()).toEqual(['NOT_FOUND', 'NOT_FOUND']);
  await owner.call('restoreList', { id });
  expect(await tries()).toEqual(['FORBIDDEN', 'NOT_FOUND']);
  expect(await stranger.client.code(ACCEPT, { code })).toBe('INVALID_CREDENTIALS');
  expect(await owner.code('restoreList', { id: randomUUID() })).toBe('NOT_FOUND');
});

describe('todos', () => {
  test('those that have left the trash stay where they are, even if they were trashed again', async () => {
    const ann = await Planner.on(server);
    const { id } = await ann.list();
    const { b, e } = await ann.tree({ a: { b: { c: {} }, d: {} }, e: {} }, { listId: id });
    await ann.call('deleteList', { id });
    await ann.restore(b);
    await ann.trash(await ann.restore(e));
    await ann.call('restoreList', { id });
    expect([await ann.outline(id), await ann.outline()]).toEqual(['a(d)', 'b(c)']);
    expect(await ann.all({ trashed: true })).toMatchObject([{ title: 'e', listId: null }]);
  });

  test('one that a server of an older release has restored stays in the inbox', async () => {
    const ann = await Planner.on(server);
    const { id } = await ann.list();
    const { a } = await ann.tree({ a: {}, b: {} }, { listId: id });
    await ann.call('deleteList', { id });
    await sql('update todos set deleted_at = null where id = $1', [a.id]);
    await ann.call('restoreList', { id });
    expect([await ann.outline(id), await ann.outline()]).toEqual(['b', 'a']);
  });

  test('one that such a server has restored can be deleted and restored with another list', async () => {
    const ann = await Planner.on(server);
    const [old, { id }] = [await ann.list(), await ann.list()];
    const { a } = await ann.tree({ a: {} }, { listId: old.id });
    await ann.call('deleteList', { id: old.id });
    await sql('update todos set deleted_at = null where id = $1', [a.id]);
    await ann.move(a, { listId: id });
    await ann.call('deleteList', { id });
    for (const each of [old.id, id]) await ann.call('restoreList', { id: each });
    expect([await ann.outline(old.id), await ann.outline(id)]).toEqual(['', 'a']);
  });

  test('those that were in the trash before stay there, and are then restored to the list', async () => {
    const { owner, editor, listId: id } = await household(server);
    const { b, d, e } = await owner.tree({ a: { b: { c: {} } }, d: { e: {} } }, { listId: id });
    for (const todo of [b, e]) await owner.trash(todo);
    const expectExact = await mirror(owner, editor);
    await owner.call('deleteList', { id });
    await owner.restore(d);
    await owner.call('restoreList', { id });
    expect(await editor.outline(id)).toBe('a');
    for (const todo of [b, e]) await editor.restore(todo);
    expect([await editor.outline(id), await owner.outline()]).toEqual(['a(b(c)) e', 'd']);
    expectSoundTrees(await owner.all(), [{ id }]);
    await expectExact();
  });
});

describe('members', () => {
  test('one who is at the limit of lists, or has been erased, does not come back, and is unassigned', async () => {
    const { owner, editor, viewer, listId: id } = await household(server);
    await owner.addMany([editor, viewer, owner].map((member) => ({ listId: id, assigneeId: idOf(member) })));
    await owner.call('deleteList', { id });
    await fillWithLists(editor);
    await erase(viewer);
    await owner.call('restoreList', { id });
    expect(await membersOf(owner, id)).toEqual([{ userId: idOf(owner), role: 'OWNER' }]);
    expect((await owner.all()).map(({ assigneeId }) => assigneeId)).toEqual([null, null, idOf(owner)]);
    expect(await editor.all()).toEqual([]);
  });

  test('an owner at the limit of lists is refused, and the list stays restorable', async () => {
    const ann = await Planner.on(server);
    const { id } = await ann.call('deleteList', { id: (await ann.list()).id });
    await fillWithLists(ann);
    expect(await ann.code('restoreList', { id })).toBe('LIMIT_EXCEEDED');
    expect(await deletedLists(ann)).toMatchObject([{ listId: id }]);
  });
});

describe('the id', () => {
  test('stays taken for everyone else, as a list, a todo or a comment', async () => {
    const { owner, editor, listId: id } = await household(server);
    await owner.call('deleteList', { id });
    expect([
      await editor.code('createList', { input: { id, name: 'a' } }),
      await editor.code('createTodo', { input: { id, title: 'a' } }),
      await editor.client.code(ADD_COMMENT, { id, todoId: (await editor.add()).id, text: 'a' }),
    ]).toEqual(Array(3).fill('CONFLICT'));
    expect(await owner.code('restoreList', { id })).toBe('OK');
  });

  test('can be given to a new list by the owner, which ends the old one', async () => {
    const { owner, listId: id } = await household(server);
    const todo = await owner.add({ listId: id });
    await owner.call('deleteList', { id });
    const list = await owner.call('createList', { input: { id, name: 'New' } });
    expect([await deletedLists(owner), await rowsKeptFor(id)]).toEqual([[], 0]);
    expect(await owner.call('restoreList', { id })).toEqual(list);
    expect([await owner.outline(id), (await membersOf(owner, id)).length]).toEqual(['', 1]);
    expect(await owner.restore(todo)).toMatchObject({ listId: null });
  });

  test('that a server of an older release has given to a new list does not keep that from being deleted', async () => {
    const ann = await Planner.on(server);
    const { id } = await ann.call('deleteList', { id: (await ann.list('Old')).id });
    await dropHistory(id);
    await sql(
      `insert into lists (id, owner_id, change_seq, name, version, created_at, updated_at)
       values ($1, $2, -1, 'New', 1, now(), now())`,
      [id, idOf(ann)],
    );
    await ann.call('deleteList', { id });
    expect(await deletedLists(ann)).toMatchObject([{ listId: id, name: 'New' }]);
  });

  test('can be given to a todo by the owner, which ends the list only if the todo is created', async () => {
    const ann = await Planner.on(server);
    const { id } = await ann.call('deleteList', { id: (await ann.list()).id });
    expect(await ann.code('createTodo', { input: { id, title: 'a', listId: id } })).toBe('NOT_FOUND');
    expect(await deletedLists(ann)).toHaveLength(1);
    await ann.add({ id });
    expect(await ann.code('restoreList', { id })).toBe('NOT_FOUND');
  });
});

describe('a deleted list is kept', () => {
  async function deleted() {
    const { owner, editor, listId: id } = await household(server);
    await owner.add({ listId: id, assigneeId: idOf(editor) });
    await owner.call('deleteList', { id });
    return { owner, editor, id };
  }

  test('until its owner empties the trash, even if it had no todos', async () => {
    const { owner, editor, id } = await deleted();
    await editor.client.data('mutation { emptyTrash }');
    expect(await deletedLists(owner)).toHaveLength(1);
    expect(await owner.client.data('mutation { emptyTrash }')).toEqual({ emptyTrash: 1 });
    expect([await owner.code('restoreList', { id }), await rowsKeptFor(id)]).toEqual(['NOT_FOUND', 0]);

    await dropHistory(id);
    await editor.call('deleteList', { id: (await editor.call('createList', { input: { id, name: 'a' } })).id });
    await editor.client.data('mutation { emptyTrash }');
    expect(await deletedLists(editor)).toEqual([]);
  });

  test('for 30 days, whether or not it has been swept away yet', async () => {
    const { owner, editor, id } = await deleted();
    await age(id, '29 days 23 hours');
    expect(await deletedLists(owner)).toHaveLength(1);
    await age(id, '30 days 1 minute');
    expect([await deletedLists(owner), await owner.code('restoreList', { id })]).toEqual([[], 'NOT_FOUND']);
    await dropHistory(id);
    expect(await editor.code('createList', { input: { id, name: 'a' } })).toBe('OK');
  });

  test('until housekeeping finds it expired', async () => {
    const [old, recent] = [await deleted(), await deleted()];
    await age(old.id, '30 days 1 minute');
    await age(recent.id, '29 days 23 hours');
    await sql(`select graphile_worker.add_job('housekeeping')`);
    await expect.poll(() => rowsKeptFor(old.id)).toBe(0);
    expect(await rowsKeptFor(recent.id)).toBe(4);
  });

  test('until its owner’s account is erased', async () => {
    const { owner, id } = await deleted();
    await erase(owner);
    expect(await rowsKeptFor(id)).toBe(0);
  });

  test('while it is among the owner’s latest 500, which deletedLists gives latest first', async () => {
    const ann = await Planner.on(server);
    await sql(
      `insert into deleted_lists (id, owner_id, name, version, created_at, updated_at, deleted_at)
       select gen_random_uuid(), $1, n, 1, now(), now(), now() - n * interval '1 minute' from generate_series(1, 500) as n`,
      [idOf(ann)],
    );
    await ann.call('deleteList', { id: (await ann.list('0')).id });
    expect((await deletedLists(ann)).map(({ name }) => Number(name))).toEqual([...Array(500).keys()]);
  });

  test('in a backup', async () => {
    const { owner, editor, id } = await deleted();
    const [file, database] = [fileOf(''), await newDatabase({ migrated: false })];
    await withDirectConnection(server.database.url, (client) => writeBackup(file, snapshot(client, noProgress)));
    await loadBackup(database.url, file, noProgress);
    const { anonymous } = await serverOn(database, { RUN_JOBS: 'false' });
    const there = async ({ client }) => new Planner(await anonymous.logIn(client.user.email));
    await (await there(owner)).call('restoreList', { id });
    expect(await (await there(editor)).all()).toMatchObject([{ listId: id, assigneeId: idOf(editor) }]);
  });
});
