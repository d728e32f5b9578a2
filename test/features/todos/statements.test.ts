import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { newTodo } from '../../../src/features/todos/model/todo.ts';
import { TodoRepository } from '../../../src/features/todos/storage/todo.repository.ts';
import { Planner } from '../../support/planner.ts';
import { useServer } from '../../support/server.ts';
import { share } from '../../support/sharing.ts';
import { statementsDuring } from '../../support/statements.ts';

const server = useServer({ RESPONSE_CACHE: 'false', RUN_JOBS: 'false' });
let user;
let guest;
let todo;
const places = {};
beforeAll(async () => {
  user = await server.newUser();
  for (let batch = 0; batch < 10; batch++) {
    const inputs = Array.from({ length: 500 }, (_, index) => ({
      title: 'a',
      dueDate: index % 2 ? `${2000 + index}-01-01` : null,
    }));
    [todo] = await user.createTodos(inputs);
  }
  const planner = new Planner(user);
  places.listId = (await planner.list()).id;
  const parents = await planner.addMany(
    Array(10).fill({ listId: places.listId, dueDate: '2126-01-01', recurrence: { rule: 'FREQ=DAILY' } }),
  );
  places.parentId = parents[0].id;
  await user.createTodos(
    Array.from({ length: 500 }, (_, index) => ({ title: 'a', parentId: parents[index < 400 ? 0 : index % 10].id })),
  );
  await planner.call('updateTodos', { ids: parents.slice(1).map(({ id }) => id), input: { status: 'COMPLETED' } });
  guest = await share(planner, places.listId, await Planner.on(server));
  places.privateListId = (await planner.list()).id;
  // A neighbour's, so that the user's rows are not the whole table.
  const neighbour = await server.newUser();
  for (let batch = 0; batch < 20; batch++)
    await neighbour.createTodos(Array(500).fill({ title: 'a', description: 'b'.repeat(600) }));
  await server.database.sql('vacuum analyze');
});

test.each([
  ['{ me { id } }', 0],
  ['{ todo(id: $id) { title } }', 1],
  ['{ a: todo(id: $id) { title } b: todo(id: $id) { title } }', 1],
  ['{ todos { nodes { title } pageInfo { hasNextPage hasPreviousPage } } }', 1],
  ['{ todos(filter: {search: "a"}) { nodes { title } } }', 1],
  ['{ todos { totalCount nodes { attachments { id } } } }', 3],
  ['{ todos(first: 100) { nodes { list { name } parent { title } } } }', 3],
  ['{ todos(filter: {topLevel: true}) { nodes { nextOccurrence { title } } } }', 2],
  ['{ todos(filter: {topLevel: true}) { nodes { subtasks(first: 5) { totalCount nodes { title } } } } }', 3],
  ['{ todos(first: 100) { nodes { comments(first: 5) { nodes { text } } } } }', 2],
  ['{ lists { members { name } invitations { id } } }', 3],
  ['{ events(first: 100) { nodes { actor { name } todo { title } } } }', 3],
  ['{ todos(first: 100) { nodes { createdBy { name } } } }', 2],
  ['{ changes { todos { title } cursor } }', 1],
  ['mutation { createTodo(input: {title: "b"}) { id } }', 1],
  ['mutation { createTodo(input: {title: "b", listId: $list}) { id } }', 1],
  ['mutation { updateTodo(id: $id, input: {title: "b"}) { id } }', 2],
])('%s takes %i statements', async (query, count) => {
  const text = query.replaceAll('$id', `"${todo.id}"`).replace('$list', `"${places.privateListId}"`);
  expect(await statementsDuring(server, () => user.data(text))).toHaveLength(count);
});

test.each([
  ['CREATED_AT', 'ASC', 'todos_by_created_at'],
  ['CREATED_AT', 'DESC', 'todos_by_created_at'],
  ['UPDATED_AT', 'ASC', 'todos_by_updated_at'],
  ['UPDATED_AT', 'DESC', 'todos_by_updated_at'],
  ['PRIORITY', 'ASC', 'todos_by_priority'],
  ['PRIORITY', 'DESC', 'todos_by_priority'],
  ['DUE_DATE', 'ASC', 'todos_by_due_date_asc'],
  ['DUE_DATE', 'DESC', 'todos_by_due_date_desc'],
  ['POSITION', 'ASC', 'todos_by_position'],
  ['CREATED_AT', 'DESC', 'todos_in_list_by_created_at', 'listId'],
  ['UPDATED_AT', 'DESC', 'todos_in_list_by_updated_at', 'listId'],
  ['PRIORITY', 'DESC', 'todos_in_list_by_priority', 'listId'],
  ['DUE_DATE', 'ASC', 'todos_in_list_by_due_date_asc', 'listId'],
  ['DUE_DATE', 'DESC', 'todos_in_list_by_due_date_desc', 'listId'],
  ['POSITION', 'ASC', 'todos_in_list_by_position', 'listId'],
  ['CREATED_AT', 'DESC', 'todos_in_list_by_created_at', 'guest'],
  ['PRIORITY', 'ASC', 'todos_in_list_by_priority', 'guest'],
  ['POSITION', 'ASC', 'todos_among_siblings', 'parentId'],
])(
  'pages by %s %s are read from %s, and no more rows than they hold',
  async (field, direction, index, place = undefined) => {
    const filter = places[place] ? `{${place}: "${places[place]}"}` : null;
    const cursor = async (slice) =>
      (
        await (place === 'guest' ? guest.client : user).data(
          `{ todos(${slice}, filter: ${filter}, orderBy: {field: ${field}, direction: ${direction}}) { pageInfo { endCursor } } }`,
        )
      ).todos.pageInfo.endCursor;
    const statements = await statementsDuring(server, async () => {
      await cursor(`after: "${await cursor('first: 20')}"`);
      await cursor(`before: "${await cursor('last: 20')}"`);
    });
    expect(statements).toHaveLength(4);
    for (const { text, values } of statements) {
      const [explained] = await server.database.sql(`explain (analyze, format json) ${text}`, values);
      const nodesOf = (node) => [node, ...(node.Plans ?? []).flatMap(nodesOf)];
      const scans = nodesOf(explained['QUERY PLAN'][0].Plan).filter((node) => node['Relation Name'] === 'todos');
      expect(scans.filter((scan) => scan['Actual Rows'] > 1).map((scan) => scan['Index Name'])).toEqual([index]);
      // A cursor must bound the scan, and not filter its rows.
      expect(
        Math.max(...scans.map((scan) => scan['Actual Rows'] + (scan['Rows Removed by Filter'] ?? 0))),
      ).toBeLessThan(24);
    }
  },
);

test('a search and its count are answered from the filter index alone', async () => {
  const statements = await statementsDuring(server, () =>
    user.data('{ todos(first: 1, filter: {search: "a"}) { totalCount nodes { id } } }'),
  );
  expect(statements).toHaveLength(2);
  for (const { text, values } of statements) {
    expect(JSON.stringify(await server.database.sql(`explain ${text}`, values))).toMatch(
      /Index Only Scan (Backward )?using todos_for_filters/,
    );
  }
});

test('a list’s open todos are counted from an index alone', async () => {
  const statements = await statementsDuring(server, () => user.data('{ lists { openCount } }'));
  const { text, values } = statements.at(-1);
  expect(JSON.stringify(await server.database.sql(`explain ${text}`, values))).toContain(
    'Index Only Scan using todos_in_list_by_priority',
  );
});

describe('a statement that requests share', () => {
  const actorOf = ({ user: { id } }) => ({ userId: id, via: 'API' });

  test('gives each its own rows', async () => {
    const users = await Promise.all([1, 2, 3, 4].map(() => server.newUser()));
    // A user's first write begins an epoch, and so goes alone.
    await Promise.all(users.map((each) => each.createTodo()));
    const repository = new TodoRepository(server.app.database, 100);
    const todos = users.map(({ user: { id } }) => newTodo(id, { title: id }, new Date().toISOString()));
    const statements = await statementsDuring(server, async () => {
      expect(await Promise.all(todos.map((todo) => repository.tryInsert({ todo })))).toEqual(
        Array(4).fill(expect.any(String)),
      );
      const found = await Promise.all(todos.map(({ id }) => repository.find(todos[1].ownerId, id)));
      expect(found.map((row) => row?.title)).toEqual([undefined, todos[1].title, undefined, undefined]);
    });
    expect(statements).toHaveLength(2);
  });

  test('is not failed by one bad write', async () => {
    const create = (title) => server.app.services.todos.create(actorOf(user), { title });
    // The schema would have refused the blank one. Here only the database does.
    const results = await Promise.allSettled([create('a'), create(''), create('c')]);
    expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
  });

  test.each([
    ['feed', (owner) => `select from users where id = '${owner}' for no key update`],
    ['todo id', (_owner, id) => `update todos set id = '${id}' where id = '${todo.id}'`],
  ])('is not held by one write that waits for a locked %s', async (_what, lock) => {
    const [waiting, free] = [await server.newUser(), await server.newUser()];
    const holder = new pg.Client(server.database.url);
    await holder.connect();
    onTestFinished(() => holder.end());
    const id = randomUUID();
    await holder.query(`begin; ${lock(waiting.user.id, id)}`);

    const { todos } = server.app.services;
    const held = todos.create(actorOf(waiting), { id, title: 'held' });
    expect(await todos.create(actorOf(free), { title: 'free' })).toMatchObject({ title: 'free' });
    expect(await waiting.allTodos()).toEqual([]);
    await holder.query('rollback');
    await held;
    expect(await waiting.allTodos()).toMatchObject([{ id }]);
  });
});
