import { beforeEach, expect, onTestFinished, test } from 'vitest';
import { upload } from '../support/files.ts';
import { startServer, useServer } from '../support/server.ts';
import { statementsDuring } from '../support/statements.ts';

const LIST = `query ($trashed: Boolean) {
  todos(filter: {trashed: $trashed}) { totalCount nodes { id title version attachments { id } } }
}`;

const server = useServer({ RUN_JOBS: 'false' });
const uncached = useServer(() => ({ DATABASE_URL: server.database.url, RESPONSE_CACHE: 'false' }));
let user;
let todo;
beforeEach(async () => {
  user = await server.newUser();
  todo = await user.createTodo();
});
const get = (client, query, headers = {}) =>
  fetch(`${client.url}/graphql?${new URLSearchParams({ query })}`, { headers: { ...client.headers, ...headers } });

test('a repeated query reads the change counter and nothing else', async () => {
  const first = await user.data(LIST);
  const statements = await statementsDuring(server, async () => expect(await user.data(LIST)).toEqual(first));
  expect(statements.map(({ text }) => text)).toEqual([expect.stringContaining('change_counter')]);
});

test('every kind of write on one server shows at once on another', async () => {
  const writer = user.at(uncached);
  const writes = [
    () => writer.createTodo(),
    () => writer.updateTodo(todo.id, { title: 'b' }),
    () => upload(writer, todo.id),
    () => writer.deleteTodo(todo.id),
    () => writer.data(`mutation { restoreTodo(id: "${todo.id}") { id } }`),
    () => writer.data(`mutation { deleteTodos(ids: ["${todo.id}"]) { id } }`),
    () => writer.data('mutation { emptyTrash }'),
  ];
  const both = (client) => Promise.all([false, true].map((trashed) => client.data(LIST, { trashed })));
  for (const write of writes) {
    const before = await both(user);
    await write();
    const after = await both(user);
    expect(after).toEqual(await both(writer));
    expect(after).not.toEqual(before);
  }
});

test('users with the same counter get their own replies', async () => {
  const twin = await server.newUser();
  const { id } = await twin.createTodo();
  expect([(await user.data(LIST)).todos.nodes, (await twin.data(LIST)).todos.nodes]).toMatchObject([
    [{ id: todo.id }],
    [{ id }],
  ]);
});

test('GET has an ETag, and gets 304 until a write', async () => {
  const { headers } = await get(user, LIST);
  expect(headers.get('cache-control')).toBe('private, no-cache');
  const conditional = { 'if-none-match': headers.get('etag') };
  expect((await get(user, LIST, conditional)).status).toBe(304);
  await user.createTodo();
  expect((await get(user, LIST, conditional)).status).toBe(200);
});

test('credentials are checked before the cache', async () => {
  const conditional = { 'if-none-match': (await get(user, LIST)).headers.get('etag') };
  await user.data('mutation { logout }');
  expect([(await get(user, LIST, conditional)).status, await user.code(LIST)]).toEqual([401, 'UNAUTHENTICATED']);
});

test.each([
  '{ todos { totalCount } me { name } }',
  '{ todos { nodes { ...F } } } fragment F on Todo { attachments { url } }',
  '{ apiTokens { id } }',
  '{ todos(first: 101) { totalCount } }',
])('%s is not cached', async (query) => {
  const { headers } = await get(user, query);
  expect([headers.get('etag'), headers.get('cache-control')]).toEqual([null, 'no-store']);
});

test('the cache is bounded in bytes', async () => {
  await user.createTodos(Array(100).fill({ title: 'a', description: 'x'.repeat(2000) }));
  const isHit = async (salt) => {
    const read = () => user.data('{ todos(first: 100) { nodes { description } } }', { salt });
    return !(await statementsDuring(server, read)).some(({ text }) => text.includes('"description"'));
  };
  expect([await isHit(0), await isHit(0)]).toEqual([false, true]);
  for (let salt = 1; salt <= 170; salt++) await isHit(salt);
  expect([await isHit(170), await isHit(0)]).toEqual([true, false]);
});

test('a new query, and one for a single todo, read no counter', async () => {
  await user.data(LIST);
  for (const query of ['{ todos { nodes { id } } }', `{ todo(id: "${todo.id}") { id } }`]) {
    const statements = await statementsDuring(server, () => user.data(query));
    expect(statements.map(({ text }) => text.includes('change_counter'))).toEqual([false]);
  }
});

test('an entry that was stored after a write of which no word came is not served after the next', async () => {
  const title = async () => (await user.data('{ todos { nodes { title } } }')).todos.nodes[0].title;
  const write = (text) =>
    server.database.sql(
      `with raised as (update users set change_counter = change_counter + 1 where id = $1) update todos set title = $2 where owner_id = $1`,
      [user.user.id, text],
    );
  await user.data(LIST);
  for (const text of ['b', 'c', 'd']) {
    await write(text);
    expect([await title(), await title()]).toEqual([text, text]);
  }
});

test.each([
  ['changes it in place', (result) => void Object.assign(result.data.todos, { totalCount: 7 })],
  ['copies it', (result) => ({ ...result, data: { todos: { totalCount: result.data.todos.totalCount + 6 } } })],
  [
    'defines its data anew',
    (result) => void Object.defineProperty(result, 'data', { value: { todos: { totalCount: 7 } } }),
  ],
  [
    'wraps it',
    (result) =>
      new Proxy(result, {
        get: (...at) =>
          at[1] === 'data' ? { todos: { totalCount: Reflect.get(...at).todos.totalCount + 6 } } : Reflect.get(...at),
      }),
  ],
])('a plugin that %s is heeded, and leaves the entry as it was', async (_what, change) => {
  const onExecute = ({ context }) => ({
    onExecuteDone: ({ result, setResult }) =>
      void (context.request.headers.has('x-change') && setResult(change(result) ?? result)),
  });
  const own = await startServer({ DATABASE_URL: server.database.url, RUN_JOBS: 'false' }, [{ onExecute }]);
  onTestFinished(own.close);
  const counts = [];
  for (const headers of [{ 'x-change': '1' }, { 'x-change': '1' }, {}])
    counts.push((await user.at(own).with(headers).data('{ todos { totalCount } }')).todos.totalCount);
  expect(counts).toEqual([7, 7, 1]);
});
