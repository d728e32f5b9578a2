import { expect, test } from 'vitest';
import { movesReminder } from '../../../src/features/reminders/reminder.ts';
import { TodoService } from '../../../src/features/todos/todo.service.ts';
import { TodoIdService } from '../../../src/features/todos/todo-id.service.ts';

const [ANN, BOB] = ['ann', 'bob'].map((userId) => ({ userId, via: 'API' }));

/** The service on a Map. With `contended`, every single-statement write finds the feed locked. */
function setUp({ contended = false } = {}) {
  const rows = new Map();
  const rescheduled = [];
  const announced = [];
  const told = [];
  const store = (todo) => rows.set(todo.id, { ...todo, position: 'a0' }) && 'a0';
  const storeAlone = ({ todo, events }) => told.push(...events) && store(todo);
  const own = (ownerId) => new Map([...rows].filter(([, todo]) => todo.ownerId === ownerId));
  const repository = {
    find: async (ownerId, id) => own(ownerId).get(id),
    findMany: async (_tx, ownerId) => [...own(ownerId).values()],
    hasSubtasks: async () => false,
    takenAmong: async (_tx, ids) => ids.filter((id) => rows.has(id)),
    childrenOf: async () => [],
    tryInsert: async (write) => !contended && !rows.has(write.todo.id) && storeAlone(write),
    tryUpdate: async (write) => !contended && storeAlone(write),
    insert: async (_tx, todos) => todos.map((todo) => !rows.has(todo.id) && store(todo)),
    update: async (_tx, todos) => todos.forEach(store),
  };
  const feed = {
    include: async () => false,
    isBot: () => false,
    record: async (_tx, { events }) => told.push(...events),
    announce: (ownerId) => announced.push(ownerId),
    write: (ownerId, work) => work('tx').finally(() => announced.push(ownerId)),
  };
  const todos = new TodoService(
    {
      todos: repository,
      feed,
      places: { siblings: async () => [] },
      access: { audiencesOf: async () => [] },
      quota: { assertRoom: async () => {} },
      writeHooks: [],
    },
    new TodoIdService(repository),
  );
  const write = async (_tx, written) => rescheduled.push(...written.map((todo) => todo.version));
  todos.addWriteHook({ concerns: movesReminder, write });
  return { todos, rescheduled, announced, told };
}

test.each([false, true])(
  'a todo’s life has one version, one announcement and one event a change (contended: %s)',
  async (contended) => {
    const { todos, announced, told } = setUp({ contended });
    const { id } = await todos.create(ANN, { title: 'a', description: 'kept' });
    expect(await todos.update(ANN, id, { title: 'b' })).toMatchObject({
      title: 'b',
      description: 'kept',
      version: 2,
    });
    const completed = await todos.complete(ANN, id, 2);
    expect(completed).toMatchObject({ version: 3, completedAt: expect.any(String) });
    expect(await todos.complete(ANN, id)).toEqual(completed);
    expect(await todos.trash(ANN, id)).toMatchObject({ deletedAt: expect.any(String) });
    expect(await todos.restore(ANN, id)).toMatchObject({
      version: 5,
      deletedAt: null,
      completedAt: completed.completedAt,
    });
    expect(announced).toEqual(Array(5).fill('ann'));
    expect(told.map(({ kind }) => kind.slice('TODO_'.length))).toEqual([
      'CREATED',
      'UPDATED',
      'COMPLETED',
      'TRASHED',
      'RESTORED',
    ]);
  },
);

test('a stale version, another’s todo and another’s id are refused', async () => {
  const { todos } = setUp();
  const todo = await todos.create(ANN, { title: 'a' });
  await expect(todos.update(ANN, todo.id, { title: 'b' }, 7)).rejects.toMatchObject({
    code: 'CONFLICT',
    details: { currentVersion: 1 },
  });
  await expect(todos.trash(BOB, todo.id)).rejects.toMatchObject({ code: 'NOT_FOUND' });
  await expect(todos.create(BOB, { id: todo.id, title: 'b' })).rejects.toMatchObject({ code: 'CONFLICT' });
  expect(await todos.create(ANN, { id: todo.id, title: 'retried' })).toEqual(todo);
});

test('a reminder is rescheduled only by the writes that move it', async () => {
  const { todos, rescheduled } = setUp();
  const { id } = await todos.create(ANN, { title: 'a', remindAt: '2126-01-01T00:00:00.000Z' });
  await todos.update(ANN, id, { title: 'b' });
  await todos.complete(ANN, id);
  await todos.update(ANN, id, { remindAt: '2127-01-01T00:00:00.000Z' });
  await todos.update(ANN, id, { status: 'PENDING' });
  expect(rescheduled).toEqual([1, 3, 5]);
});
