import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { PASSWORD } from '../seed.ts';
import { aliases, burst, type Input, plainInput, type Sender, times } from './sender.ts';
import { storeComments, storeList, storeTodos } from './stored.ts';

const TOP_LEVEL = 'todos(first: 100, filter: {topLevel: true})';
const IDS = '$ids: [ID!]!';
const NESTED_OBJECTS = JSON.stringify({ query: '{ me { id } }', variables: { a: Array(340_000).fill({}) } });
const FULL_INPUT = { title: 'ﷺ'.repeat(50), description: 'ﷺ'.repeat(600) };

async function commented(sender: Sender): Promise<undefined> {
  await storeComments(sender, await storeTodos(sender, { count: 100 }), 24);
}

async function trees(sender: Sender, count: number, size: number, texts: 'full' | 'growing' | 'bare' = 'full') {
  const ids = await storeTodos(sender, { count, texts });
  await storeTodos(sender, { count: size, parents: ids, texts });
  return { ids };
}

export const QUERIES: Input[] = [
  burst(
    '2,400 full comments',
    10,
    '{ todos(first: 100) { nodes { comments(first: 24) { nodes { text } } } } }',
    commented,
  ),
  {
    name: '100 × 600 full comments, to a client that never reads',
    async prepare(sender) {
      await commented(sender);
      const query = '{ todos(first: 100) { nodes { comments(first: 6) { nodes { text } } } } }';
      const body = Buffer.from(JSON.stringify({ query }));
      return async () => {
        for (const _ of times(100, String))
          sender
            .open('POST', '/graphql', { 'content-type': 'application/json' }, body, 8000)
            .then((reply) => reply.on('error', () => {}), String);
        await sleep(8000);
        return ['left unread'];
      };
    },
  },
  burst(
    'a reply of 50 MB, by aliases',
    20,
    `{ changes(first: 500) { todos { ${aliases(12, 'description')} } } }`,
    async (sender) => {
      await storeTodos(sender, { count: 500 });
      return {};
    },
  ),
  burst(
    '10,000 full subtasks',
    10,
    `{ ${TOP_LEVEL} { nodes { subtasks(first: 100) { nodes { title } } } } }`,
    (sender) => trees(sender, 100, 100),
  ),
  burst(
    '9,000 subtasks with their parents',
    5,
    `{ ${TOP_LEVEL} { nodes { subtasks(first: 90) { nodes { parent { id } } } } } }`,
    (sender) => trees(sender, 100, 100),
  ),
  burst(
    '5,000 fields that fail, in 500,000 lines',
    10,
    `${'\n'.repeat(500_000)}{ ${TOP_LEVEL} { nodes { subtasks(first: 50) { nodes { parent { comments(after: "a") { totalCount } } } } } } }`,
    (sender) => trees(sender, 100, 50, 'bare'),
  ),
  burst(
    '150,000 invitations',
    5,
    `{ ${TOP_LEVEL} { nodes { subtasks(first: 30) { nodes { list { invitations { id } } } } } } }`,
    async (sender) => {
      const listId = await storeList(sender);
      await storeTodos(sender, {
        count: 30,
        listId,
        texts: 'bare',
        parents: await storeTodos(sender, { count: 100, listId, texts: 'bare' }),
      });
      for (const _ of times(50, String))
        await sender.ask(`mutation { createInvitation(listId: "${listId}", role: VIEWER) { code } }`);
      return {};
    },
  ),
  burst(
    '30 searches through 200,000 todos',
    10,
    `{ ${aliases(30, 'todos(filter: {search: "x y z"}) { totalCount nodes { id } }')} }`,
    async (sender) => {
      await storeTodos(sender, { count: 200_000, texts: 'bare' });
      return {};
    },
  ),
  burst('500 full changes', 200, '{ changes(first: 500) { todos { id } } }', async (sender) => {
    await storeTodos(sender, { count: 500 });
    return {};
  }),
  burst('30 × 100 API tokens', 100, `{ ${aliases(30, 'apiTokens { id name }')} }`, async (sender) => {
    for (const _ of times(100, String))
      await sender.ask('mutation { createApiToken(input: {name: "a", access: READ}) { secret } }');
    return {};
  }),
  plainInput('50 × the dearest introspection', (sender) => {
    const types = 'types { fields { type { ofType { fields { name description type { name kind } } } } } }';
    return times(50, () => sender.graphql(`{ ${aliases(3, `__schema { ${types} }`)} }`));
  }),
  plainInput('1,000 new documents of 10,000 tokens', (sender) =>
    times(1000, (n) =>
      sender.graphql(
        `query Q${n} { ${'todos(filter: {status: [PENDING PENDING PENDING PENDING]}) { nodes { id } } '.repeat(99)} a: todos(filter: {tags: [${'"a" '.repeat(7500)}]}) { totalCount } }`,
      ),
    ),
  ),
  plainInput('500 bodies of 1 MiB of objects', (sender) => {
    const body = Buffer.from(NESTED_OBJECTS);
    return times(500, () => sender.post(body));
  }),
  plainInput('500 such bodies, in 1 kB of gzip', (sender) => {
    const body = gzipSync(NESTED_OBJECTS);
    return times(500, () => sender.post(body, { 'content-encoding': 'gzip' }));
  }),
];

export const MUTATIONS: Input[] = [
  burst(
    '`updateTodos` of one id 500 times, counting 100 full comments',
    10,
    `mutation (${IDS}) { updateTodos(ids: $ids, input: {}) { comments(first: 100) { totalCount } } }`,
    async (sender) => {
      const ids = await storeTodos(sender, { count: 1 });
      await storeComments(sender, ids, 100);
      return { ids: Array(500).fill(ids[0]) };
    },
  ),
  burst('`deleteTodos` of 150 full trees', 2, `mutation (${IDS}) { deleteTodos(ids: $ids) { id } }`, (sender) =>
    trees(sender, 150, 1000),
  ),
  burst('`deleteTodos` of 49 bare trees', 1, `mutation (${IDS}) { deleteTodos(ids: $ids) { id } }`, (sender) =>
    trees(sender, 49, 1000, 'bare'),
  ),
  burst(
    'completing 9 trees whose text grows when folded',
    1,
    `mutation (${IDS}) { updateTodos(ids: $ids, input: {status: COMPLETED}) { id } }`,
    (sender) => trees(sender, 9, 1000, 'growing'),
  ),
  burst(
    'completing 24 repeating trees',
    1,
    `mutation (${IDS}) { updateTodos(ids: $ids, input: {status: COMPLETED, dueDate: "2126-01-01", recurrence: {rule: "FREQ=DAILY"}}) { id } }`,
    (sender) => trees(sender, 24, 1000, 'bare'),
  ),
  burst(
    'moving such a tree to a list',
    1,
    'mutation ($id: ID!, $listId: ID) { moveTodo(id: $id, input: {listId: $listId}) { id } }',
    async (sender) => ({
      id: (await trees(sender, 1, 1000, 'growing')).ids[0],
      listId: await storeList(sender),
    }),
  ),
  burst(
    '`moveTodos` of 49 bare trees to a list',
    1,
    `mutation (${IDS}, $listId: ID) { moveTodos(ids: $ids, input: {listId: $listId}) { id } }`,
    async (sender) => ({ ...(await trees(sender, 49, 1000, 'bare')), listId: await storeList(sender) }),
  ),
  burst(
    '`restoreList` of 50,000 full todos',
    1,
    'mutation ($id: ID!) { restoreList(id: $id) { id } }',
    async (sender) => {
      const id = await storeList(sender);
      await storeTodos(sender, { count: 50_000, listId: id });
      await sender.ask(`mutation { deleteList(id: "${id}") { id } }`);
      return { id };
    },
  ),
  burst(
    '`createTodos` of 1 MiB',
    20,
    'mutation ($inputs: [CreateTodoInput!]!) { createTodos(inputs: $inputs) { id } }',
    async () => ({ inputs: Array(500).fill(FULL_INPUT) }),
  ),
  burst('`createTodo`', 1000, 'mutation ($input: CreateTodoInput!) { createTodo(input: $input) { id } }', async () => ({
    input: { title: 'a', description: 'ﷺ'.repeat(2000) },
  })),
  burst(
    '`deleteList` of 50,000 full todos, and `emptyTrash`',
    1,
    'mutation ($id: ID!) { deleteList(id: $id) { id } emptyTrash }',
    async (sender) => {
      const id = await storeList(sender);
      await storeTodos(sender, { count: 50_000, listId: id });
      return { id };
    },
  ),
  burst('`deleteMe` with 100,000 todos', 1, `mutation { deleteMe(password: "${PASSWORD}") }`, (sender) =>
    trees(sender, 100, 1000, 'bare'),
  ),
  {
    name: '300 logins',
    async prepare(sender) {
      const { email } = await sender.ask<{ email: string }>('{ me { email } }');
      return () =>
        Promise.all(
          times(300, () =>
            sender.graphql(`mutation { token(email: "${email}", password: "${PASSWORD}") { accessToken } }`),
          ),
        );
    },
  },
];
