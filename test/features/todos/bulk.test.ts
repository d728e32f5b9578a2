import { randomUUID } from 'node:crypto';
import { beforeEach, expect, test } from 'vitest';
import { useServer } from '../../support/server.ts';
import { statementsDuring } from '../../support/statements.ts';

const CREATE = 'mutation ($inputs: [CreateTodoInput!]!) { createTodos(inputs: $inputs) { id } }';
const UPDATE =
  'mutation ($ids: [ID!]!, $input: UpdateTodoInput!) { updateTodos(ids: $ids, input: $input) { id version } }';
const DELETE = 'mutation ($ids: [ID!]!) { deleteTodos(ids: $ids) { id deletedAt } }';
const RESTORE = 'mutation ($id: ID!) { restoreTodo(id: $id) { version deletedAt } }';

const server = useServer({ RUN_JOBS: 'false' });
const other = useServer(() => ({ DATABASE_URL: server.database.url }));
let user;
beforeEach(async () => {
  user = await server.newUser();
});
const createIds = async (length, input = {}) =>
  (await user.createTodos(Array(length).fill({ title: 'a', ...input }))).map((todo) => todo.id);

test('results keep the order given, and an id that is given twice is written once', async () => {
  const [a, b] = await createIds(2);
  expect((await user.data(UPDATE, { ids: [b, a, b.toUpperCase()], input: { title: 'b' } })).updateTodos).toEqual(
    [b, a, b].map((id) => ({ id, version: 2 })),
  );
  const id = randomUUID();
  const created = await user.createTodos([
    { id, title: 'first' },
    { id: a, title: 'retried' },
    { id, title: 'second' },
  ]);
  expect(created.map((todo) => todo.title)).toEqual(['first', 'b', 'first']);
  expect(await user.data(DELETE, { ids: [] })).toEqual({ deleteTodos: [] });
});

test('one bad item fails all, and the error names it', async () => {
  const foreign = (await (await server.newUser()).createTodo()).id;
  const [id] = await createIds(1);
  const before = await user.allTodos();
  const blank = await user.error(CREATE, { inputs: [{ title: 'a' }, { title: ' ' }] });
  expect(blank).toMatchObject({ code: 'VALIDATION_ERROR', issues: [{ path: ['inputs', 1, 'title'] }] });
  const taken = await user.error(CREATE, { inputs: [{ title: 'a' }, { id: foreign, title: 'b' }] });
  expect(taken).toMatchObject({ code: 'CONFLICT', index: 1, id: foreign });
  for (const mutation of [UPDATE, DELETE]) {
    const refusal = await user.error(mutation, { ids: [id, foreign], input: { title: 'b' } });
    expect(refusal).toMatchObject({ code: 'NOT_FOUND', index: 1, id: foreign });
  }
  expect(await user.allTodos()).toEqual(before);
});

test('more than 500 items are refused', async () => {
  expect(await user.error(CREATE, { inputs: Array(501).fill({ title: 'a' }) })).toMatchObject({
    issues: [{ path: ['inputs'] }],
  });
  expect(await user.error(DELETE, { ids: Array(501).fill(randomUUID()) })).toMatchObject({
    issues: [{ path: ['ids'] }],
  });
});

test('500 items take as many statements as 2', async () => {
  const counts = async (size) => {
    let ids;
    const steps = [
      async () => {
        ids = await createIds(size, { remindAt: '2126-01-01T00:00:00Z' });
      },
      () => user.data(UPDATE, { ids, input: { title: 'b' } }),
      () => user.data(DELETE, { ids }),
      () => user.data('mutation { emptyTrash }'),
    ];
    const all = [];
    for (const step of steps) all.push((await statementsDuring(server, step)).length);
    return all;
  };
  // A user's first write begins an epoch.
  await user.createTodo();
  expect([await counts(2), await counts(500)]).toEqual(Array(2).fill([11, 6, 8, 13]));
});

test('overlapping writes in opposite orders, on two servers, do not deadlock', async () => {
  const ids = await createIds(50);
  const writes = Array.from({ length: 12 }, (_, index) =>
    index % 2
      ? user.code(UPDATE, { ids, input: { title: `${index}` } })
      : user.at(other).code(UPDATE, { ids: ids.toReversed(), input: { title: `${index}` } }),
  );
  expect(await Promise.all(writes)).toEqual(Array(12).fill('OK'));
  expect(new Set((await user.allTodos()).map(({ version, title }) => `${version} ${title}`))).toEqual(
    new Set([expect.stringMatching(/^13 /)]),
  );

  const inputs = Array.from({ length: 200 }, () => ({ id: randomUUID(), title: 'a' }));
  const rival = await other.newUser();
  const race = await Promise.all([user.code(CREATE, { inputs }), rival.code(CREATE, { inputs: inputs.toReversed() })]);
  expect(race.sort()).toEqual(['CONFLICT', 'OK']);
});

test('the trash gives a todo back, until it is emptied', async () => {
  const neighbour = await server.newUser();
  await neighbour.deleteTodo((await neighbour.createTodo()).id);
  const [kept, erased, live] = await createIds(3);
  await user.data(DELETE, { ids: [kept, erased] });
  expect([await neighbour.code(RESTORE, { id: kept }), await user.code(RESTORE, { id: live })]).toEqual([
    'NOT_FOUND',
    'NOT_FOUND',
  ]);
  expect((await user.data(RESTORE, { id: kept })).restoreTodo).toEqual({ version: 3, deletedAt: null });
  expect(await user.data('mutation { emptyTrash }')).toEqual({ emptyTrash: 1 });
  expect(await user.code(RESTORE, { id: erased })).toBe('NOT_FOUND');
  expect((await user.allTodos()).map((todo) => todo.id)).toEqual([live, kept]);
  expect(await neighbour.allTodos({ filter: { trashed: true } })).toHaveLength(1);
});
