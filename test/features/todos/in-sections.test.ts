import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { eventsOf } from '../../support/events.ts';
import { Planner } from '../../support/planner.ts';
import { addSections } from '../../support/sections.ts';
import { useServer } from '../../support/server.ts';
import { household, mirror } from '../../support/sharing.ts';

const server = useServer();
const placeOf = ({ listId, sectionId, parentId }) => ({ listId, sectionId, parentId });

async function listWithSection() {
  const members = await household(server);
  return { ...members, sectionId: (await addSections(members.owner, members.listId, 'first')).first };
}

test('a section brings its list, when a todo is created and when it is moved', async () => {
  const { owner, editor, viewer, listId, sectionId } = await listWithSection();
  const expectExact = await mirror(owner, editor, viewer);
  const place = { listId, sectionId, parentId: null };
  const { parent, child } = await editor.tree({ parent: { child: { grandchild: {} } } });

  expect(placeOf(await editor.add({ title: 'new', sectionId }))).toEqual(place);
  expect(placeOf(await editor.move(child, { sectionId }))).toEqual(place);
  expect((await editor.moveMany([parent], { sectionId, listId })).map(placeOf)).toEqual([place]);
  expect(await viewer.outline(listId)).toBe('new child(grandchild) parent');
  expect((await viewer.all({ topLevel: false })).map(({ sectionId }) => sectionId)).toEqual([null]);
  await expectExact();
});

test('a todo keeps its section until it leaves the list, becomes a subtask or is taken out', async () => {
  const { owner, listId, sectionId } = await listWithSection();
  const [a, b, c, d] = await owner.addMany([...'abcd'].map((title) => ({ title, sectionId })));
  const plain = await owner.add({ title: 'plain', listId });

  expect(await owner.move(a, { afterId: plain.id })).toMatchObject({ sectionId });
  expect(await owner.move(plain, { beforeId: b.id, listId, parentId: null })).toMatchObject({ sectionId: null });
  expect(await owner.move(b, { parentId: a.id })).toMatchObject({ sectionId: null });
  expect(await owner.move(b, { parentId: null })).toMatchObject({ sectionId: null });
  expect(await owner.move(c, { listId: null })).toMatchObject({ sectionId: null });
  expect(await owner.move(d, { sectionId: null })).toMatchObject({ listId, sectionId: null });
  await owner.trash(a);
  expect(await owner.restore(a)).toMatchObject({ sectionId });
});

test('a move that changes only the section keeps the position, makes one event, and is safe to repeat', async () => {
  const { owner, listId, sectionId } = await listWithSection();
  const todo = await owner.add({ listId });
  const moved = await owner.move(todo, { sectionId });
  expect(moved).toMatchObject({ sectionId, position: todo.position, version: 2 });
  expect(await owner.move(todo, { sectionId })).toEqual(moved);
  expect((await eventsOf(owner, { todoId: todo.id })).reverse()).toMatchObject([
    { kind: 'TODO_MOVED', changes: [{ field: 'sectionId', from: null, to: sectionId }] },
    { kind: 'TODO_CREATED', changes: [] },
  ]);
});

test('a next occurrence keeps the section', async () => {
  const { owner, sectionId } = await listWithSection();
  const todo = await owner.add({ sectionId, dueDate: '2127-01-01', recurrence: { rule: 'FREQ=DAILY' } });
  expect(await owner.complete(todo)).toMatchObject({ sectionId, nextOccurrence: { sectionId } });
});

test('a section that does not fit the rest of the request, or that the user may not use, is refused', async () => {
  const { owner, viewer, listId, sectionId } = await listWithSection();
  const [stranger, parent, other] = [await Planner.on(server), await owner.add({ listId }), await owner.list()];
  const unknown = randomUUID();
  for (const [planner, input, refusal] of [
    [owner, { sectionId, parentId: parent.id }, { code: 'VALIDATION_ERROR', at: 'input.sectionId' }],
    [owner, { sectionId, listId: other.id }, { code: 'VALIDATION_ERROR', at: 'input.listId' }],
    [owner, { sectionId: unknown }, { code: 'NOT_FOUND', id: unknown }],
    [stranger, { sectionId }, { code: 'NOT_FOUND', id: sectionId }],
    [viewer, { sectionId }, { code: 'FORBIDDEN' }],
  ]) {
    expect(await planner.refusal('createTodo', { input: { title: 'a', ...input } })).toMatchObject(refusal);
    expect(await planner.refusal('moveTodo', { id: (await planner.add()).id, input })).toMatchObject(refusal);
  }
});

test('deleting a section leaves its todos in the list, and tells every member', async () => {
  const { owner, editor, viewer, listId, sectionId } = await listWithSection();
  const { kept } = await addSections(owner, listId, 'kept');
  const [, , trashed] = await owner.addMany([{ sectionId }, { sectionId: kept }, { sectionId }]);
  await owner.trash(trashed);
  const expectExact = await mirror(owner, editor, viewer);

  await editor.client.data(`mutation { deleteSection(id: "${sectionId}") { id } }`);
  expect(await viewer.all()).toMatchObject([
    { listId, sectionId: null, version: 2 },
    { listId, sectionId: kept, version: 1 },
  ]);
  await expectExact();
  expect(await owner.restore(trashed)).toMatchObject({ listId, sectionId: null });
});

test('a restored list has its todos in their sections, and a todo that is restored alone has none', async () => {
  const { owner, viewer, listId, sectionId } = await listWithSection();
  const [alone, trashed] = await owner.addMany([{ sectionId }, { sectionId }, { sectionId }]);
  await owner.trash(trashed);
  const expectExact = await mirror(owner, viewer);

  await owner.call('deleteList', { id: listId });
  expect(await owner.restore(alone)).toMatchObject({ listId: null, sectionId: null });
  await owner.call('restoreList', { id: listId });
  expect(await viewer.all()).toMatchObject([{ sectionId }]);
  expect(await owner.restore(trashed)).toMatchObject({ sectionId });
  await expectExact();
});
