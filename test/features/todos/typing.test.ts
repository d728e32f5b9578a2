import { beforeAll, expect, test } from 'vitest';
import { MIGRATIONS } from '../../../migrations/list.ts';
import { migrateDown, migrateUp } from '../../../src/app/migrator.ts';
import { TodoEntity } from '../../../src/features/todos/storage/todo.entity.ts';
import { toTodo } from '../../../src/features/todos/storage/todo.record.ts';
import { newDatabase } from '../../support/database.ts';
import { serverOn, useServer } from '../../support/server.ts';

const server = useServer();
let user;
beforeAll(async () => {
  user = await server.newUser();
});

// Each pair is the same to a reader.
const WORDS = [
  ['Ana’s', "ana's"],
  ['Bo´s', 'bo‘s'],
  ['Hawaiʻi', 'hawai`i'],
  ['10–12', '10-12'],
  ['a—b', 'a--b'],
  ['−5', '‑5'],
  ['„quoted“', '"quoted"'],
  ['«cité»', '“cité”'],
  ['Sil\u00adben', 'silben'],
  ['zero\u200bwidth\ufeff', 'zerowidth'],
  ['\u202aname\u202c', 'name'],
  ['❤️', '❤'],
  ['wait…', 'wait...'],
  ['می\u200cروم', 'ميروم'],
  ['İzin', 'izin'],
  ['IŞIK', 'ışık'],
  ['ΟΔΟΣ', 'οδοσ'],
];
const idsFound = async (client, filter) => (await client.allTodos({ filter })).map(({ id }) => id);

test.each(WORDS)('%j and %j find each other, as words and as tags', async (...pair) => {
  const ids = (await user.createTodos(pair.map((word) => ({ title: `x ${word} y`, tags: [word] }))))
    .map(({ id }) => id)
    .reverse();
  for (const word of pair) {
    expect([await idsFound(user, { search: word }), await idsFound(user, { tags: [word] })]).toEqual([ids, ids]);
  }
  const count = 'query ($tags: [String!]) { todos(first: 1, filter: {tags: $tags}) { totalCount } }';
  expect((await user.data(count, { tags: [pair[0]] })).todos.totalCount).toBe(2);
});

test('a tag is shown as it was stored, and its accents tell it from another', async () => {
  const todo = await user.createTodo({ tags: ['Café’s', 'plain'] });
  expect(todo.tags).toEqual(['café’s', 'plain']);
  const found = (...tags) => idsFound(user, { tags });
  expect([await found("café's", 'plain'), await found('plain'), await found("cafe's")]).toEqual([
    [todo.id],
    [todo.id],
    [],
  ]);
});

test('the migration folds stored rows as the code does, changes no version, and can be undone', async () => {
  const database = await newDatabase();
  const owner = await (await serverOn(database, { RUN_JOBS: 'false' })).newUser({ name: 'O’Neil' });
  await owner.createTodos(
    WORDS.flat().map((word) => ({ title: 'a ? $1 \\', description: word, tags: [word, 'null'] })),
  );
  const rows = () =>
    Promise.all(
      ['todos', 'users'].map((table) =>
        database.sql(
          `select to_jsonb(t) - '{feed_run,feed_epoch,change_counter,position,created_by_id}'::text[] as row from ${table} t order by id`,
        ),
      ),
    );
  const written = await rows();

  const level = MIGRATIONS.findIndex(({ name }) => name.endsWith('epochs_and_folding'));
  for (const _ of MIGRATIONS.slice(level)) await migrateDown(database.url);
  expect(
    await database.sql(
      `select from todos where search_text like '%ana’s' union all select from users where search_text like 'o’neil%'`,
    ),
  ).toHaveLength(2);
  await migrateUp(database.url);
  expect(await rows()).toEqual(written);
});

test.each([
  '2027-03-05T10:00+01:00',
  '2027-03-05T10:00:00+0100',
  '2027-03-05 10:00:00+01',
  ' 2027-03-05t09:00z\n',
  '2027-03-05T09Z',
  '20270305T090000Z',
  '2027-03-05T04:00:00,000−05:00',
  '2027-03-05 09:00:00 UTC',
  '2027-03-05 10:00:00 +0100 CET',
  '2027-03-05T10:00+01:00[Europe/Berlin]',
  'Fri, 05 Mar 2027 09:00:00 GMT',
  'Fri Mar  5 09:00:00 UTC 2027',
  '2027/03/05 9:00:00 +00:00:00',
  'Fri Mar 05 2027 14:30:00 GMT+0530 (India Standard Time)',
])('%j is one instant', async (remindAt) => {
  expect((await user.createTodo({ remindAt })).remindAt).toBe('2027-03-05T09:00:00.000Z');
});

test.each([
  '2027-03-05',
  '2027-03-05T10:00',
  '2027-03-05 10:00 CST',
  '05/03/2027 10:00Z',
  '2027-02-30T10:00Z',
  '2027-03-05T10:00+25:00',
  '2027-03-05 10:00Z PM',
  '1804237200',
])('%j is none, or more than one', async (remindAt) => {
  const create = 'mutation ($remindAt: DateTime) { createTodo(input: {title: "a", remindAt: $remindAt}) { id } }';
  expect(await user.code(create, { remindAt })).toBe('VALIDATION_ERROR');
});

test('the EntityManager reads and writes a todo as the API does', async () => {
  const todo = await user.createTodo({ priority: 'HIGH', dueDate: '0001-02-03', remindAt: '2126-01-01T00:00:00.120Z' });
  const em = server.app.database.em();
  const record = await em.findOneOrFail(TodoEntity, { id: todo.id });
  expect(toTodo(record)).toMatchObject(todo);
  record.tags = ['null', 'a,"b"\\', ' {}'];
  await em.flush();
  expect((await user.todo(todo.id)).tags).toEqual(record.tags);
});
