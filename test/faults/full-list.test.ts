import { expect, test } from 'vitest';
import { fill } from '../support/fill.ts';
import { Planner } from '../support/planner.ts';
import { useServer } from '../support/server.ts';
import { ACCEPT, invitation, invite, mirror } from '../support/sharing.ts';

const server = useServer();

test('a list takes 50,000 todos and the next occurrence of one, and is deleted or restored in one request', async () => {
  const ann = await Planner.on(server);
  const listId = (await ann.list()).id;
  const repeating = await ann.add({ listId, dueDate: '2126-01-01', recurrence: { rule: 'FREQ=DAILY' } });
  const trashed = await ann.trash(await ann.add({ listId }));
  await fill(server, ann, listId, 49_998);
  const create = () => ann.code('createTodo', { input: { title: 'a', listId } });
  expect((await Promise.all([create(), create()])).sort()).toEqual(['LIMIT_EXCEEDED', 'OK']);
  expect([
    await ann.code('moveTodo', { id: (await ann.add()).id, input: { listId } }),
    await ann.code('restoreTodo', { id: trashed.id }),
    await ann.code('completeTodo', { id: repeating.id }),
  ]).toEqual(['LIMIT_EXCEEDED', 'LIMIT_EXCEEDED', 'OK']);

  await ann.call('deleteList', { id: listId });
  expect(
    await ann.client.data('{ todos { totalCount } trash: todos(filter: {trashed: true}) { totalCount } }'),
  ).toEqual({ todos: { totalCount: 1 }, trash: { totalCount: 50_002 } });

  await ann.call('restoreList', { id: listId });
  expect(
    await ann.client.data('{ todos { totalCount } trash: todos(filter: {trashed: true}) { totalCount } }'),
  ).toEqual({ todos: { totalCount: 50_002 }, trash: { totalCount: 1 } });
});

test('trees that are too many for one statement move to another list together', async () => {
  const ann = await Planner.on(server);
  const listId = (await ann.list()).id;
  const tops = await ann.addMany(Array(5).fill({}));
  const children = [];
  for (const { id } of tops) {
    const [child] = await ann.addMany(Array(450).fill({ parentId: id }));
    await ann.addMany(Array(450).fill({ parentId: child.id }));
    children.push(child);
  }
  const moved = await ann.moveMany([...tops, ...children], { listId });
  expect(moved).toMatchObject(Array(10).fill({ listId, parentId: null, version: 2 }));
  expect(await ann.client.data(`{ todos(filter: {listId: "${listId}"}) { totalCount } }`)).toEqual({
    todos: { totalCount: 4505 },
  });
});

test('a list is shared only within 10,000 todos, and then takes no more', async () => {
  const [ann, bob] = [await Planner.on(server), await Planner.on(server)];
  const listId = (await ann.list()).id;
  const { code } = await invite(ann, listId);
  const expectExact = await mirror(bob);
  await fill(server, ann, listId, 10_000);
  const extra = await ann.add({ listId });
  expect([await ann.client.code(invitation(listId)), await bob.client.code(ACCEPT, { code })]).toEqual(
    Array(2).fill('LIMIT_EXCEEDED'),
  );
  await ann.trash(extra);
  await bob.client.data(ACCEPT, { code });
  expect([
    await ann.code('createTodo', { input: { title: 'a', listId } }),
    await bob.code('restoreTodo', { id: extra.id }),
  ]).toEqual(Array(2).fill('LIMIT_EXCEEDED'));
  await expectExact();
});
