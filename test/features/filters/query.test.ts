import * as fc from 'fast-check';
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { addDays } from '../../../src/core/calendar.ts';
import { matcherOf } from '../../../src/core/filters/filter-matcher.ts';
import { parseFilter } from '../../../src/core/filters/filter-parser.ts';
import { ALL_FIELDS, Planner } from '../../support/planner.ts';
import { addSections } from '../../support/sections.ts';
import { ADMIN_EMAIL, useServer } from '../../support/server.ts';
import { idOf, removal, share } from '../../support/sharing.ts';

const server = useServer({ RUN_JOBS: 'false' });

const PAGE = 'query ($filter: TodoFilter) { todos(filter: $filter) { totalCount nodes { title } } }';
// The admin logs in anew, because an earlier token may have expired on the frozen clock.
const named = async (name) => new Planner(await (await server.anonymous.logIn(ADMIN_EMAIL)).newUser({ name }));

async function titles({ client }, query, others = {}) {
  const { todos } = await client.data(PAGE, { filter: { query, ...others } });
  expect(todos.totalCount).toBe(todos.nodes.length);
  return todos.nodes
    .map(({ title }) => title)
    .sort()
    .join(' ');
}

/** Stops the clock of this process, which is the server's too. Call it before logging in. */
function freezeAt(time) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.parse(time) });
}
afterEach(() => vi.useRealTimers());

describe('each term', () => {
  const NOW = '2027-01-13T10:00:00Z';
  let user;
  beforeAll(async () => {
    freezeAt(NOW);
    user = await named('Bo Ray');
    const ann = await named('Ann Lee');
    const [home, theirs] = [(await user.list('Home')).id, (await ann.list('R&D')).id];
    await share(ann, theirs, user);
    const { Bills } = await addSections(user, home, 'Bills');
    const [late] = await user.addMany([
      { title: 'late', dueDate: '2027-01-12', listId: home, sectionId: Bills, priority: 'HIGH' },
      { title: 'now', dueDate: '2027-01-13', listId: home, tags: ['mum’s'], recurrence: { rule: 'FREQ=DAILY' } },
      { title: 'next', dueDate: '2027-01-14', startDate: '2027-01-14', description: '100% Café' },
      { title: 'sixth', dueDate: '2027-01-19', listId: theirs, assigneeId: idOf(ann), status: 'COMPLETED' },
      { title: 'seventh', dueDate: '2027-01-20', listId: theirs, assigneeId: idOf(user), startDate: '2027-01-13' },
    ]);
    await user.add({ title: 'sub', parentId: late.id });
    await user.trash(await user.add({ title: 'trashed', priority: 'HIGH' }));
    await ann.add({ title: 'private', listId: (await ann.list('Home')).id, priority: 'HIGH' });
  });

  test.each([
    ['today', 'now'],
    ['tomorrow', 'next'],
    ['overdue', 'late'],
    ['no date', 'sub'],
    ['7 days', 'next now sixth'],
    ['!7 days', 'late seventh sub'],
    ['due: tuesday', 'sixth'],
    ['due before: tomorrow', 'late now'],
    ['due after: 19 Jan', 'seventh'],
    ['p1', 'late'],
    ["@MUM'S", 'now'],
    ['!no tags', 'now'],
    ['#home', 'late now sub'],
    ['#Inbox', 'next'],
    ['!#Home & !#"r&d"', 'next'],
    ['/bills', 'late'],
    ['#Nowhere | /Nowhere | @nowhere | assigned to: Nobody', ''],
    ['assigned', 'seventh sixth'],
    ['assigned to: me', 'seventh'],
    ['assigned to: ann', 'sixth'],
    ['assigned to: Bo Ray', 'seventh'],
    ['shared', 'seventh sixth'],
    ['completed', 'sixth'],
    ['!started', 'next'],
    ['recurring', 'now'],
    ['subtask', 'sub'],
    ['search: cafe NEXT', 'next'],
    ['search: %', 'next'],
    ["search: '; drop table todos; -- \\ | #' or 1=1 --", ''],
    ['(today | overdue) & #Home & !@mum’s', 'late'],
    [' ', 'late next now seventh sixth sub'],
  ])('%s', async (query, expected) => {
    freezeAt(NOW);
    expect(await titles(user, query)).toBe(expected);
  });

  test('holds beside the other conditions', async () => {
    freezeAt(NOW);
    expect(await titles(user, 'shared | p1', { status: ['PENDING'] })).toBe('late seventh');
    expect(await titles(user, 'p1', { trashed: true })).toBe('trashed');
  });
});

test('a filter that cannot be read names the word', async () => {
  const { client } = await Planner.on(server);
  expect(await client.error(PAGE, { filter: { query: 'today & urgnet' } })).toMatchObject({
    code: 'VALIDATION_ERROR',
    issues: [{ path: ['filter', 'query'], message: expect.stringContaining('“urgnet”') }],
  });
});

test('no reply is stale after midnight, a change of zone or a member’s new name, none of which writes a todo', async () => {
  freezeAt('2027-01-13T23:59:00Z');
  const [user, ann] = [await named('Bo'), await named('Ann')];
  const listId = (await user.list()).id;
  await share(user, listId, ann);
  await user.add({ title: 'a', listId, dueDate: '2027-01-14', assigneeId: idOf(ann) });
  const both = async () => [await titles(user, 'today'), await titles(user, 'assigned to: Ann')];
  expect(await both()).toEqual(['', 'a']);
  freezeAt('2027-01-14T00:01:00Z');
  await ann.client.data('mutation { updateMe(input: { name: "Annie" }) { id } }');
  expect(await both()).toEqual(['a', '']);
  await user.setZone('America/Lima');
  expect(await titles(user, 'today')).toBe('');
  await user.client.data(removal(listId, ann));
  expect(await titles(ann, '#A list | shared | !p1')).toBe('');
});

describe('random filters over random todos', () => {
  const TODAY = '2027-01-13';
  const TAGS = ['a', 'mum’s', "mum's", 'café', 'null'];
  const TERMS =
    `today, tomorrow, overdue, no date, 7 days, due: friday, due before: in 3 days, due after: yesterday, p1, p2, p3, p4,
    @a, @MUM’S, @café, @cafe, @null, no tags, #Inbox, #home, #Straße, #STRASSE, #none, /To do, /Done, /none, assigned, assigned to: me,
    assigned to: ann, assigned to: Ann Lee, assigned to: bo, shared, completed, started, recurring, subtask, search: milk,
    search: CAFE é, search: _, search: k c`.split(/,\s+/);
  const { filter } = fc.letrec((tie) => ({
    filter: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(...TERMS),
      tie('filter').map((part) => `!${part}`),
      fc.tuple(tie('filter'), fc.constantFrom('&', '|'), tie('filter')).map((parts) => parts.join(' ')),
      fc.tuple(tie('filter'), fc.constantFrom('&', '|'), tie('filter')).map((parts) => `(${parts.join('')})`),
    ),
  }));
  let user;
  let todos;
  let scope;

  beforeAll(async () => {
    freezeAt(`${TODAY}T10:00:00Z`);
    user = await named('Bo');
    const ann = await named('Ann Lee');
    const places = [{}];
    for (const [owner, name, guest] of [
      [user, 'Home', ann],
      [user, 'Straße'],
      [ann, 'HOME', user],
      [ann, 'Inbox', user],
    ]) {
      const listId = (await owner.list(name)).id;
      if (guest) await share(owner, listId, guest);
      const sectionIds = Object.values(await addSections(owner, listId, 'To  do', 'DONE'));
      for (const sectionId of [null, ...sectionIds])
        for (const member of guest ? [null, user, ann] : [null, user])
          places.push({ listId, sectionId, assigneeId: member && idOf(member) });
    }
    const days = fc.option(fc.integer({ min: -3, max: 9 }), { freq: 3 });
    const draft = fc.record({
      place: fc.oneof(fc.constant({}), fc.constantFrom(...places), fc.constantFrom(...places)),
      title: fc.constantFrom('Milk', 'Café', 'a_b', 'other'),
      // The long one is too large for the covering index.
      description: fc.constantFrom(null, 'cafe', 'é'.repeat(9) + 'ж'.repeat(1500)),
      status: fc.constantFrom('PENDING', 'IN_PROGRESS', 'COMPLETED'),
      priority: fc.constantFrom('NONE', 'LOW', 'MEDIUM', 'HIGH'),
      tags: fc.subarray(TAGS, { maxLength: 2 }),
      due: days,
      start: days,
      repeats: fc.boolean(),
    });
    const made = await user.addMany(
      (await fc.sample(draft, { numRuns: 200, seed: 1 })).map(({ place, due, start, repeats, ...fields }) => ({
        ...place,
        ...fields,
        dueDate: due === null ? null : addDays(TODAY, due),
        startDate: start === null || start > (due ?? start) ? null : addDays(TODAY, start),
        recurrence: repeats && due !== null && fields.status !== 'COMPLETED' ? { rule: 'FREQ=DAILY' } : null,
      })),
    );
    await user.addMany(made.slice(0, 30).map(({ id }) => ({ parentId: id })));
    await ann.add({ title: 'Milk' });
    todos = await user.client.allTodos({ fields: ALL_FIELDS });
    const { lists } = await user.client.data('{ lists { id name sections { id name } members { userId name } } }');
    scope = { user: user.client.user, lists };
  });

  const expected = (query) => todos.filter(matcherOf(parseFilter(query, TODAY), scope)).map(({ id }) => id);

  test('the server’s SQL and the app’s test choose the same todos', async () => {
    freezeAt(`${TODAY}T10:00:00Z`);
    const agree = async (query) => {
      const found = await user.client.allTodos({ filter: { query }, fields: 'id' });
      expect(found.map(({ id }) => id)).toEqual(expected(query));
    };
    expect(TERMS.filter((term) => expected(term).length === 0)).toEqual(['@cafe', '#none', '/none']);
    const examples = TERMS.flatMap((term) => [[term], [`!${term}`]]);
    await fc.assert(fc.asyncProperty(filter, agree), { numRuns: examples.length + 150, examples });
  });

  test.each(['CREATED_AT', 'DUE_DATE', 'PRIORITY', 'TITLE'])('pages by %s have no gap or repeat', async (field) => {
    freezeAt(`${TODAY}T10:00:00Z`);
    const query = '(7 days | p1 | #Inbox | /Done) & !@a';
    const page = `query ($query: String, $after: String) {
      todos(first: 7, after: $after, filter: { query: $query }, orderBy: { field: ${field}, direction: ASC }) {
        nodes { id } pageInfo { hasNextPage endCursor }
      }
    }`;
    const ids = [];
    for (let info = { hasNextPage: true }; info.hasNextPage; ) {
      const { nodes, pageInfo } = (await user.client.data(page, { query, after: info.endCursor })).todos;
      ids.push(...nodes.map(({ id }) => id));
      info = pageInfo;
    }
    expect(ids.length).toBeGreaterThan(70);
    expect(ids.toSorted()).toEqual(expected(query).sort());
  });
});
