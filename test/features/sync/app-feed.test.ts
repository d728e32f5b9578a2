import { expect, test } from 'vitest';
import { ALL_FIELDS, Planner } from '../../support/planner.ts';
import { useServer } from '../../support/server.ts';
import { comment, household } from '../../support/sharing.ts';
import { statementsDuring } from '../../support/statements.ts';

const server = useServer({ RUN_JOBS: 'false' });
const LATEST = '{ latestCursor }';
const CHANGES = 'query ($since: String) { changes(since: $since) { todos { title } deletedIds cursor } }';
const APP_FIELDS = `cursor hasMore deletedIds deletedListIds
  todos { ${ALL_FIELDS} attachments { id filename contentType size } comments(first: 1) { totalCount } }
  lists { id name color role members { userId name email role } }`;

test('latestCursor gives the changes from now on, and is never stale', async () => {
  const { owner, viewer, listId } = await household(server);
  const old = await owner.add({ listId });
  const latest = async () => (await viewer.client.data(LATEST)).latestCursor;
  const since = await latest();
  expect([await latest(), await latest()]).toEqual([since, since]);
  expect((await viewer.client.data(CHANGES, { since })).changes).toEqual({ todos: [], deletedIds: [], cursor: since });

  await owner.add({ title: 'New', listId });
  await owner.trash(old);
  const { changes } = await viewer.client.data(CHANGES, { since });
  expect(changes).toEqual({ todos: [{ title: 'New' }], deletedIds: [old.id], cursor: await latest() });
});

test('latestCursor works before a user’s first write, and needs credentials', async () => {
  const ann = await Planner.on(server);
  const since = (await ann.client.data(LATEST)).latestCursor;
  await ann.add({ title: 'First' });
  expect((await ann.client.data(CHANGES, { since })).changes.todos).toEqual([{ title: 'First' }]);
  expect(await server.anonymous.code(LATEST)).toBe('UNAUTHENTICATED');
});

test('the web app’s page of 500 changes passes the cost limit, in as many statements as a short one', async () => {
  const counts = [];
  for (const [lists, todos] of [
    [1, 2],
    [20, 500],
  ]) {
    const { owner, listId } = await household(server);
    for (let made = 1; made < lists; made++) await owner.list();
    const [first] = await owner.addMany(Array(todos).fill({ listId }));
    await comment(owner, first);
    const read = async () => {
      const { changes } = await owner.client.data(`{ changes(first: 500) { ${APP_FIELDS} } }`);
      expect(changes.todos.length + changes.lists.length).toBe(Math.min(500, lists + todos));
    };
    counts.push((await statementsDuring(server, read)).length);
  }
  expect(counts).toEqual([4, 4]);
});
