import assert from 'node:assert/strict';
import type { Options } from '../options.ts';
import { COMMON_TAG, LISTS, type Row, rowsOf, seedOrganised } from '../organised-data.ts';
import { type Probe, pageProbe, renameTag, sidebarProbe, type View } from '../organised-probes.ts';
import { median, ms, printTable, progress, whole } from '../report.ts';
import type { Rig } from '../rig.ts';

const READ_TARGET_MS = 200;
/** The time of a request that may rewrite many todos. */
const RENAME_TARGET_MS = 120_000;
const WARM_UPS = 2;

/** Times the sidebar, the orders with no index, some filters and a tag's renaming, for one large account. */
export async function organise(rig: Rig, { todos, rounds }: Options): Promise<void> {
  const { owner, guest } = await seedOrganised(rig, todos);
  const { url } = await rig.startTodoQL({ RESPONSE_CACHE: 'false', RUN_JOBS: 'false' }, 'organise');
  const own = await rowsOf(rig, owner);
  const shared = own.filter(({ listId }) => listId !== null);
  const counted = await rig.sql<{ id: string; count: number }>(
    'select list_id as id, count(*)::int from sections group by list_id',
  );
  const sections = new Map(counted.map(({ id, count }) => [id, count]));
  assert.equal(sections.size, LISTS);

  const rows: string[][] = [];
  const slow: string[] = [];
  const measure = async (label: string, hasTarget: boolean, probes: readonly Probe[]): Promise<void> => {
    const medians: number[] = [];
    for (const probe of probes) {
      const times: number[] = [];
      while (times.length < WARM_UPS + rounds) times.push(await probe(url));
      medians.push(median(times.slice(WARM_UPS)));
    }
    rows.push([label, ...medians.map(ms), hasTarget ? whole(READ_TARGET_MS) : 'none']);
    progress(String(rows.at(-1)?.join(' | ')));
    if (hasTarget && Math.max(...medians) > READ_TARGET_MS) slow.push(label);
  };
  await measure(`the sidebar: ${LISTS} lists with counts and sections, and the tags`, true, [
    sidebarProbe(owner, own, sections),
    sidebarProbe(guest, shared, sections),
  ]);
  for (const [label, view] of viewsOf(shared))
    await measure(label, view.orderBy !== undefined, [pageProbe(owner, own, view), pageProbe(guest, shared, view)]);
  printTable(
    `Organising ${whole(todos)} todos in ${LISTS} lists, with pages of 100: median ms`,
    ['', 'their owner', 'a member of every list', 'target'],
    rows,
  );

  const count = own.filter(({ tags }) => tags.includes(COMMON_TAG)).length;
  const inShared = await renameTag(rig, url, owner, { from: COMMON_TAG, to: 'later', count });
  await rig.sql('delete from members');
  await rig.sql('vacuum analyze todos');
  const inPrivate = await renameTag(rig, url, owner, { from: 'later', to: COMMON_TAG, count });
  printTable(
    `Renaming a tag on ${whole(count)} todos: seconds`,
    ['', 's', 'target'],
    Object.entries({ 'in private lists': inPrivate, 'in lists with a second member': inShared }).map(
      ([label, took]) => [label, (took / 1000).toFixed(1), whole(RENAME_TARGET_MS / 1000)],
    ),
  );
  assert.deepEqual(slow, [], `These took over ${READ_TARGET_MS} ms.`);
}

function viewsOf(rows: readonly Row[]): [label: string, view: View][] {
  const orders = (['TITLE', 'COMPLETED_AT'] as const).flatMap((field) =>
    (['ASC', 'DESC'] as const).flatMap((direction): [string, View][] => [
      [`\`${field}\` ${direction}, first page`, { orderBy: { field, direction } }],
      [`\`${field}\` ${direction}, half way`, { orderBy: { field, direction }, depth: 0.5 }],
    ]),
  );
  const sectionId = rows.find((row) => row.sectionId)?.sectionId;
  const [completedFrom, completedTo] = ['2024-03-01T00:00:00.000Z', '2024-03-31T23:59:59.999Z'];
  const inMonth: View = {
    filter: { completedFrom, completedTo },
    matches: ({ completedAt: at }) => at !== null && at >= completedFrom && at <= completedTo,
  };
  const unarchived: View = { filter: { archived: false }, matches: (row) => !row.archived };
  return [
    ...orders,
    ['`sectionId`', { filter: { sectionId }, matches: (row) => row.sectionId === sectionId }],
    ['`assigned: true`', { filter: { assigned: true }, matches: (row) => row.assigneeId !== null }],
    ['`assigned: false`', { filter: { assigned: false }, matches: (row) => row.assigneeId === null }],
    ['`archived: true`', { filter: { archived: true }, matches: (row) => row.archived }],
    ['`archived: false`', unarchived],
    ['`archived: false`, by `TITLE`', { ...unarchived, orderBy: { field: 'TITLE', direction: 'ASC' } }],
    ['completed in an early month', inMonth],
    ['the same, by `COMPLETED_AT`', { ...inMonth, orderBy: { field: 'COMPLETED_AT', direction: 'DESC' } }],
  ];
}
