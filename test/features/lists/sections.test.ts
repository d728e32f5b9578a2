import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { Planner } from '../../support/planner.ts';
import { Replica } from '../../support/replica.ts';
import {
  addSections,
  listMutation,
  listsOf,
  mirrorLists,
  ORGANISED_CHANGES,
  organise,
} from '../../support/sections.ts';
import { useServer } from '../../support/server.ts';
import { ADD_COMMENT, comment, household, idOf, removal } from '../../support/sharing.ts';

const server = useServer();
const code = ({ client }, name, args) => client.code(listMutation(name, args));
const namesIn = ({ sections }) => sections.map(({ name }) => name).join(' ');

async function updatesOf({ client }, listId) {
  const filter = `{listId: "${listId}", kinds: [LIST_UPDATED]}`;
  const { events } = await client.data(`{ events(filter: ${filter}) { nodes { changes { field from to } } } }`);
  return events.nodes
    .map(({ changes }) => changes.map(({ field, from, to }) => `${field} ${from} ${to}`).join(', '))
    .reverse();
}

test('an editor’s changes to sections reach every member’s feed and history, and leave the list’s version', async () => {
  const { owner, editor, viewer, listId } = await household(server);
  const [{ version, updatedAt }] = await listsOf(owner);
  const expectExact = await mirrorLists(owner, editor, viewer);
  const [a, b, c] = [randomUUID(), randomUUID(), randomUUID()];
  for (const [name, args, names] of [
    ['createSection', { listId, id: a, name: ' a ' }, 'a'],
    ['createSection', { listId, id: b, name: 'b' }, 'a b'],
    ['createSection', { listId, id: c, name: 'c' }, 'a b c'],
    ['moveSection', { id: c }, 'c a b'],
    ['moveSection', { id: c, afterId: a }, 'a c b'],
    ['renameSection', { id: b, name: 'B' }, 'a c B'],
    ['deleteSection', { id: a }, 'c B'],
    ['createSection', { listId, id: null, name: 'c' }, 'c B c'],
    ['moveSection', { id: b, afterId: null }, 'B c c'],
  ]) {
    const list = await organise(editor, name, args);
    expect([namesIn(list), list]).toMatchObject([names, { role: 'EDITOR', version, updatedAt }]);
    await expectExact();
  }
  expect(await updatesOf(viewer, listId)).toEqual([
    'section null a',
    'section null b',
    'section null c',
    'section c c, sectionPosition 3 1',
    'section c c, sectionPosition 1 2',
    'section b B',
    'section a null',
    'section null c',
    'section B B, sectionPosition 2 1',
  ]);
});

test('a mutation that is sent again changes nothing, and makes no event', async () => {
  const ann = await Planner.on(server);
  const listId = (await ann.list()).id;
  const { a, b } = await addSections(ann, listId, 'a', 'b');
  const [list] = await listsOf(ann);
  const cursor = await ann.client.data('{ latestCursor }');
  expect([
    await organise(ann, 'createSection', { listId, id: a.toUpperCase(), name: 'other' }),
    await organise(ann, 'renameSection', { id: a, name: 'a' }),
    await organise(ann, 'moveSection', { id: a }),
    await organise(ann, 'moveSection', { id: b, afterId: a }),
  ]).toEqual(Array(4).fill(list));
  expect([await ann.client.data('{ latestCursor }'), await updatesOf(ann, listId)]).toMatchObject([
    cursor,
    { length: 2 },
  ]);
});

test('a section’s id differs from those of todos, lists, comments and other sections, also while its list is deleted', async () => {
  const [ann, bob] = [await Planner.on(server), await Planner.on(server)];
  const [listId, otherId, todo] = [(await ann.list()).id, (await ann.list()).id, await ann.add()];
  const { a: id } = await addSections(ann, otherId, 'a');
  for (const taken of [listId, todo.id, (await comment(ann, todo)).id, ann.client.user.id, id])
    expect(await code(ann, 'createSection', { listId, name: 'a', id: taken })).toBe('CONFLICT');

  const [bobsList, bobsTodo] = [await bob.list(), await bob.add()];
  const attempts = async () => [
    await bob.code('createTodo', { input: { id, title: 'a' } }),
    await bob.code('createTodos', { inputs: [{ id, title: 'a' }, { title: 'b' }] }),
    await bob.code('createList', { input: { id, name: 'a' } }),
    await bob.client.code(ADD_COMMENT, { id, todoId: bobsTodo.id, text: 'a' }),
    await code(bob, 'createSection', { id, listId: bobsList.id, name: 'a' }),
  ];
  expect(await attempts()).toEqual(Array(5).fill('CONFLICT'));
  await ann.call('deleteList', { id: otherId });
  expect(await attempts()).toEqual(Array(5).fill('CONFLICT'));
  await ann.client.data('mutation { emptyTrash }');
  expect(await bob.code('createTodo', { input: { id, title: 'a' } })).toBe('OK');
});

test('bad input is refused at its argument, and changes nothing', async () => {
  const ann = await Planner.on(server);
  const listId = (await ann.list()).id;
  const { a: id } = await addSections(ann, listId, 'a', 'b');
  const { elsewhere } = await addSections(ann, (await ann.list()).id, 'elsewhere');
  const before = await listsOf(ann);
  for (const [name, args, at] of [
    ['createSection', { listId, name: ' ' }, 'name'],
    ['createSection', { listId, name: 'a'.repeat(101) }, 'name'],
    ['createSection', { listId, name: 'a', id: 'nonsense' }, 'id'],
    ['renameSection', { id, name: 'a\0' }, 'name'],
    ['moveSection', { id, afterId: 'nonsense' }, 'afterId'],
    ['moveSection', { id, afterId: id }, 'afterId'],
  ])
    expect(await ann.client.error(listMutation(name, args))).toMatchObject({
      code: 'VALIDATION_ERROR',
      issues: [{ path: [at] }],
    });
  expect(await ann.client.error(listMutation('moveSection', { id, afterId: elsewhere }))).toMatchObject({
    code: 'NOT_FOUND',
    id: elsewhere,
  });
  expect(await listsOf(ann)).toEqual(before);
  expect(namesIn(await organise(ann, 'renameSection', { id, name: '🥕'.repeat(100) }))).toBe(`${'🥕'.repeat(100)} b`);
});

test('a former member cannot tell a section from an unknown id, and hears of no change', async () => {
  const { owner, editor, listId } = await household(server);
  const { a: id } = await addSections(editor, listId, 'a');
  await owner.client.data(removal(listId, editor));
  const copy = await new Replica(ORGANISED_CHANGES).catchUp(editor.client);
  const unknown = randomUUID();
  const refusal = async (id) =>
    JSON.stringify({ ...(await editor.client.error(listMutation('deleteSection', { id }))), requestId: null });
  expect((await refusal(id)).replaceAll(id, unknown)).toBe(await refusal(unknown));
  await organise(owner, 'renameSection', { id, name: 'Secret' });
  expect((await copy.pull(editor.client)).lists).toEqual([]);
});

test('sections come back with a restored list, with their ids, order and todos', async () => {
  const { owner, editor, viewer, listId: id } = await household(server);
  const { a, c } = await addSections(owner, id, 'a', 'b', 'c');
  const todo = await editor.add({ sectionId: a });
  const { sections } = await organise(owner, 'moveSection', { id: c });
  const expectExact = await mirrorLists(owner, editor, viewer);
  await owner.call('deleteList', { id });
  expect(await code(owner, 'renameSection', { id: a, name: 'x' })).toBe('NOT_FOUND');
  expect((await organise(owner, 'restoreList', { id })).sections).toEqual(sections);
  await expectExact();
  expect(await viewer.all()).toMatchObject([{ id: todo.id, sectionId: a }]);
  expect(namesIn(await organise(editor, 'createSection', { listId: id, name: 'd' }))).toBe('c a b d');
});

test('sections that an import adds reach every feed with no event, and need an editor and room', async () => {
  const { owner, editor, viewer, listId } = await household(server);
  const { feed, sections } = server.app.services;
  const addAll = (member, names) => feed.write(idOf(member), (tx) => sections.addAll(tx, idOf(member), listId, names));
  const expectExact = await mirrorLists(owner, editor, viewer);
  const added = await addAll(editor, ['a', 'b']);
  await expect(addAll(viewer, ['c'])).rejects.toMatchObject({ code: 'FORBIDDEN' });
  await expect(addAll(owner, Array(99).fill('c'))).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  expect([await listsOf(viewer), await updatesOf(owner, listId)]).toMatchObject([[{ sections: added }], []]);
  await expectExact();
});
