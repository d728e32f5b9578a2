import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { positionsToInsert } from '../../../src/features/lists/model/list-order.ts';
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
import { serverOn, useServer } from '../../support/server.ts';
import { household, idOf, newRole, removal, share } from '../../support/sharing.ts';
import { Mover } from '../../support/transfer.ts';

const server = useServer();
const orderOf = async (member) =>
  (await listsOf(member)).map(({ name, archived }) => name + (archived ? '*' : '')).join(' ');
const move = (member, { id }, after) => organise(member, 'moveList', { id, afterId: after?.id });
const archive = (member, { id }, archived = true) => organise(member, 'archiveList', { id, archived });
const cursorOf = async ({ client }) => (await client.data('{ latestCursor }')).latestCursor;

/** A household whose shared list is called `shared`. */
async function family() {
  const { listId: id, ...members } = await household(server);
  return { ...members, shared: await members.owner.call('updateList', { id, input: { name: 'shared' } }) };
}

test('a new, joined or imported list goes last, and `lists` is still by name', async () => {
  const [ann, bob] = [await Planner.on(server), await Planner.on(server)];
  const [joined, imported] = [await bob.list('c'), await bob.list('b')];
  await bob.add({ listId: imported.id });
  const [, d] = [await ann.list('e'), await ann.list('d')];
  await move(ann, d);
  await share(bob, joined.id, ann);
  await new Mover(ann.client).import(await new Mover(bob.client).export('TODOQL', imported.id));
  await archive(ann, await ann.list('a'));
  expect(await orderOf(ann)).toBe('d e c b a*');
  expect((await ann.client.data('{ lists { name } }')).lists.map(({ name }) => name).join('')).toBe('abcde');
});

test.each(['owner', 'viewer'])('the %s’s order and archive reach no other feed, version or history', async (role) => {
  const { shared, owner, editor, viewer } = await family();
  const [member, others] = role === 'owner' ? [owner, [editor, viewer]] : [viewer, [owner, editor]];
  const own = await member.list('own');
  const seenByOthers = () =>
    Promise.all([...others.map(cursorOf), ...others.map(listsOf), member.client.data('{ events { nodes { id } } }')]);
  const before = await seenByOthers();
  const copy = await new Replica(ORGANISED_CHANGES).catchUp(member.client);
  for (const [write, order] of [
    [() => move(member, shared, own), 'own shared'],
    [() => archive(member, shared), 'own shared*'],
    [() => move(member, shared), 'shared* own'],
    [() => archive(member, shared, false), 'shared own'],
  ]) {
    const list = await write();
    expect(list).toMatchObject({ version: shared.version, updatedAt: shared.updatedAt });
    expect([(await copy.pull(member.client)).lists, await orderOf(member)]).toEqual([[list], order]);
    const cursor = await cursorOf(member);
    expect([await write(), await cursorOf(member)], 'a retry').toEqual([list, cursor]);
    expect(await seenByOthers()).toEqual(before);
  }
});

test('a list cannot follow itself, or a list that the user cannot see', async () => {
  const [ann, bob] = [await Planner.on(server), await Planner.on(server)];
  const { id } = await ann.list();
  const refusal = (afterId) => ann.client.error(listMutation('moveList', { id, afterId }));
  expect(await refusal(id)).toMatchObject({ code: 'VALIDATION_ERROR', issues: [{ path: ['afterId'] }] });
  for (const afterId of [(await bob.list()).id, randomUUID()])
    expect(await refusal(afterId)).toMatchObject({ code: 'NOT_FOUND', id: afterId });
});

test('each member’s place and archive outlast an edit, a new role, a handover, a deletion and a restore', async () => {
  const { shared, owner, editor, viewer } = await family();
  const { id } = shared;
  const members = [owner, editor, viewer];
  for (const member of members) await member.list('a');
  await move(editor, shared, await editor.list('b'));
  await archive(editor, shared);
  await archive(viewer, shared);
  const placements = () =>
    Promise.all(
      members.map(async (member) =>
        (await listsOf(member)).map(({ name, position, archived }) => [name, position, archived]),
      ),
    );
  const [before, expectExact] = [await placements(), await mirrorLists(...members)];
  for (const write of [
    () => owner.call('updateList', { id, input: { color: '#112233' } }),
    () => owner.client.data(newRole(id, viewer, 'EDITOR')),
    () => owner.client.data(newRole(id, editor, 'OWNER')),
    () => editor.call('deleteList', { id }).then(() => editor.call('restoreList', { id })),
    () => editor.client.data(newRole(id, owner, 'OWNER')),
  ]) {
    await write();
    expect(await placements()).toEqual(before);
    await expectExact();
  }
});

test('a member who leaves and joins again has the list last, and not archived', async () => {
  const { shared, owner, editor } = await family();
  await editor.list('own');
  await archive(editor, shared);
  await editor.client.data(removal(shared.id, editor));
  await share(owner, shared.id, editor);
  expect(await orderOf(editor)).toBe('own shared');
});

test('a restored list goes before one that has taken its position', async () => {
  const { shared, owner, editor } = await family();
  const expectExact = await mirrorLists(owner, editor);
  const { position } = await organise(owner, 'deleteList', { id: shared.id });
  await Promise.all([owner.list('new'), editor.list('new')]);
  expect(await listsOf(owner)).toMatchObject([{ position }]);
  const restored = await organise(owner, 'restoreList', { id: shared.id });
  expect([await orderOf(owner), await orderOf(editor)]).toEqual(['shared new', 'shared new']);
  expect(await listsOf(owner)).toContainEqual(restored);
  await expectExact();
});

test('a move into a full gap spreads the member’s own and joined lists out, on that member’s feed alone', async () => {
  const { shared, owner, editor } = await family();
  const [a, b] = [await editor.list('a'), await editor.list('b')];
  await server.database.sql('update lists set position = $2 where id = $1', [a.id, `a0${'0'.repeat(97)}1`]);
  const [expectExact, cursor] = [await mirrorLists(editor), await cursorOf(owner)];
  const moved = await move(editor, b, shared);
  expect([await orderOf(editor), await cursorOf(owner)]).toEqual(['shared b a', cursor]);
  expect(await listsOf(editor)).toContainEqual(moved);
  expect((await listsOf(editor)).every(({ position }) => position.length <= 40)).toBe(true);
  await expectExact();
});

test('positions stay short and in order through thousands of moves into one gap, even from equal ones', () => {
  let lists = Array.from({ length: 40 }, (_, id) => ({ id: String(id), position: 'a0' }));
  let longest = 0;
  for (let turn = 0; turn < 3000; turn++) {
    const [moved] = lists.splice(21, 1);
    const given = new Map(positionsToInsert(lists, 20, moved.id).map((each) => [each.id, each]));
    lists = lists.toSpliced(20, 0, moved).map((each) => given.get(each.id) ?? each);
    longest = Math.max(longest, ...lists.map(({ position }) => position.length));
    if (lists.some(({ position }, index) => index > 0 && position <= lists[index - 1].position))
      expect.fail(`Turn ${turn} broke the order`);
  }
  expect(longest).toBe(100);
});

test('members who organise one list at once on two servers lose nothing, and every feed stays exact', async () => {
  const { shared, owner, editor, viewer } = await family();
  const second = await serverOn(server.database, { RUN_JOBS: 'false' });
  const onBoth = ({ client }) => [new Planner(client), new Planner(client.at(second))];
  const { a, b, doomed } = await addSections(owner, shared.id, 'a', 'b', 'doomed');
  const expectExact = await mirrorLists(owner, editor, viewer);
  const [listId, id] = [shared.id, randomUUID()];
  const writers = [owner, editor].flatMap(onBoth);
  const [deletions] = await Promise.all([
    Promise.all(writers.map(({ client }) => client.code(listMutation('deleteSection', { id: doomed })))),
    ...writers.flatMap((writer, n) => [
      organise(writer, 'createSection', { listId, id, name: 'once' }),
      organise(writer, 'createSection', { listId, name: String(n) }),
      organise(writer, 'moveSection', n % 2 ? { id: a, afterId: b } : { id: b }),
    ]),
    ...[owner, editor, viewer]
      .flatMap(onBoth)
      .flatMap((member) => [
        member.list('new').then((list) => move(member, list, shared)),
        member.list('new'),
        archive(member, shared),
      ]),
    owner.client.data(newRole(listId, editor, 'OWNER')),
  ]);
  expect(deletions.sort()).toEqual(['NOT_FOUND', 'NOT_FOUND', 'NOT_FOUND', 'OK']);
  for (const member of [owner, editor, viewer]) expect(await orderOf(member)).toBe('shared* new new new new');
  const names = (await listsOf(viewer))[0].sections.map(({ name }) => name);
  expect([names.slice(0, 2), names.slice(2).sort()]).toEqual([
    ['b', 'a'],
    ['0', '1', '2', '3', 'once'],
  ]);
  await expectExact();
});

test('an heir keeps the list’s place and archive when the owner’s account is erased', async () => {
  const { shared, owner, editor } = await family();
  await move(editor, shared, await editor.list('own'));
  await archive(editor, shared);
  await (await server.admin()).data(`mutation { deleteUser(id: "${idOf(owner)}", handOverLists: true) { id } }`);
  expect([await orderOf(editor), (await listsOf(editor))[1].role]).toEqual(['own shared*', 'OWNER']);
});
