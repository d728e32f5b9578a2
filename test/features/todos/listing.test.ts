import { randomBytes, randomInt } from 'node:crypto';
import * as fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { Planner } from '../../support/planner.ts';
import { useServer } from '../../support/server.ts';

const PAGE = `query ($first: Int, $after: String, $last: Int, $before: String, $orderBy: TodoOrder, $filter: TodoFilter) {
  todos(first: $first, after: $after, last: $last, before: $before, orderBy: $orderBy, filter: $filter) {
    totalCount edges { cursor node { id } } nodes { id title }
    pageInfo { hasNextPage hasPreviousPage startCursor endCursor }
  }
}`;
const PRIORITIES = ['NONE', 'LOW', 'MEDIUM', 'HIGH'];
const SORT_KEYS = {
  CREATED_AT: (todo) => todo.createdAt,
  UPDATED_AT: (todo) => todo.updatedAt,
  DUE_DATE: (todo, sign) => todo.dueDate && todo.dueDate + (todo.dueTime ?? (sign > 0 ? '24' : '')),
  POSITION: (todo) => todo.position,
  PRIORITY: (todo) => PRIORITIES.indexOf(todo.priority),
};
const ORDERS = Object.keys(SORT_KEYS).flatMap((field) => ['ASC', 'DESC'].map((direction) => ({ field, direction })));

const server = useServer();
const page = async (user, variables) => (await user.data(PAGE, variables)).todos;

/** The order as the schema describes it, of todos that are given in the order of their creation. */
function sorted(todos, { field, direction }) {
  const sign = direction === 'ASC' ? 1 : -1;
  const key = (todo) => SORT_KEYS[field](todo, sign);
  const compare = (a, b) => Number(key(a) > key(b)) - Number(key(a) < key(b)) || todos.indexOf(a) - todos.indexOf(b);
  return todos.toSorted((a, b) => Number(key(a) === null) - Number(key(b) === null) || sign * compare(a, b));
}

async function walk(user, view, size, backward) {
  const ids = [];
  for (let cursor = null, more = true; more; ) {
    const slice = backward ? { last: size, before: cursor } : { first: size, after: cursor };
    const { nodes, edges, pageInfo } = await page(user, { ...slice, ...view });
    expect(edges.map((edge) => edge.node.id)).toEqual(nodes.map((node) => node.id));
    expect([pageInfo.startCursor, pageInfo.endCursor]).toEqual([
      edges[0]?.cursor ?? null,
      edges.at(-1)?.cursor ?? null,
    ]);
    expect(backward ? pageInfo.hasNextPage : pageInfo.hasPreviousPage).toBe(cursor !== null);
    ids[backward ? 'unshift' : 'push'](...nodes.map((node) => node.id));
    [cursor, more] = backward
      ? [pageInfo.startCursor, pageInfo.hasPreviousPage]
      : [pageInfo.endCursor, pageInfo.hasNextPage];
  }
  return ids;
}

const FILTERS = [
  () => [null, () => true],
  ({ listId }) => [{ listId }, (todo) => todo.listId === listId],
  ({ parentId }) => [{ parentId }, (todo) => todo.parentId === parentId],
  ({ listId }) => [{ listId, topLevel: true }, (todo) => todo.listId === listId && !todo.parentId],
  () => [{ inbox: true, topLevel: true }, (todo) => !todo.listId && !todo.parentId],
  ...[true, false].flatMap((wanted) => [
    () => [{ inbox: wanted }, (todo) => !todo.listId === wanted],
    () => [{ topLevel: wanted }, (todo) => !todo.parentId === wanted],
    () => [{ hasDueDate: wanted }, (todo) => !todo.dueDate !== wanted],
  ]),
];

test.each(FILTERS.map((filterOf) => [filterOf({ listId: '…', parentId: '…' })[0], filterOf]))(
  'with the filter %j, all pages joined equal the unpaged list, in every order, from either end',
  async (shown, filterOf) => {
    // Few values and bulk writes, so that ties and missing keys are the rule.
    const draft = fc.record({
      priority: fc.constantFrom(...PRIORITIES),
      dueDate: fc.constantFrom(null, '0001-01-01', '2026-04-08', '9999-12-31'),
      dueTime: fc.constantFrom(null, '00:00', '23:59:59'),
      place: fc.constantFrom('inbox', 'listId', 'parentId'),
    });
    const batches = fc.array(fc.array(draft, { minLength: 5, maxLength: 8 }), { minLength: 2, maxLength: 3 });
    const property = fc.asyncProperty(batches, fc.integer({ min: 1, max: 3 }), async (drafts, size) => {
      const ann = await Planner.on(server);
      const listId = (await ann.list()).id;
      const todos = [await ann.add({ listId })];
      const places = { listId, parentId: todos[0].id };
      const inputOf = ({ place, dueTime, ...rest }) => ({
        ...rest,
        dueTime: rest.dueDate && dueTime,
        [place]: places[place],
      });
      for (const inputs of drafts) todos.push(...(await ann.addMany(inputs.map(inputOf))));
      for (let index = 0; index < todos.length; index += 3) todos[index] = await ann.move(todos[index], {});

      const [filter, matches] = filterOf(places);
      for (const orderBy of ORDERS) {
        const expected = sorted(todos.filter(matches), orderBy).map((todo) => todo.id);
        const walks = [
          [100, false],
          [size, false],
          [size, true],
        ].map((way) => walk(ann.client, { orderBy, filter }, ...way));
        expect(await Promise.all(walks), JSON.stringify(orderBy)).toEqual([expected, expected, expected]);
      }
    });
    await fc.assert(property, { seed: 20_260_408, numRuns: shown ? 1 : 3 });
  },
);

test('by default a page is the 20 newest, and writes between pages shift nothing', async () => {
  const user = await server.newUser();
  const ids = (await user.createTodos(Array(25).fill({ title: 'a' }))).map((todo) => todo.id).reverse();
  const first = await page(user, {});
  expect([first.totalCount, first.nodes.map((node) => node.id)]).toEqual([25, ids.slice(0, 20)]);
  await user.createTodo();
  await user.deleteTodo(ids[19]);
  expect((await page(user, { after: first.pageInfo.endCursor })).nodes.map((node) => node.id)).toEqual(ids.slice(20));
  const between = await page(user, { after: first.edges[1].cursor, before: first.edges[4].cursor });
  expect(between.nodes.map((node) => node.id)).toEqual(ids.slice(2, 4));
  expect(await page(user, { first: 0 })).toMatchObject({ nodes: [], pageInfo: { hasNextPage: true, endCursor: null } });
});

const cursorOf = (position) => Buffer.from(JSON.stringify(position)).toString('base64url');

test.each([
  [{ first: 101 }, ['first']],
  [{ last: -1 }, ['last']],
  [{ first: 1, last: 1 }, ['last']],
  [{ after: 'nonsense' }, ['after']],
  [{ before: cursorOf(['PRIORITY', 1, 1]) }, ['before']],
  [{ after: cursorOf(['CREATED_AT', '0000-01-01T00:00:00Z', 1]) }, ['after']],
  [{ after: cursorOf(['CREATED_AT', '2026-01-01T00:00:00Z', 1e30]) }, ['after']],
  [{ filter: { dueFrom: '2026-02-30' } }, ['filter', 'dueFrom']],
  [{ filter: { search: '\0' } }, ['filter', 'search']],
  [{ filter: { status: ['DONE'] } }, ['filter', 'status', 0]],
])('%j is refused at %j', async (variables, path) => {
  expect(await (await server.admin()).error(PAGE, variables)).toMatchObject({
    code: 'VALIDATION_ERROR',
    issues: [{ path }],
  });
});

describe('a filter', () => {
  const TODOS = {
    a: { title: 'Crème BRÛLÉE', status: 'COMPLETED', priority: 'HIGH', tags: ['food', 'home'], dueDate: '2026-04-08' },
    b: { title: 'Straße', description: 'ΟΔΟΣ Ёлка', priority: 'LOW', tags: ['home'], dueDate: '2026-04-09' },
    c: { title: '東京で牛乳を買う', description: '100% a_b c\\d', status: 'IN_PROGRESS' },
    d: { title: 'Crème in the trash', tags: ['home'] },
  };
  let user;
  beforeAll(async () => {
    await (await server.newUser()).createTodos(Object.values(TODOS));
    user = await server.newUser();
    await user.deleteTodo((await user.createTodos(Object.values(TODOS))).at(-1).id);
  });

  test.each([
    [{ status: [], priority: null, tags: [], search: ' ', trashed: false }, 'cba'],
    [{ status: ['PENDING', 'COMPLETED'] }, 'ba'],
    [{ priority: ['NONE', 'HIGH'] }, 'ca'],
    [{ tags: [' HOME'] }, 'ba'],
    [{ tags: ['home', 'food'] }, 'a'],
    [{ dueFrom: '2026-04-09' }, 'b'],
    [{ dueTo: '2026-04-08' }, 'a'],
    [{ dueFrom: '2026-04-09', dueTo: '2026-04-08' }, ''],
    [{ tags: ['home'], priority: ['LOW'], status: ['PENDING'] }, 'b'],
    [{ trashed: true }, 'd'],
    [{ trashed: true, search: 'creme' }, 'd'],
    [{ search: 'rulee CREME' }, 'a'],
    [{ search: 'creme strasse' }, ''],
    [{ search: 'STRASSE οδος ёлка' }, 'b'],
    [{ search: '牛乳' }, 'c'],
    [{ search: '%' }, 'c'],
    [{ search: '_' }, 'c'],
    [{ search: '\\' }, 'c'],
    [{ search: "' or 1=1 --" }, ''],
  ])('%j finds "%s"', async (filter, keys) => {
    const { nodes, totalCount } = await page(user, { filter });
    expect([nodes.map((node) => node.title), totalCount]).toEqual([
      [...keys].map((key) => TODOS[key].title),
      keys.length,
    ]);
  });
});

test('todos of every size are stored, and found in their order', async () => {
  const user = await server.newUser();
  // Text that does not compress, on both sides of what an index entry holds.
  const noise = (bytes) => randomBytes(bytes).toString('hex').slice(0, bytes);
  const wide = (length) => String.fromCodePoint(...Array.from({ length }, () => 0x20000 + randomInt(40_000)));
  const tags = (length) => Array.from({ length }, () => wide(50));
  const todos = await user.createTodos(
    [
      { description: wide(2000), tags: tags(20) },
      {},
      { description: noise(1800) + wide(148) },
      { description: noise(1800) + wide(149) },
      { description: noise(149), tags: tags(11) },
      { tags: tags(12) },
    ].map((rest) => ({ title: 'needle', status: 'IN_PROGRESS', dueDate: '2026-04-08', ...rest })),
  );
  const first = await page(user, { first: 4, filter: { search: 'needle' } });
  const second = await page(user, { after: first.pageInfo.endCursor, filter: { search: 'needle' } });
  expect([...first.nodes, ...second.nodes].map(({ id }) => id)).toEqual(todos.map(({ id }) => id).reverse());
  expect([first.totalCount, second.totalCount]).toEqual([6, 6]);
  expect(await user.code(`mutation { deleteTodos(ids: ${JSON.stringify(todos.map(({ id }) => id))}) { id } }`)).toBe(
    'OK',
  );
});
