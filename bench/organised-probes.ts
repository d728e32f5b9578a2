import assert from 'node:assert/strict';
import { encodeCursor } from '../src/core/paging.ts';
import { ask, askAll } from './client.ts';
import { type Row, SORT_KEYS } from './organised-data.ts';
import type { Rig } from './rig.ts';
import type { User } from './seed.ts';

const PAGE_SIZE = 100;

export const SIDEBAR = `{
  lists { id name color role archived position openCount sections { id name } }
  tags { name count openCount }
}`;
const PAGE = `query ($filter: TodoFilter, $orderBy: TodoOrder, $after: String) {
  todos(first: ${PAGE_SIZE}, filter: $filter, orderBy: $orderBy, after: $after) {
    nodes { id title status priority tags dueDate completedAt listId sectionId } pageInfo { hasNextPage endCursor }
  }
}`;

/** Sends one request, and returns its milliseconds. It throws if the reply is wrong. */
export type Probe = (url: string) => Promise<number>;

export interface View {
  readonly filter?: object;
  readonly matches?: (row: Row) => boolean;
  /** Newest first if there is none. */
  readonly orderBy?: { readonly field: keyof typeof SORT_KEYS; readonly direction: 'ASC' | 'DESC' };
  /** How far into the todos the page begins, from 0 to 1. It needs `orderBy`. */
  readonly depth?: number;
}

async function timed<Reply>(send: () => Promise<Reply>, check: (reply: Reply) => void): Promise<number> {
  const start = performance.now();
  const reply = await send();
  const took = performance.now() - start;
  check(reply);
  return took;
}

/** `rows` are all the todos that the user can see, oldest first. */
export function pageProbe({ bearer }: User, rows: readonly Row[], view: View): Probe {
  const { filter, matches = () => true, orderBy, depth = 0 } = view;
  const keyOf = orderBy ? SORT_KEYS[orderBy.field] : () => '';
  const sign = orderBy?.direction === 'ASC' ? 1 : -1;
  const sorted = rows
    .filter(matches)
    .map((row) => ({ ...row, key: keyOf(row) }))
    .sort(
      (a, b) =>
        Number(a.key === null) - Number(b.key === null) ||
        sign * (Number(`${a.key}` > `${b.key}`) - Number(`${a.key}` < `${b.key}`) || a.createdSeq - b.createdSeq),
    );
  const start = Math.floor(depth * sorted.length);
  const previous = sorted[start - 1];
  const after = previous && encodeCursor([orderBy?.field, previous.key, previous.createdSeq, previous.id]);
  const expected = sorted.slice(start, start + PAGE_SIZE).map(({ id }) => id);
  assert.ok(expected.length > 0, `No todo matches ${JSON.stringify(filter)}.`);
  return (url) =>
    timed(
      () => ask<{ nodes: Row[] }>(url, bearer, PAGE, { filter, orderBy, after }),
      ({ nodes }) =>
        assert.deepEqual(
          nodes.map(({ id }) => id),
          expected,
          `The page is wrong for ${JSON.stringify(view)}.`,
        ),
    );
}

interface Sidebar {
  readonly lists: readonly { id: string; openCount: number; sections: readonly unknown[] }[];
  readonly tags: readonly { name: string; count: number; openCount: number }[];
}

/** `sections` has the number of sections of each list that the user can see. */
export function sidebarProbe({ bearer }: User, rows: readonly Row[], sections: ReadonlyMap<string, number>): Probe {
  const lists = new Map([...sections].map(([id, count]) => [id, { sections: count, openCount: 0 }]));
  const tags = new Map<string, { count: number; openCount: number }>();
  for (const row of rows) {
    const open = Number(row.completedAt === null);
    const list = row.listId && lists.get(row.listId);
    if (list) list.openCount += open;
    for (const name of row.tags) {
      const { count = 0, openCount = 0 } = tags.get(name) ?? {};
      tags.set(name, { count: count + 1, openCount: openCount + open });
    }
  }
  return (url) =>
    timed(
      () => askAll<Sidebar>(url, bearer, SIDEBAR),
      (reply) => {
        const shown = reply.lists.map(({ id, openCount, sections }) => [id, { sections: sections.length, openCount }]);
        assert.deepEqual(Object.fromEntries(shown), Object.fromEntries(lists), 'The lists are wrong.');
        const counted = new Map(reply.tags.map(({ name, ...counts }) => [name, counts]));
        assert.deepEqual(counted, tags, 'The tags are wrong.');
      },
    );
}

/** Renames a tag that `count` of the user's todos have, and checks the reply and the rows. Returns its milliseconds. */
export async function renameTag(
  rig: Rig,
  url: string,
  { id, bearer }: User,
  { from, to, count }: { from: string; to: string; count: number },
): Promise<number> {
  const query = 'mutation ($from: String!, $to: String!) { renameTag(from: $from, to: $to) }';
  const took = await timed(
    () => ask<number>(url, bearer, query, { from, to }, AbortSignal.timeout(150_000)),
    (renamed) => assert.equal(renamed, count, 'The number of renamed todos is wrong.'),
  );
  const stored = await rig.sql(
    `select count(*) filter (where $2 = any(tags))::int as old, count(*) filter (where $3 = any(tags))::int as new
     from todos where owner_id = $1`,
    [id, from, to],
  );
  assert.deepEqual(stored, [{ old: 0, new: count }], 'The rename was acknowledged, but not made.');
  return took;
}
