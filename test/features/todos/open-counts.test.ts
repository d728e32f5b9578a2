import { expect, onTestFinished, test, vi } from 'vitest';
import { Planner } from '../../support/planner.ts';
import { addSections } from '../../support/sections.ts';
import { serverOn, useServer } from '../../support/server.ts';
import { household, idOf } from '../../support/sharing.ts';
import { statementsDuring } from '../../support/statements.ts';
import { watchBySocket } from '../../support/streams.ts';

const server = useServer({ RUN_JOBS: 'false' });

const SIDEBAR = `{
  lists { id name color role version archived position openCount sections { id name } }
  tags { name count openCount }
}`;
const countsOf = async ({ client }) => (await client.data(SIDEBAR)).lists.map(({ openCount }) => openCount);

test('a list counts its live, open todos at every level, for each member, although the reply is cached', async () => {
  const { owner, editor, viewer, listId } = await household(server);
  const expectCount = async (count) =>
    expect([await countsOf(owner), await countsOf(viewer)]).toEqual([[count], [count]]);
  await expectCount(0);
  const { a, c, d } = await editor.tree({ a: { b: { c: {} } }, d: {} }, { listId });
  await editor.edit(a, { status: 'IN_PROGRESS' });
  await expectCount(4);
  await editor.complete(c);
  await expectCount(3);
  await editor.trash(a);
  await expectCount(1);
  await owner.move(d, { listId: null });
  await expectCount(0);
  await editor.restore(a);
  await expectCount(2);
  const { deleteList } = await owner.client.data(`mutation { deleteList(id: "${listId}") { openCount } }`);
  expect(deleteList).toEqual({ openCount: 0 });
});

test('each mutation of a request sees the count after itself', async () => {
  const user = await Planner.on(server);
  const create = `createTodo(input: {title: "a", listId: "${(await user.list()).id}"}) { list { openCount } }`;
  expect(await user.client.data(`mutation { a: ${create} b: ${create} }`)).toEqual({
    a: { list: { openCount: 1 } },
    b: { list: { openCount: 2 } },
  });
});

test('a new count does not bring the list on the feed, but a todo there can lead to it', async () => {
  const { owner, viewer, listId } = await household(server);
  const fields = 'lists { openCount } todos { list { openCount } }';
  const { latestCursor } = await viewer.client.data('{ latestCursor }');
  const query = `subscription ($since: String) { todoChanges(since: $since) { ${fields} } }`;
  const stream = watchBySocket(viewer.client, latestCursor, { query });
  const news = { lists: [], todos: [{ list: { openCount: 1 } }] };
  await owner.add({ listId });
  await expect.poll(() => stream.events.at(-1)).toEqual(news);
  expect(await viewer.client.data(`{ changes(since: "${latestCursor}") { ${fields} } }`)).toEqual({ changes: news });
  expect((await viewer.client.data(`{ changes { ${fields} } }`)).changes.lists).toEqual([{ openCount: 1 }]);
});

test('the sidebar takes as many statements for 500 lists, own and shared, as for one', async () => {
  const [user, other] = await Promise.all([Planner.on(server), Planner.on(server)]);
  const { listId } = await user.add({ listId: (await user.list()).id, tags: ['a'] });
  await addSections(user, listId, 'Section');
  const uncached = await serverOn(server.database, { RESPONSE_CACHE: 'false', RUN_JOBS: 'false' });
  const client = user.client.at(uncached);
  const forOne = await statementsDuring(uncached, () => client.data(SIDEBAR));

  await server.database.sql(
    `with added as (
       insert into lists (id, owner_id, change_seq, name, version, created_at, updated_at)
       select gen_random_uuid(), case when n % 2 = 0 then $1::uuid else $2::uuid end, -n, 'List', 1, now(), now()
       from generate_series(1, 499) as n returning id, owner_id
     ), joined as (
       insert into members (list_id, user_id, role, joined_at) select id, $1, 'EDITOR', now() from added where owner_id = $2
     ), divided as (
       insert into sections (id, list_id, name, position) select gen_random_uuid(), id, 'Section', 0 from added
     )
     insert into todos (id, owner_id, list_id, created_seq, change_seq, created_at, updated_at, version, priority, status, title, tags, search_text)
     select gen_random_uuid(), owner_id, id, 1, -1000 - row_number() over (), now(), now(), 1, 0, 'PENDING', 'a', '{a}', 'a' from added`,
    [idOf(user), idOf(other)],
  );
  let reply;
  const forAll = await statementsDuring(uncached, async () => {
    reply = await client.data(SIDEBAR);
  });
  expect(reply.lists.map(({ openCount }) => openCount)).toEqual(Array(500).fill(1));
  expect(reply.lists.flatMap(({ sections }) => sections)).toHaveLength(500);
  expect(reply.tags).toEqual([{ name: 'a', count: 500, openCount: 500 }]);
  // The lists, their sections, their counts, and the tags.
  expect([forOne.length, forAll.length]).toEqual([4, 4]);
});

test('reads that may scan a whole account take their turn on a connection apart, and aliases share one', async () => {
  const user = await Planner.on(server);
  const listId = (await user.list()).id;
  await user.addMany(Array(20).fill({ listId }));
  const inTurn = vi.spyOn(server.app.database.fairUse, 'inTurn');
  onTestFinished(() => inTurn.mockRestore());
  for (const query of [
    '{ todos { nodes { list { a: openCount b: openCount } } } }',
    '{ a: tags { name } b: tags { count } }',
    '{ todos(orderBy: {field: TITLE, direction: ASC}) { nodes { id } } }',
    `{ todos(filter: {listId: "${listId}"}, orderBy: {field: COMPLETED_AT, direction: DESC}) { nodes { id } } }`,
  ]) {
    inTurn.mockClear();
    await user.client.data(query);
    expect(inTurn, query).toHaveBeenCalledTimes(1);
  }
});
