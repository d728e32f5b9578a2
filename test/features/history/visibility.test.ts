import { expect, test } from 'vitest';
import { PASSWORD } from '../../support/client.ts';
import { Phone, vtodo } from '../../support/dav.ts';
import { eventsOf, storyOf } from '../../support/events.ts';
import { Planner } from '../../support/planner.ts';
import { useServer } from '../../support/server.ts';
import { comment, household, idOf, newRole, removal, share } from '../../support/sharing.ts';

const server = useServer({ RUN_JOBS: 'false' });
const named = async (name) => new Planner(await server.newUser({ name }));
const erase = ({ client }, more = '') => client.data(`mutation { deleteMe(password: "${PASSWORD}" ${more}) }`);

/** Ann's list Home, with a past, which Ben then joins. */
async function sharedLate() {
  const [ann, ben] = [await named('Ann'), await named('Ben')];
  const { id: listId } = await ann.list('Home');
  const todo = await ann.add({ title: 'Secret', listId });
  await ann.edit(todo, { title: 'Milk' });
  await share(ann, listId, ben);
  return { ann, ben, listId, todo };
}

test('a list that is shared brings no past, by any filter', async () => {
  const { ann, ben, listId, todo } = await sharedLate();
  await ann.complete(todo);
  expect(await storyOf(ben)).toEqual(['MEMBER_JOINED Ben', 'TODO_COMPLETED Milk']);
  for (const filter of [
    { todoId: todo.id },
    { actorId: idOf(ann) },
    { listId, kinds: ['TODO_CREATED', 'TODO_COMPLETED'] },
  ])
    expect(await storyOf(ben, filter)).toEqual(['TODO_COMPLETED Milk']);
  expect(await storyOf(ben, { kinds: ['LIST_CREATED'] })).toEqual([]);
});

test('a former member sees nothing, and one who joins again sees only what follows', async () => {
  const { ann, ben, listId, todo } = await sharedLate();
  await ben.complete(todo);
  await ann.client.data(removal(listId, ben));
  await ann.edit(todo, { title: 'While he was away' });
  for (const filter of [null, { listId }, { todoId: todo.id }, { actorId: idOf(ben) }])
    expect(await eventsOf(ben, filter)).toEqual([]);
  await share(ann, listId, ben);
  expect(await storyOf(ben)).toEqual(['MEMBER_JOINED Ben']);
});

test('a handover changes nobody’s view of the past, nor does deleting and restoring the list', async () => {
  const { ann, ben, listId } = await sharedLate();
  const past = await storyOf(ann);
  await ann.client.data(newRole(listId, ben, 'OWNER'));
  const since = ['MEMBER_JOINED Ben', 'MEMBER_ROLE_CHANGED Ben'];
  expect([await storyOf(ann), await storyOf(ben)]).toEqual([[...past, since[1]], since]);

  await ben.call('deleteList', { id: listId });
  expect([await storyOf(ann), await storyOf(ben)]).toEqual([[], [...since, 'LIST_DELETED Home']]);
  await ben.call('restoreList', { id: listId });
  const after = ['LIST_DELETED Home', 'LIST_RESTORED Home'];
  expect([await storyOf(ann), await storyOf(ben)]).toEqual([
    [...past, since[1], ...after],
    [...since, ...after],
  ]);
});

test('a todo that moves brings no past, leaves no later events behind, and names only lists that the reader can see', async () => {
  const { ann, ben, listId: home, todo } = await sharedLate();
  const cat = await named('Cat');
  const { id: work } = await ann.list('Work');
  await share(ann, work, cat);
  await ann.edit(todo, { title: 'Report' });
  await ann.move(todo, { listId: work });
  await ann.edit(todo, { title: 'Only for work' });

  const moves = async (user) =>
    (await eventsOf(user, { kinds: ['TODO_MOVED'] })).map(({ listId, changes: [{ from, to }] }) => [listId, from, to]);
  expect(await moves(ann)).toEqual([
    [home, home, work],
    [work, home, work],
  ]);
  expect(await moves(ben)).toEqual([[home, home, null]]);
  expect(await moves(cat)).toEqual([[work, null, work]]);
  expect(await storyOf(cat, { todoId: todo.id })).toEqual(['TODO_MOVED Report', 'TODO_UPDATED Only for work']);
  expect(await eventsOf(ben, { todoId: todo.id })).toMatchObject([
    { kind: 'TODO_UPDATED', title: 'Report', todo: null },
    { kind: 'TODO_MOVED', title: 'Report', todo: null },
  ]);
  expect(JSON.stringify(await eventsOf(ben))).not.toMatch(new RegExp(`${work}|Work|Cat`));
  expect(JSON.stringify(await eventsOf(cat))).not.toMatch(new RegExp(`${home}|Home|Ben|Milk`));
});

test('a CalDAV app that moves and edits a todo at once shows each list only its own side', async () => {
  const { owner, editor, listId } = await household(server);
  const phone = new Phone(owner.client);
  const put = (path, title) => phone.put(`${path}one.ics`, vtodo('one', `SUMMARY:${title}`));
  await put(phone.inbox, 'Secret before');
  await put(phone.pathOf({ id: listId }), 'Public');
  await put(phone.inbox, 'Secret after');
  expect((await storyOf(editor)).slice(2)).toEqual(['TODO_MOVED Public', 'TODO_UPDATED Public', 'TODO_MOVED Public']);
  expect(JSON.stringify(await eventsOf(editor))).not.toContain('Secret');
});

test('a former member keeps a name, a new name shows at once, and an erased account has none', async () => {
  const { ann, ben, listId } = await sharedLate();
  const todo = await ben.add({ listId });
  await comment(ben, todo);
  await ben.complete(todo);
  await ann.client.data(removal(listId, ben));
  // `todos` is a query whose replies are cached.
  const query = `{ todos(filter: {status: [COMPLETED]}) { nodes { createdBy { name } completedBy { name } } } }`;
  const names = async () => {
    const [{ createdBy, completedBy }] = (await ann.client.data(query)).todos.nodes;
    const { todo: shown } = await ann.client.data(
      `{ todo(id: "${todo.id}") { comments { nodes { author { name } } } } }`,
    );
    const events = await eventsOf(ann, { kinds: ['MEMBER_JOINED'] });
    return [createdBy, completedBy, shown.comments.nodes[0].author, events[0].actor].map((person) => person?.name);
  };
  expect(await names()).toEqual(Array(4).fill('Ben'));
  await ben.client.data('mutation { updateMe(input: {name: "Benjamin"}) { id } }');
  expect(await names()).toEqual(Array(4).fill('Benjamin'));
  await erase(ben);
  expect(await names()).toEqual(Array(4).fill(undefined));
  expect(JSON.stringify(await server.database.sql('select * from events where place_id = $1', [listId]))).not.toContain(
    'Ben',
  );
});

test('a list that passes on when its owner is erased keeps its history, and the heir gains no past', async () => {
  const { ann, ben } = await sharedLate();
  await erase(ann, 'handOverLists: true');
  expect((await eventsOf(ben)).map(({ kind, title, actor }) => [kind, title, actor?.name])).toEqual([
    ['MEMBER_JOINED', 'Ben', 'Ben'],
    ['MEMBER_ROLE_CHANGED', 'Ben', undefined],
    ['MEMBER_LEFT', 'A deleted account', undefined],
  ]);
});

test('a new list cannot have a user’s id, which names that user’s inbox in history', async () => {
  const { owner, editor } = await household(server);
  for (const user of [owner, editor])
    expect(await editor.code('createList', { input: { id: idOf(user), name: 'Mine' } })).toBe('CONFLICT');
});
