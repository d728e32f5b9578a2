import { randomUUID } from 'node:crypto';
import { beforeEach, expect, test } from 'vitest';
import { useServer } from '../../support/server.ts';
import { ADD_COMMENT, COMMENT_FIELDS, comment, household, idOf, newRole } from '../../support/sharing.ts';

const PAGE = `query ($id: ID!, $first: Int, $after: String) {
  todo(id: $id) {
    version
    comments(first: $first, after: $after) {
      totalCount nodes { ${COMMENT_FIELDS} } pageInfo { hasNextPage hasPreviousPage endCursor }
    }
  }
}`;
const update = ({ id }, text) => `mutation { updateComment(id: "${id}", text: "${text}") { ${COMMENT_FIELDS} } }`;
const erase = ({ id }) => `mutation { deleteComment(id: "${id}") { text } }`;

const server = useServer({ RUN_JOBS: 'false' });
let [owner, editor, viewer, listId, todo] = [];
beforeEach(async () => {
  ({ owner, editor, viewer, listId } = await household(server));
  todo = await owner.add({ listId });
});
const read = async (page = {}) => (await viewer.client.data(PAGE, { id: todo.id, ...page })).todo;

test('each write raises the todo’s version, and shows at once to the other members', async () => {
  const text = `'; -- ? $1 \\ 買い物`;
  const added = await comment(editor, todo, ` ${text}\n`);
  expect(added).toMatchObject({ text, authorId: idOf(editor), updatedAt: added.createdAt });
  expect(await read()).toMatchObject({ version: 2, comments: { nodes: [added] } });
  const { updateComment } = await editor.client.data(update(added, 'b'));
  expect(await editor.client.data(update(added, 'b'))).toEqual({ updateComment });
  expect(await read()).toMatchObject({ version: 3, comments: { nodes: [{ text: 'b', createdAt: added.createdAt }] } });
  expect([await owner.client.code(erase(added)), await owner.client.code(erase(added))]).toEqual(['OK', 'NOT_FOUND']);
  expect(await read()).toMatchObject({ version: 4, comments: { nodes: [], totalCount: 0 } });
});

test('they page oldest first, and a cursor misses none that comes after the last was deleted', async () => {
  const added = [await comment(owner, todo, 'a'), await comment(editor, todo, 'b'), await comment(owner, todo, 'c')];
  expect((await read({ first: 2 })).comments).toMatchObject({
    totalCount: 3,
    nodes: added.slice(0, 2),
    pageInfo: { hasNextPage: true },
  });
  const after = (await read()).comments.pageInfo.endCursor;
  await owner.client.data(erase(added[2]));
  await comment(owner, todo, 'd');
  expect((await read({ after })).comments).toMatchObject({
    nodes: [{ text: 'd' }],
    pageInfo: { hasNextPage: false, hasPreviousPage: true },
  });
  expect(await viewer.client.code(PAGE, { id: todo.id, after: 'wrong' })).toBe('VALIDATION_ERROR');
});

test('an id that is sent again makes one comment, and another thing’s id is refused', async () => {
  const add = (id, text) => editor.client.post(ADD_COMMENT, { todoId: todo.id, id, text });
  const id = randomUUID();
  const [first, again] = await Promise.all([add(id, 'a'), add(id, 'b')]);
  expect(again.body).toEqual(first.body);
  for (const taken of [todo.id, listId, idOf(owner), (await comment(owner, await owner.add())).id])
    expect((await add(taken, 'a')).body.errors).toMatchObject([{ extensions: { code: 'CONFLICT' } }]);
  expect(await owner.code('createTodo', { input: { id, title: 'a' } })).toBe('CONFLICT');
  expect(await owner.code('createList', { input: { id, name: 'a' } })).toBe('CONFLICT');
  expect(await read()).toMatchObject({ version: 2, comments: { totalCount: 1 } });
});

test('an author who has become a viewer can change nothing, and nobody can in the trash', async () => {
  const [theirs, own] = [await comment(editor, todo), await comment(owner, todo)];
  await owner.client.data(newRole(listId, editor, 'VIEWER'));
  for (const mutation of [update(theirs, theirs.text), erase(theirs)])
    expect(await editor.client.code(mutation)).toBe('FORBIDDEN');
  await owner.trash(todo);
  for (const mutation of [update(own, 'b'), erase(own)]) expect(await owner.client.code(mutation)).toBe('NOT_FOUND');
  expect(await viewer.client.data('{ todos(filter: {trashed: true}) { nodes { comments { totalCount } } } }')).toEqual({
    todos: { nodes: [{ comments: { totalCount: 2 } }] },
  });
});

test('a text has 1 to 20,000 characters, and a todo 500 comments', async () => {
  const add = (text) => owner.client.code(ADD_COMMENT, { todoId: todo.id, text });
  for (const text of [' ', 'a'.repeat(20_001), 'a\0']) expect(await add(text)).toBe('VALIDATION_ERROR');
  await server.database.sql(
    `insert into comments select gen_random_uuid(), $1, null, -n, 'a', now(), now() from generate_series(1, 499) as n`,
    [todo.id],
  );
  expect([await add('🥕'.repeat(20_000)), await add('a')]).toEqual(['OK', 'LIMIT_EXCEEDED']);
  expect(await read()).toMatchObject({ version: 2, comments: { totalCount: 500 } });
});

test('they stay behind when a todo repeats', async () => {
  await comment(owner, await owner.edit(todo, { dueDate: '2126-01-01', recurrence: { rule: 'FREQ=DAILY' } }));
  todo = (await owner.complete(todo)).nextOccurrence;
  expect((await read()).comments.nodes).toEqual([]);
});

test.each([
  `{ todos(first: 100) { nodes { id title description comments(first: 5) { totalCount nodes { ${COMMENT_FIELDS} } } } } }`,
  '{ lists { id name color role members { userId name email role } invitations { id role expiresAt } } }',
])('the cost limit admits %s', async (query) => {
  expect(await viewer.client.code(query)).toBe('OK');
});
