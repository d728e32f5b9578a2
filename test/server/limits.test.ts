import { gzipSync } from 'node:zlib';
import pg from 'pg';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { documentCache } from '../../src/server/operations/document-cache.ts';
import { TODO_FIELDS } from '../support/client.ts';
import { ATTACHMENT_FIELDS } from '../support/files.ts';
import { ALL_FIELDS, LIST_FIELDS } from '../support/planner.ts';
import { useServer } from '../support/server.ts';

const server = useServer();
const times = (length, write) => Array.from({ length }, (_, index) => write(index)).join(' ');
const BIG_PAGE = `nodes { ${TODO_FIELDS} } edges { node { ${TODO_FIELDS} } }`;

test.each([
  ['tokens', `{ todos(filter: {tags: [${times(10_000, () => '"a"')}]}) { totalCount } }`],
  ['depth', `{ __type(name: "Todo") ${'{ ofType '.repeat(20)}{ name }${'}'.repeat(20)} }`],
  ['depth', `{ todo(id: ${'['.repeat(4500)}${']'.repeat(4500)}) { id } }`],
  ['aliases', `{ ${times(31, (index) => `a${index}: __typename`)} }`],
  ['repeats', `{ ${times(101, () => '__typename')} }`],
  ['fields and fragments', `{ ...F0 } ${times(30, (n) => `fragment F${n} on Query { ...F${n + 1} ...F${n + 1} }`)}`],
  [
    'cost',
    `{ ${times(10, (index) => `a${index}: todos(first: 100) { ...P }`)} } fragment P on TodoConnection { ${BIG_PAGE} }`,
  ],
  [
    'cost',
    `query ($n: Int = 100) { ${times(10, (index) => `a${index}: todos(last: $n) { ...P }`)} } fragment P on TodoConnection { ${BIG_PAGE} }`,
  ],
  ['cost', '{ todos(first: 100) { nodes { subtasks(first: 100) { nodes { subtasks { nodes { id } } } } } } }'],
])('too much of %s is refused, with the limit', async (what, query) => {
  const { code, message } = await (await server.admin()).error(query);
  expect([code, message]).toEqual(['LIMIT_EXCEEDED', expect.stringMatching(new RegExp(`${what}.*the limit is \\d+`))]);
});

test('the largest ordinary requests pass', async () => {
  const fields = `__typename ${ALL_FIELDS} attachments { __typename ${ATTACHMENT_FIELDS} }`;
  const admin = await server.admin();
  expect(
    await admin.code(
      `{ changes(first: 500) { cursor hasMore deletedIds deletedListIds lists { __typename ${LIST_FIELDS} } todos { ${fields} } } }`,
    ),
  ).toBe('OK');
  expect(await admin.code(`{ todos(first: 100) { totalCount edges { cursor node { ${fields} } } } }`)).toBe('OK');
  const subtasks = 'subtasks(first: 20) { nodes { id title description status position } }';
  expect(await admin.code(`{ todos(first: 100) { nodes { ${fields} list { ${LIST_FIELDS} } ${subtasks} } } }`)).toBe(
    'OK',
  );
  const create = `mutation ($inputs: [CreateTodoInput!]!) { createTodos(inputs: $inputs) { ${fields} } }`;
  expect(await admin.code(create, { inputs: Array(500).fill({ title: 'a' }) })).toBe('OK');
});

test('no reply passes 50 MB, by long names or by text of four bytes a character', async () => {
  const user = await server.newUser();
  const ids = (await user.createTodos(Array(500).fill({ title: 'a' }))).map(({ id }) => id);
  const update = 'mutation ($ids: [ID!]!, $input: UpdateTodoInput!) { updateTodos(ids: $ids, input: $input) { id } }';
  await user.data(update, { ids, input: { description: '🥕'.repeat(2000) } });
  const refusal = (fields) => user.error(`{ changes(first: 500) { todos { ${fields} } } }`);
  expect([
    await refusal(`${'a'.repeat(100_000)}: id`),
    await refusal(times(13, (n) => `a${n}: description`)),
  ]).toMatchObject([
    { code: 'LIMIT_EXCEEDED', message: expect.stringContaining('characters in its largest reply') },
    { code: 'LIMIT_EXCEEDED', message: expect.stringContaining('The reply is too large') },
  ]);
});

test('nor does one to introspection, whose size the cost cannot tell', async () => {
  const query = `{ __schema { types { fields { ${'a'.repeat(400_000)}: name } } } }`;
  expect((await (await server.admin()).error(query)).message).toContain('The reply is too large');
});

describe('a body', () => {
  const padded = (bytes) => JSON.stringify({ query: '{ __typename }' }).padEnd(bytes);
  const send = async (body, headers = {}) => {
    const options = {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
      body,
      duplex: 'half',
    };
    const response = await fetch(`${server.url}/graphql`, options);
    return [response.status, (await response.json()).errors?.[0].extensions.code];
  };

  test.each([
    ['declared', (text) => send(text)],
    ['streamed', (text) => send(new Blob([text]).stream())],
    ['after decompression', (text) => send(gzipSync(text), { 'content-encoding': 'gzip' })],
  ])('may be 1 MiB and no more, %s', async (_how, post) => {
    expect(await post(padded(2 ** 20))).toEqual([200, undefined]);
    expect(await post(padded(2 ** 20 + 1))).toEqual([413, 'LIMIT_EXCEEDED']);
  });

  test('with endlessly nested variables is refused', async () => {
    const body = `{"query":"{ __typename }","variables":{"a":${'['.repeat(100_000)}${']'.repeat(100_000)}}}`;
    expect((await send(body))[1]).toBe('LIMIT_EXCEEDED');
  });
});

describe('RATE_LIMIT_PER_MINUTE', () => {
  const limited = useServer(() => ({ DATABASE_URL: server.database.url, RATE_LIMIT_PER_MINUTE: '3' }));
  const codes = async (client, query) => (await Promise.all([1, 2, 3, 4].map(() => client.code(query)))).sort();

  test('counts for each user, and for each address if anonymous', async () => {
    const [first, second] = [(await server.newUser()).at(limited), (await server.newUser()).at(limited)];
    expect(await codes(limited.anonymous, '{ me { id } }')).toEqual([
      'RATE_LIMITED',
      ...Array(3).fill('UNAUTHENTICATED'),
    ]);
    expect(await codes(first, '{ me { id } }')).toEqual(['OK', 'OK', 'OK', 'RATE_LIMITED']);
    const { status, headers, body } = await first.post('{ me { id } }');
    expect([status, Number(headers.get('retry-after'))]).toEqual([429, body.errors[0].extensions.retryAfter]);
    expect(await second.code('{ me { id } }')).toBe('OK');
    expect((await fetch(`${limited.url}/ready`)).status).toBe(200);
  });
});

test('a statement that cannot finish times out as UNAVAILABLE', async () => {
  const user = await server.newUser();
  const holder = new pg.Client(server.database.url);
  await holder.connect();
  onTestFinished(() => holder.end());
  await holder.query('begin; lock table todos');
  expect(await user.error('{ todos { totalCount } }')).toMatchObject({ code: 'UNAVAILABLE', status: 503 });
});

test('a request that cannot finish times out as UNAVAILABLE', async () => {
  const user = await server.newUser();
  const list = vi.spyOn(server.app.services.todoReading, 'list').mockReturnValue(new Promise(() => {}));
  onTestFinished(() => list.mockRestore());
  expect(await user.error('{ todos { totalCount } }')).toMatchObject({
    code: 'UNAVAILABLE',
    message: expect.stringContaining('15 s'),
  });
});

describe('the cache of parsed documents', () => {
  const parsed = [];
  const watched = useServer({}, [
    {
      onParse:
        () =>
        ({ result }) =>
          void parsed.push(result),
    },
  ]);
  const documentOf = async (query) => (await watched.anonymous.data(query)) && parsed.splice(0).at(-1);

  test('large documents push older ones out', async () => {
    const first = await documentOf('{ __typename }');
    expect(await documentOf('{ __typename }')).toBe(first);
    for (let index = 0; index < 20; index++) await documentOf(`query Q${index} { __typename }`.padEnd(20_000));
    expect(await documentOf('{ __typename }')).not.toBe(first);
  });

  test('so do many', () => {
    const cache = documentCache();
    for (let index = 0; index <= 1000; index++) cache.set(`{ a${index} }`, {});
    expect([cache.has('{ a0 }'), cache.has('{ a1 }')]).toEqual([false, true]);
  });
});
