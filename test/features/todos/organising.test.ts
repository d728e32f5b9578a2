import { describe, expect, test } from 'vitest';
import { MIGRATIONS } from '../../../migrations/list.ts';
import { migrateDown, migrateUp } from '../../../src/app/migrator.ts';
import { newDatabase } from '../../support/database.ts';
import { Planner } from '../../support/planner.ts';
import { addSections, organise } from '../../support/sections.ts';
import { serverOn, useServer } from '../../support/server.ts';
import { household, idOf, share } from '../../support/sharing.ts';

const server = useServer({ RUN_JOBS: 'false' });

const PAGE = `query ($first: Int, $last: Int, $after: String, $before: String, $filter: TodoFilter, $orderBy: TodoOrder) {
  todos(first: $first, last: $last, after: $after, before: $before, filter: $filter, orderBy: $orderBy) {
    totalCount nodes { title } pageInfo { hasNextPage hasPreviousPage startCursor endCursor }
  }
}`;
const BY_TITLE = { field: 'TITLE', direction: 'ASC' };
const hoursAgo = (hours) => new Date(Date.now() - hours * 3_600_000).toISOString();

/** The titles of all pages of two, which must be the same from either end. */
async function titlesOf({ client }, filter, orderBy = BY_TITLE) {
  const walk = async (forward) => {
    const titles = [];
    for (let [more, cursor] = [true, null]; more; ) {
      const slice = forward ? { first: 2, after: cursor } : { last: 2, before: cursor };
      const { nodes, pageInfo, totalCount } = (await client.data(PAGE, { filter, orderBy, ...slice })).todos;
      expect(forward ? pageInfo.hasPreviousPage : pageInfo.hasNextPage).toBe(cursor !== null);
      titles[forward ? 'push' : 'unshift'](...nodes.map(({ title }) => title));
      [more, cursor] = forward
        ? [pageInfo.hasNextPage, pageInfo.endCursor]
        : [pageInfo.hasPreviousPage, pageInfo.startCursor];
      if (!more) expect(totalCount).toBe(titles.length);
    }
    return titles;
  };
  const [forwards, backwards] = await Promise.all([walk(true), walk(false)]);
  expect(backwards).toEqual(forwards);
  return forwards;
}

/** A user with an inbox, a list, and a list of another owner's. Returns a function that adds todos to each in turn. */
async function inThreePlaces() {
  const { editor, listId } = await household(server);
  const places = [null, (await editor.list()).id, listId];
  const add = (inputs) => editor.addMany(inputs.map((input, index) => ({ ...input, listId: places[index % 3] })));
  return { user: editor, add };
}

// In their order. Those that fold to the same text are in the order of their creation.
const TITLES = [
  '\u200b',
  '10',
  '9',
  'a',
  'A b',
  'Æon',
  'apple',
  'Äpple',
  'APPLE',
  'b--c',
  'b-d',
  "it's",
  'it`s',
  'Straße',
  'strassen',
  'Zoo',
  'Ёж',
  'жук',
  `${'ﷺ'.repeat(199)}b`,
  `${'ﷺ'.repeat(199)}a`,
  '🥕',
];

describe('the order TITLE', () => {
  test('ignores case, accents and descriptions, across owners and in the trash', async () => {
    const { user, add } = await inThreePlaces();
    const tied = (title) => /^(.pple|it.s|ﷺ)/i.test(title);
    const created = [...TITLES.filter(tied), ...TITLES.filter((title) => !tied(title)).reverse()];
    const todos = await add(created.map((title, index) => ({ title, description: index % 5 ? `z${-index}` : null })));
    expect(await titlesOf(user, null)).toEqual(TITLES);
    expect(await titlesOf(user, null, { ...BY_TITLE, direction: 'DESC' })).toEqual(TITLES.toReversed());
    await user.call('deleteTodos', { ids: todos.map(({ id }) => id) });
    expect(await titlesOf(user, { trashed: true })).toEqual(TITLES);
  });

  test('follows a change of title', async () => {
    const user = await Planner.on(server);
    const [todo] = await user.addMany([{ title: 'Éa' }, { title: 'f' }]);
    await user.edit(todo, { title: 'G' });
    expect(await titlesOf(user, null)).toEqual(['f', 'G']);
    await user.edit(todo, { title: 'Àa' });
    expect(await titlesOf(user, null)).toEqual(['Àa', 'f']);
  });

  test('holds for todos that were stored before its migration, which changes no version', async () => {
    const database = await newDatabase();
    const owner = await (await serverOn(database, { RUN_JOBS: 'false' })).newUser();
    await owner.createTodos([...TITLES, 'É ? $1 \\'].map((title) => ({ title })));
    const rows = () => database.sql('select title, folded_title, version, change_seq from todos order by id');
    const written = await rows();
    const level = MIGRATIONS.findIndex(({ name }) => name.includes('folded_titles'));
    for (const _ of MIGRATIONS.slice(level)) await migrateDown(database.url);
    await migrateUp(database.url);
    expect(await rows()).toEqual(written);
  });
});

test('the order COMPLETED_AT has open todos last in either direction, across owners and in the trash', async () => {
  const { user, add } = await inThreePlaces();
  const todos = await add([...'abcdefg'].map((title) => ({ title })));
  const [early, late] = [hoursAgo(2), hoursAgo(1)];
  for (const [index, at] of [
    [0, late],
    [2, early],
    [3, late],
    [5, early],
  ])
    await user.call('completeTodo', { id: todos[index].id, at });
  const inOrder = async (filter, direction) =>
    (await titlesOf(user, filter, { field: 'COMPLETED_AT', direction })).join('');
  expect([await inOrder(null, 'ASC'), await inOrder(null, 'DESC')]).toEqual(['cfadbeg', 'dafcgeb']);
  await user.call('deleteTodos', { ids: todos.map(({ id }) => id) });
  expect(await inOrder({ trashed: true }, 'DESC')).toBe('dafcgeb');
});

test.each([
  ['TITLE', 'a\0'],
  ['TITLE', 'a'.repeat(201)],
  ['TITLE', null],
  ['COMPLETED_AT', 'infinity'],
  ['COMPLETED_AT', 1],
])('a cursor of the order %s with the key %j is refused', async (field, key) => {
  const after = Buffer.from(JSON.stringify([field, key, 1])).toString('base64url');
  expect(await (await server.admin()).error(PAGE, { after, orderBy: { field, direction: 'ASC' } })).toMatchObject({
    code: 'VALIDATION_ERROR',
    issues: [{ path: ['after'] }],
  });
});

describe('the filter', () => {
  /** The titles, which must be the same in an order with an index and in one with none. */
  async function found(user, filter) {
    const titles = await titlesOf(user, filter);
    expect(await titlesOf(user, filter, { field: 'CREATED_AT', direction: 'ASC' })).toEqual(titles);
    return titles.join('');
  }

  test('sectionId finds a section’s own todos, for members only', async () => {
    const { owner, viewer, listId } = await household(server);
    const { one: sectionId, other } = await addSections(owner, listId, 'one', 'other');
    const [a, b] = await owner.addMany([...'abc'].map((title) => ({ title, sectionId })));
    await owner.addMany([{ sectionId: other }, { listId }, { parentId: a.id }]);
    await owner.trash(b);
    expect([await found(owner, { sectionId }), await found(viewer, { sectionId, listId })]).toEqual(['ac', 'ac']);
    expect(await found(viewer, { sectionId, trashed: true })).toBe('b');
    expect(await found(owner, { sectionId, listId: (await owner.list()).id })).toBe('');
    expect(await found(await Planner.on(server), { sectionId })).toBe('');
  });

  test('completedFrom and completedTo include their bounds, and leave out open todos', async () => {
    const { user, add } = await inThreePlaces();
    const todos = await add([...'abcd'].map((title) => ({ title })));
    const times = [3, 2, 1].map(hoursAgo);
    for (const [index, at] of times.entries()) await user.call('completeTodo', { id: todos[index].id, at });
    expect(await found(user, { completedFrom: times[1] })).toBe('bc');
    expect(await found(user, { completedTo: times[1] })).toBe('ab');
    expect(await found(user, { completedFrom: times[1], completedTo: times[1] })).toBe('b');
    expect(await found(user, { completedFrom: times[2], completedTo: times[0] })).toBe('');
  });

  test('assigned tells todos with an assignee from those with none', async () => {
    const { user, add } = await inThreePlaces();
    await add([...'abcdef'].map((title, index) => ({ title, assigneeId: index < 3 ? idOf(user) : null })));
    expect([await found(user, { assigned: true }), await found(user, { assigned: false })]).toEqual(['abc', 'def']);
  });

  test('archived follows the caller’s own archive, and false includes the inbox', async () => {
    const [ann, bob] = await Promise.all([Planner.on(server), Planner.on(server)]);
    const lists = [await ann.list(), await ann.list(), await bob.list(), await bob.list()].map(({ id }) => id);
    for (const [owner, guest, id] of [
      [ann, bob, lists[0]],
      [bob, ann, lists[2]],
      [bob, ann, lists[3]],
    ])
      await share(owner, id, guest);
    await ann.addMany([...lists, null].map((listId, index) => ({ title: 'abcde'[index], listId })));
    const both = async (user, filter = {}) => [
      await found(user, { ...filter, archived: true }),
      await found(user, { ...filter, archived: false }),
    ];
    expect(await both(ann)).toEqual(['', 'abcde']);
    for (const id of [lists[0], lists[2]]) await organise(ann, 'archiveList', { id, archived: true });
    expect(await both(ann)).toEqual(['ac', 'bde']);
    expect(await both(ann, { listId: lists[2] })).toEqual(['c', '']);
    expect(await both(ann, { inbox: true })).toEqual(['', 'e']);
    expect(await both(bob)).toEqual(['', 'acd']);
  });
});
