import assert from 'node:assert/strict';
import { ask } from '../client.ts';
import { seedHouseholds } from '../households.ts';
import type { Options } from '../options.ts';
import { median, ms, percentile, printTable, progress, ratio, whole } from '../report.ts';
import type { Rig } from '../rig.ts';
import { OWN_LISTS, seedTodos, seedUsers, USERS, type User } from '../seed.ts';
import { CJK_WORD, RARE_WORD } from '../text.ts';
import { FIELDS, PAGE_SIZE, WORKLOADS } from '../workloads.ts';
import { seedPlaces, timeDeletion } from './places.ts';

const SMALL = 1000;
const TRASHED_PERCENT = 2;
const DEPTH = 0.9;
const CHANGES = 10;
const [WARM_UPS, MIN_SAMPLES] = [3, 20];

/** Each filter, with the same in SQL to check its answer. */
const FILTERS: [label: string, filter: { trashed?: true; [name: string]: unknown }, sql: string][] = [
  ['no filter', {}, 'true'],
  ['status', { status: ['IN_PROGRESS'] }, `status = 'IN_PROGRESS'`],
  ['priority', { priority: ['HIGH'] }, 'priority = 3'],
  ['common tag', { tags: ['work'] }, `'work' = any(tags)`],
  ['rare tag', { tags: ['project-7'] }, `'project-7' = any(tags)`],
  ['unused tag', { tags: ['unused'] }, 'false'],
  ['due in one week', { dueFrom: '2024-03-04', dueTo: '2024-03-10' }, `due_date between '2024-03-04' and '2024-03-10'`],
  ['trash', { trashed: true }, 'true'],
  [
    'status, priority and tag',
    { status: ['IN_PROGRESS'], priority: ['HIGH'], tags: ['family'] },
    `status = 'IN_PROGRESS' and priority = 3 and 'family' = any(tags)`,
  ],
  ...Object.entries({ 'common word': 'invoice', 'rare word': RARE_WORD, 'no match': 'xylophone', CJK: CJK_WORD }).map(
    ([label, search]): (typeof FILTERS)[number] => [
      `search, ${label}`,
      { search },
      `concat(title, ' ', description) like '%${search}%'`,
    ],
  ),
];

interface Page {
  nodes: { id: string }[];
  totalCount?: number;
  pageInfo: { endCursor: string };
}

/** One request, with the check of its reply. */
type Probe = () => Promise<void>;

const pageQuery = (selection: string, first = PAGE_SIZE): string => `
  query ($filter: TodoFilter, $orderBy: TodoOrder, $after: String) {
    todos(first: ${first}, filter: $filter, orderBy: $orderBy, after: $after) { ${selection} pageInfo { endCursor } }
  }`;

export async function growth(rig: Rig, { seconds, todos }: Options): Promise<void> {
  const users = await seedUsers(rig);
  const [large, others] = [Math.floor(todos / 10), USERS - 2];
  const rest = Array.from({ length: others }, (_, index) => Math.floor((todos - large - SMALL + index) / others));
  await seedTodos(rig, users, [SMALL, large, ...rest], { trashedPercent: TRASHED_PERCENT, listed: 3 * OWN_LISTS });
  const { url } = await rig.startTodoQL({ RESPONSE_CACHE: 'false' }, 'growth');
  await seedHouseholds(rig, url, users);

  /** The times of the small user and of the large one, taken in turns. */
  async function race(
    label: string,
    prepare: (user: User, size: number) => Promise<Probe>,
  ): Promise<[number[], number[]]> {
    progress(label);
    const probes = [await prepare(users[0] as User, SMALL), await prepare(users[1] as User, large)];
    const times: [number[], number[]] = [[], []];
    const end = performance.now() + seconds * 1000;
    for (let turn = -WARM_UPS; turn < MIN_SAMPLES || performance.now() < end; turn++) {
      for (const [index, probe] of probes.entries()) {
        const start = performance.now();
        await probe();
        if (turn >= 0) times[index]?.push(performance.now() - start);
      }
    }
    return times;
  }
  const sizes = [SMALL, large].map(whole);
  const costs = ([few, many]: [number[], number[]]): string[] => [
    ms(median(few)),
    ms(median(many)),
    ratio(median(many), median(few)),
  ];

  const orders: string[][] = [];
  for (const field of ['CREATED_AT', 'UPDATED_AT', 'DUE_DATE', 'PRIORITY', 'POSITION']) {
    for (const direction of ['ASC', 'DESC']) {
      const [label, orderBy] = [`${field} ${direction}`, { field, direction }];
      const first = await race(label, (user) => pageProbe(url, user, orderBy, 0));
      const deep = await race(`${label}, deep`, (user, size) => pageProbe(url, user, orderBy, size * DEPTH));
      orders.push([label, ...costs(first), ...costs(deep)]);
    }
  }
  printTable(
    `A page of ${PAGE_SIZE} by the size of the user's list, with ${whole(todos)} todos in all: median ms`,
    ['', ...['first', 'deep'].flatMap((page) => [...sizes.map((size) => `${page}, ${size}`), 'ratio'])],
    orders,
  );

  const filters: string[][] = [];
  for (const [label, filter, sql] of FILTERS) {
    const matches: number[] = [];
    for (const { id } of users.slice(0, 2)) {
      const where = `(owner_id = $1 or list_id = any(array(select list_id from members where user_id = $1))) and (deleted_at is not null) = $2 and ${sql}`;
      const [row] = await rig.sql<{ count: string }>(`select count(*) from todos where ${where}`, [
        id,
        !!filter.trashed,
      ]);
      matches.push(Number(row?.count));
    }
    const row = [label, whole(matches[1] ?? 0)];
    for (const counted of ['', 'totalCount']) {
      const times = await race(`${label} ${counted}`, async (user) => async () => {
        const page = await ask<Page>(url, user.bearer, pageQuery(`nodes { ${FIELDS} } ${counted}`), { filter });
        const count = matches[users.indexOf(user)] ?? 0;
        assert.equal(page.nodes.length, Math.min(count, PAGE_SIZE));
        if (counted) assert.equal(page.totalCount, count);
      });
      row.push(...times.map((list) => ms(percentile(list, 95))));
    }
    filters.push(row);
  }
  printTable(
    'Filters and search: p95 ms',
    ['', `matches in ${sizes[1]}`, ...sizes, ...sizes.map((size) => `${size}, with totalCount`)],
    filters,
  );

  const changes = await race('changes', (user) => changesProbe(url, user));
  printTable('The change feed: median ms', ['', ...sizes, 'ratio'], [[`${CHANGES} changes`, ...costs(changes)]]);

  const places = [
    await seedPlaces(rig, url, users[0] as User, SMALL),
    await seedPlaces(rig, url, users[1] as User, large),
  ] as const;
  const placed: string[][] = [];
  for (const key of ['listId', 'parentId'] as const) {
    for (const field of ['CREATED_AT', 'DUE_DATE', 'POSITION']) {
      const label = `${key}, ${field}`;
      const times = await race(label, (user) => {
        const filter = { [key]: places[users.indexOf(user)]?.[key] };
        return pageProbe(url, user, { field, direction: 'ASC' }, 100, filter);
      });
      placed.push([label, ...costs(times)]);
    }
  }
  printTable('A page of one list or parent: median ms', ['', ...sizes, 'ratio'], placed);
  const deletion = await timeDeletion(rig, url, users[1] as User, places[1]);
  printTable('Deleting a list', ['todos', 'ms'], [[whole(places[1].inList), ms(deletion)]]);
}

async function pageProbe(
  url: string,
  { bearer }: User,
  orderBy: object,
  skip: number,
  filter?: object,
): Promise<Probe> {
  let after: string | null = null;
  // Cursors are opaque, so the way to a deep one is through every page before it.
  for (let skipped = 100; skipped <= skip; skipped += 100) {
    const page: Page = await ask(url, bearer, pageQuery('', 100), { orderBy, after, filter });
    after = page.pageInfo.endCursor;
    assert.ok(after, 'The list ended early.');
  }
  const query = pageQuery(`nodes { ${FIELDS} }`);
  return async () =>
    assert.equal((await ask<Page>(url, bearer, query, { orderBy, after, filter })).nodes.length, PAGE_SIZE);
}

async function changesProbe(url: string, { bearer }: User): Promise<Probe> {
  let feed: { cursor: string | null; hasMore: boolean } = { cursor: null, hasMore: true };
  const catchUp = 'query ($since: String) { changes(since: $since, first: 500) { cursor hasMore } }';
  while (feed.hasMore) feed = await ask(url, bearer, catchUp, { since: feed.cursor });

  const { nodes } = await ask<Page>(url, bearer, pageQuery('nodes { id }', CHANGES));
  for (const { query } of WORKLOADS.update.operations) {
    for (const { id } of nodes) await ask(url, bearer, query, { id, input: { title: 'Changed' } });
  }
  const query = `query ($since: String) { changes(since: $since) { todos { ${FIELDS} } deletedIds cursor hasMore } }`;
  return async () => {
    const { todos } = await ask<{ todos: unknown[] }>(url, bearer, query, { since: feed.cursor });
    assert.equal(todos.length, CHANGES);
  };
}
