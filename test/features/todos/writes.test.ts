import { randomUUID } from 'node:crypto';
import { beforeEach, describe, expect, test } from 'vitest';
import { TODO_FIELDS } from '../../support/client.ts';
import { useServer } from '../../support/server.ts';

const CREATE = 'mutation ($input: CreateTodoInput!) { createTodo(input: $input) { id } }';
const UPDATE = `mutation ($id: ID!, $input: UpdateTodoInput!, $version: Int) {
  updateTodo(id: $id, input: $input, expectedVersion: $version) { ${TODO_FIELDS} }
}`;
const COMPLETE = `mutation ($id: ID!, $version: Int) { completeTodo(id: $id, expectedVersion: $version) { ${TODO_FIELDS} } }`;
const DELETE = 'mutation ($id: ID!, $version: Int) { deleteTodo(id: $id, expectedVersion: $version) { id } }';
const FULL = {
  title: 'Buy milk',
  description: 'Two litres',
  status: 'IN_PROGRESS',
  priority: 'HIGH',
  tags: ['home', 'shop'],
  dueDate: '2026-04-08',
  remindAt: '2126-04-08T09:30:00.000Z',
};

const server = useServer();
let user;
beforeEach(async () => {
  user = await server.newUser();
});

describe('createTodo', () => {
  test('fills in the defaults, and stores what it returns', async () => {
    const todo = await user.createTodo({ title: 'Buy milk' });
    expect(todo).toEqual({
      id: expect.stringMatching(/^[\da-f-]{36}$/),
      title: 'Buy milk',
      description: null,
      status: 'PENDING',
      priority: 'NONE',
      tags: [],
      dueDate: null,
      remindAt: null,
      version: 1,
      createdAt: expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/),
      updatedAt: todo.createdAt,
      completedAt: null,
      deletedAt: null,
    });
    expect(await user.todo(todo.id)).toEqual(todo);
  });

  test('keeps every field', async () => {
    expect(await user.todo((await user.createTodo(FULL)).id)).toMatchObject(FULL);
  });

  test('normalises text, tags and times', async () => {
    const input = {
      title: ' a \n',
      description: ' \t',
      tags: [' B ', 'a', 'b'],
      remindAt: '2126-04-08t11:30:00.1239+02:00',
    };
    expect(await user.createTodo(input)).toMatchObject({
      title: 'a',
      description: null,
      tags: ['b', 'a'],
      remindAt: '2126-04-08T09:30:00.123Z',
    });
  });

  test('counts lengths in code points', async () => {
    const input = { title: '😀'.repeat(200), description: '😀'.repeat(2000), tags: ['😀'.repeat(50)] };
    expect(await user.todo((await user.createTodo(input)).id)).toMatchObject(input);
  });

  test('keeps text that means something to SQL, arrays or JSON', async () => {
    const input = { title: `'); drop table todos; -- $1 ? \\u0000`, tags: ['null', '{a,b}', '"', '\\', "'", 'a b'] };
    expect(await user.todo((await user.createTodo(input)).id)).toMatchObject(input);
  });

  test.each(['0001-01-01', '1582-10-10', '2024-02-29', '9999-12-31'])('keeps the day %s', async (day) => {
    const input = { dueDate: day, remindAt: `${day}T00:00:00.000Z` };
    expect(await user.todo((await user.createTodo(input)).id)).toMatchObject(input);
  });

  test('reports every bad field with its path, and stores nothing', async () => {
    const input = {
      id: 'x',
      title: ' ',
      description: 'x'.repeat(2001),
      tags: ['ok', ''],
      dueDate: '2026-02-30',
      remindAt: 'now',
    };
    const error = await user.error(CREATE, { input });
    expect(error).toMatchObject({ code: 'VALIDATION_ERROR', requestId: expect.any(String) });
    expect(error.issues.map(({ path }) => path.join('.'))).toEqual(
      ['id', 'title', 'description', 'tags.1', 'dueDate', 'remindAt'].map((field) => `input.${field}`),
    );
    expect(await user.allTodos()).toEqual([]);
  });

  test.each([
    ['title', 'x'.repeat(201)],
    ['title', 'nul \0'],
    ['title', 'half \ud83d'],
    ['title', null],
    ['title', 7],
    ['status', 'DONE'],
    ['tags', Array.from({ length: 21 }, (_, index) => `tag${index}`)],
    ['dueDate', '0000-01-01'],
    ['dueDate', '2026-04-08T00:00:00Z'],
    ['dueDate', 20260408],
    ['remindAt', '2026-04-08T09:30:00'],
    ['remindAt', '9999-12-31T23:59:59-01:00'],
    ['remindAt', '0001-01-01T00:00:00+01:00'],
    ['colour', 'red'],
  ])('refuses %s = %j', async (field, value) => {
    const error = await user.error(CREATE, { input: { title: 'ok', [field]: value } });
    expect(error).toMatchObject({ code: 'VALIDATION_ERROR', issues: [{ path: ['input', field] }] });
  });

  test('a retry with the same id returns the stored todo, also in parallel', async () => {
    const id = randomUUID();
    const replies = await Promise.all(
      Array.from({ length: 10 }, (_, index) => user.createTodo({ id: id.toUpperCase(), title: `Try ${index}` })),
    );
    const stored = await user.allTodos();
    expect(stored).toMatchObject([{ id, version: 1 }]);
    expect(replies).toEqual(Array(10).fill(stored[0]));
  });

  test('an id that another user’s todo, or a user, has is a CONFLICT', async () => {
    const other = await server.newUser();
    const theirs = await other.createTodo({ title: 'Secret' });
    for (const id of [theirs.id, other.user.id]) {
      expect(await user.error(CREATE, { input: { id, title: 'Mine' } })).toMatchObject({
        code: 'CONFLICT',
        field: 'id',
      });
    }
    expect(await other.todo(theirs.id)).toEqual(theirs);
    expect(await user.allTodos()).toEqual([]);
  });
});

describe('updateTodo', () => {
  test('keeps what is left out, even through a variable that is not given', async () => {
    const { id } = await user.createTodo(FULL);
    const { updateTodo } = await user.data(
      `mutation ($id: ID!, $notes: String) { updateTodo(id: $id, input: { title: "New", description: $notes }) { ${TODO_FIELDS} } }`,
      { id },
    );
    expect(updateTodo).toMatchObject({ ...FULL, title: 'New', version: 2 });
    expect(await user.todo(id)).toEqual(updateTodo);
  });

  test('null clears a field', async () => {
    const { id } = await user.createTodo(FULL);
    await user.updateTodo(id, { description: null, tags: null, dueDate: null, remindAt: null });
    expect(await user.todo(id)).toMatchObject({ ...FULL, description: null, tags: [], dueDate: null, remindAt: null });
  });

  test('null is refused where a value is needed', async () => {
    const { id } = await user.createTodo();
    const { issues } = await user.error(UPDATE, { id, input: { title: null, status: null, priority: null } });
    expect(issues.map(({ path }) => path[1])).toEqual(['title', 'status', 'priority']);
  });

  test('a patch that changes nothing leaves version and updatedAt alone', async () => {
    const todo = await user.createTodo(FULL);
    expect(await user.updateTodo(todo.id, {})).toEqual(todo);
    expect(await user.updateTodo(todo.id, { ...FULL, title: ' Buy milk ', tags: ['HOME', 'shop'] })).toEqual(todo);
  });

  test('devices that edit different fields at once lose no edit', async () => {
    const { id } = await user.createTodo();
    await Promise.all(Object.entries(FULL).map(([field, value]) => user.updateTodo(id, { [field]: value })));
    expect(await user.todo(id)).toMatchObject({ ...FULL, version: 1 + Object.keys(FULL).length });
  });

  test('of many edits that expect one version, exactly one wins', async () => {
    const { id } = await user.createTodo();
    const codes = await Promise.all(
      Array.from({ length: 10 }, (_, index) => user.code(UPDATE, { id, input: { title: `${index}` }, version: 1 })),
    );
    expect(codes.toSorted()).toEqual([...Array(9).fill('CONFLICT'), 'OK']);
    expect(await user.todo(id)).toMatchObject({ title: `${codes.indexOf('OK')}`, version: 2 });
  });
});

test('completedAt is set exactly while the status is COMPLETED', async () => {
  const { id } = await user.createTodo();
  const { completeTodo: done } = await user.data(COMPLETE, { id });
  expect(done).toMatchObject({ status: 'COMPLETED', completedAt: done.updatedAt, version: 2 });
  expect((await user.data(COMPLETE, { id })).completeTodo).toEqual(done);
  expect((await user.updateTodo(id, { title: 'Renamed' })).completedAt).toBe(done.completedAt);
  expect((await user.updateTodo(id, { status: 'PENDING' })).completedAt).toBeNull();
  expect((await user.createTodo({ status: 'COMPLETED' })).completedAt).not.toBeNull();
});

describe.each([
  ['updateTodo', UPDATE],
  ['completeTodo', COMPLETE],
  ['deleteTodo', DELETE],
])('%s', (_name, mutation) => {
  const input = { title: 'Changed' };

  test('with a stale version is a CONFLICT that changes nothing', async () => {
    const todo = await user.updateTodo((await user.createTodo()).id, { priority: 'LOW' });
    expect(await user.error(mutation, { id: todo.id, input, version: 1 })).toMatchObject({
      code: 'CONFLICT',
      currentVersion: 2,
    });
    expect(await user.todo(todo.id)).toEqual(todo);
  });

  test('of a missing, trashed or foreign todo is NOT_FOUND', async () => {
    const other = await server.newUser();
    const foreign = await other.createTodo();
    const trashed = await user.deleteTodo((await user.createTodo()).id);
    for (const id of [randomUUID(), trashed.id, foreign.id]) {
      expect(await user.code(mutation, { id, input, version: 99 })).toBe('NOT_FOUND');
    }
    expect(await other.todo(foreign.id)).toEqual(foreign);
  });
});

test('node finds your live todos and yourself, and nothing of anyone else’s', async () => {
  const node = async (client, id) =>
    (await client.data('query ($id: ID!) { node(id: $id) { __typename id } }', { id })).node;
  const [admin, other, todo] = [await server.admin(), await server.newUser(), await user.createTodo()];
  expect(await node(user, todo.id.toUpperCase())).toEqual({ __typename: 'Todo', id: todo.id });
  expect(await node(user, user.user.id)).toEqual({ __typename: 'User', id: user.user.id });
  expect(await node(admin, user.user.id)).toEqual({ __typename: 'User', id: user.user.id });
  expect([await node(other, todo.id), await node(admin, todo.id), await node(other, user.user.id)]).toEqual([
    null,
    null,
    null,
  ]);
  expect([await other.todo(todo.id), await admin.todo(todo.id)]).toEqual([null, null]);
  await user.deleteTodo(todo.id);
  expect([await node(user, todo.id), await user.todo(todo.id)]).toEqual([null, null]);
});
