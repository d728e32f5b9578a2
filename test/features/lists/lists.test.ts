import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { ALL_CHANGES, Planner } from '../../support/planner.ts';
import { byId, Replica } from '../../support/replica.ts';
import { useServer } from '../../support/server.ts';

const server = useServer();

test('a list is created, renamed, found and deleted, and each step is on the feed', async () => {
  const ann = await Planner.on(server);
  const copy = await new Replica(ALL_CHANGES).catchUp(ann.client);
  const names = async () => (await ann.client.data('{ lists { name } }')).lists.map(({ name }) => name);
  const list = await ann.call('createList', { input: { name: ' work ', color: '#AABBCC' } });
  await Promise.all(['Zoo', 'Éclairs'].map(ann.list));
  expect([list, await names()]).toMatchObject([
    { name: 'work', color: '#aabbcc', version: 1 },
    ['Éclairs', 'work', 'Zoo'],
  ]);

  const { id } = list;
  const renamed = await ann.call('updateList', { id, input: { name: 'Büro', color: null }, expectedVersion: 1 });
  expect([renamed, await names()]).toMatchObject([{ color: null, version: 2 }, ['Büro', 'Éclairs', 'Zoo']]);
  expect(await ann.call('updateList', { id, input: { name: 'Büro' } })).toEqual(renamed);
  expect(await ann.refusal('updateList', { id, input: { name: 'b' }, expectedVersion: 1 })).toMatchObject({
    code: 'CONFLICT',
    currentVersion: 2,
  });
  const find = `{ list(id: "${id}") { name } node(id: "${id}") { ... on TodoList { name } } }`;
  expect(await ann.client.data(find)).toEqual({ list: { name: 'Büro' }, node: { name: 'Büro' } });
  expect(await copy.pull(ann.client, 2)).toMatchObject({ lists: [{}, {}], hasMore: true });
  expect((await copy.catchUp(ann.client)).lists).toContainEqual(renamed);

  await ann.call('deleteList', { id });
  expect(await copy.pull(ann.client)).toMatchObject({ lists: [], deletedListIds: [id], deletedIds: [] });
  expect(await ann.client.data(find)).toEqual({ list: null, node: null });
  expect(await ann.code('deleteList', { id })).toBe('NOT_FOUND');
});

test.each([
  [{ name: ' ' }, 'input.name'],
  [{ name: 'a'.repeat(101) }, 'input.name'],
  [{ name: 'a\0' }, 'input.name'],
  [{ name: 'a', color: 'red' }, 'input.color'],
  [{ name: 'a', id: 'nonsense' }, 'input.id'],
])('%j is refused at %s', async (input, at) => {
  const admin = new Planner(await server.admin());
  expect(await admin.refusal('createList', { input })).toMatchObject({ code: 'VALIDATION_ERROR', at });
});

test('a retried create gets the list, and any other taken id is a conflict', async () => {
  const [ann, bob] = [await Planner.on(server), await Planner.on(server)];
  const [list, todo] = [await ann.list(), await ann.add()];
  expect(await ann.call('createList', { input: { id: list.id, name: 'other' } })).toEqual(list);
  expect([
    await bob.code('createList', { input: { id: list.id, name: 'a' } }),
    await ann.code('createList', { input: { id: todo.id, name: 'a' } }),
    await ann.code('createList', { input: { id: ann.client.user.id, name: 'a' } }),
    await ann.code('createTodo', { input: { id: list.id, title: 'a' } }),
  ]).toEqual(Array(4).fill('CONFLICT'));
});

test('another’s list or todo is no place for mine, and a filter by it finds nothing', async () => {
  const [ann, bob] = [await Planner.on(server), await Planner.on(server)];
  const listId = (await ann.list()).id;
  const parentId = (await ann.tree({ a: { b: {} } }, { listId })).a.id;
  const { id } = await bob.add();
  for (const place of [{ listId }, { parentId }, { listId: randomUUID() }]) {
    expect([
      await bob.code('createTodo', { input: { title: 'a', ...place } }),
      await bob.code('createTodos', { inputs: [{ title: 'a' }, { title: 'a', ...place }] }),
      await bob.code('moveTodo', { id, input: place }),
      await bob.all(place),
    ]).toEqual(['NOT_FOUND', 'NOT_FOUND', 'NOT_FOUND', []]);
  }
  expect(await bob.code('moveTodo', { id, input: { afterId: parentId } })).toBe('NOT_FOUND');
  expect(await bob.all()).toMatchObject([{ id, version: 1 }]);
});

test('a deleted list’s todos go to the trash, and come back to the inbox as trees', async () => {
  const ann = await Planner.on(server);
  const { id } = await ann.list();
  const { a, c, d } = await ann.tree({ a: { b: {}, c: {} }, d: {} }, { listId: id });
  await ann.add({ title: 'inbox' });
  await ann.trash(c);
  const copy = await new Replica(ALL_CHANGES).catchUp(ann.client);
  await ann.call('deleteList', { id });
  expect((await copy.catchUp(ann.client)).todos).toMatchObject([{ title: 'inbox' }]);
  expect((await ann.all({ trashed: true })).map(({ listId }) => listId)).toEqual(Array(4).fill(null));

  await ann.restore(d);
  await ann.restore(a);
  expect(await ann.outline()).toBe('a(b) d inbox');
  expect((await copy.catchUp(ann.client)).todos).toEqual(byId(await ann.all()));
});

test('a user has 500 lists at most', async () => {
  const ann = await Planner.on(server);
  await server.database.sql(
    `insert into lists select gen_random_uuid(), $1, -n, 'a', null, 1, now(), now() from generate_series(1, 499) as n`,
    [ann.client.user.id],
  );
  const codes = await Promise.all([1, 2, 3].map(() => ann.code('createList', { input: { name: 'a' } })));
  expect(codes.sort()).toEqual(['LIMIT_EXCEEDED', 'LIMIT_EXCEEDED', 'OK']);
});

test('deleting an account takes its lists and trees along', async () => {
  const ann = await Planner.on(server);
  await ann.tree({ a: { b: { c: {} } } }, { listId: (await ann.list()).id });
  const { id } = ann.client.user;
  await (await server.admin()).data(`mutation { deleteUser(id: "${id}") { id } }`);
  const left = 'select id from todos where owner_id = $1 union select id from lists where owner_id = $1';
  expect(await server.database.sql(left, [id])).toEqual([]);
});
