import assert from 'node:assert/strict';
import { ask } from '../client.ts';
import { seedHouseholds } from '../households.ts';
import { CONNECTIONS, type Figures, medians, rotated, runLoad } from '../load.ts';
import type { Options } from '../options.ts';
import { ms, printTable, progress, whole } from '../report.ts';
import type { Rig } from '../rig.ts';
import { OWN_LISTS, type Owner, seedTodos, seedUsers, USERS } from '../seed.ts';
import { OPEN_THE_APP, PAGE_SIZE } from '../workloads.ts';

const WORKLOAD = { label: 'open the app', operations: [OPEN_THE_APP] };

export async function app(rig: Rig, { rounds, seconds, warmUp }: Options): Promise<void> {
  const users = await seedUsers(rig);
  await seedTodos(rig, users, Array(USERS).fill(1000), { listed: OWN_LISTS });
  // Of each four in a list, the last two become subtasks of the first.
  await rig.sql(`update todos set parent_id = head.id from todos as head
    where head.owner_id = todos.owner_id and (todos.change_seq - 1) / ${OWN_LISTS} % 4 >= 2
      and head.change_seq = todos.change_seq - (todos.change_seq - 1) / ${OWN_LISTS} % 4 * ${OWN_LISTS}`);
  const [cached, uncached] = await Promise.all([
    rig.startTodoQL({}, 'app'),
    rig.startTodoQL({ RESPONSE_CACHE: 'false' }, 'app-uncached'),
  ]);
  await seedHouseholds(rig, cached.url, users);

  const owners: Owner[] = [];
  for (const user of users) {
    const lists = await ask<{ id: string; members: unknown[] }[]>(
      cached.url,
      user.bearer,
      '{ lists { id members { role } } }',
    );
    assert.deepEqual([lists.length, lists.filter(({ members }) => members.length > 1).length], [20, 5]);
    owners.push({ ...user, todoIds: lists.map(({ id }) => id) });
  }
  const habitual = owners.map((owner, index) => ({ ...owner, todoIds: [owner.todoIds[index % 20] ?? ''] }));
  const cases = [
    { label: 'each user’s usual list', url: cached.url, owners: habitual },
    { label: 'any of the 20 lists', url: cached.url, owners },
    { label: 'any of them, cache off', url: uncached.url, owners },
  ].map((each) => ({ ...each, figures: [] as Figures[] }));

  for (let round = -1; round < rounds; round++) {
    progress(round < 0 ? 'Warming up' : `Round ${round + 1}`);
    for (const { url, owners, figures } of rotated(cases, round + 1)) {
      await verify(rig, url, owners[round + 1] as Owner);
      // The cases share a cache, so each first fills it again.
      await runLoad(rig, { url, owners, workload: WORKLOAD, seconds: round < 0 ? warmUp : 1 });
      if (round >= 0) figures.push(await runLoad(rig, { url, owners, workload: WORKLOAD, seconds }));
    }
  }
  printTable(
    `Opening the app, at ${CONNECTIONS} connections`,
    ['', 'requests a second', 'p50 ms', 'p95 ms', 'p99 ms'],
    cases.map(({ label, figures }) => {
      const { rate, p50, p95, p99 } = medians(figures);
      return [label, whole(rate), ...[p50, p95, p99].map(ms)];
    }),
  );
}

/** Compares one reply's todos, and the subtasks under each, with the rows. */
async function verify(rig: Rig, url: string, { bearer, todoIds: [listId] }: Owner): Promise<void> {
  type Node = { id: string; subtasks: { nodes: Node[] } };
  const { nodes } = await ask<{ nodes: Node[] }>(url, bearer, OPEN_THE_APP.query, {
    filter: { listId, topLevel: true },
  });
  const stored = await rig.sql(
    `select id, array(select id::text from todos as child where parent_id = todos.id order by position) as subtasks
     from todos where list_id = $1 and parent_id is null order by position limit ${PAGE_SIZE}`,
    [listId],
  );
  assert.deepEqual(
    nodes.map(({ id, subtasks }) => ({ id, subtasks: subtasks.nodes.map((each) => each.id) })),
    stored,
  );
}
