import { expect, test } from 'vitest';
import { Planner } from '../support/planner.ts';
import { useServer } from '../support/server.ts';

const server = useServer();

test('a list takes 50,000 todos and the next occurrence of one, and is deleted in one request', async () => {
  const ann = await Planner.on(server);
  const listId = (await ann.list()).id;
  const repeating = await ann.add({ listId, dueDate: '2126-01-01', recurrence: { rule: 'FREQ=DAILY' } });
  const trashed = await ann.trash(await ann.add({ listId }));
  await server.database.sql(
    `insert into todos (id, owner_id, list_id, created_seq, change_seq, created_at, updated_at, version, priority, status, title, tags, search_text)
     select gen_random_uuid(), $1, $2, -n, -n, now(), now(), 1, 0, 'PENDING', 'a', '{}', 'a' from generate_series(1, 49998) as n`,
    [ann.client.user.id, listId],
  );
  await server.database.sql('analyze todos');
  const create = () => ann.code('createTodo', { input: { title: 'a', listId } });
  expect((await Promise.all([create(), create()])).sort()).toEqual(['LIMIT_EXCEEDED', 'OK']);
  expect([
    await ann.code('moveTodo', { id: (await ann.add()).id, input: { listId } }),
    await ann.code('restoreTodo', { id: trashed.id }),
    await ann.code('completeTodo', { id: repeating.id }),
  ]).toEqual(['LIMIT_EXCEEDED', 'LIMIT_EXCEEDED', 'OK']);

  await ann.call('deleteList', { id: listId });
  expect(
    await ann.client.data('{ todos { totalCount } trash: todos(filter: {trashed: true}) { totalCount } }'),
  ).toEqual({ todos: { totalCount: 1 }, trash: { totalCount: 50_002 } });
});
