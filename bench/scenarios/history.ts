import assert from 'node:assert/strict';
import { join } from 'node:path';
import { ask } from '../client.ts';
import { seedHouseholds } from '../households.ts';
import type { Options } from '../options.ts';
import { median, ms, printTable, progress, ratio, whole } from '../report.ts';
import type { Rig } from '../rig.ts';
import { OWN_LISTS, seedTodos, seedUsers, USERS, type User } from '../seed.ts';
import { PAGE_SIZE } from '../workloads.ts';

const SIZES = [10_000, 1_000_000];
const MOST_RATIO = 2;
const [WARM_UPS, MIN_SAMPLES] = [10, 50];

const QUERY = `query ($filter: EventFilter, $after: String) {
  events(first: ${PAGE_SIZE}, filter: $filter, after: $after) {
    nodes { id kind at actor { name } title todo { id } changes { field from to } } pageInfo { endCursor }
  }
}`;

/** One request, with the check of its reply. */
type Probe = () => Promise<void>;

export async function history(rig: Rig, { seconds }: Options): Promise<void> {
  const other = rig.beside(join(import.meta.dirname, '../..'));
  await other.migrate();
  const [few, many] = [await seedHistory(rig, SIZES[0] as number), await seedHistory(other, SIZES[1] as number)];

  const rows: string[][] = [];
  const slow: string[] = [];
  for (const label of Object.keys(few)) {
    progress(label);
    const times: [number[], number[]] = [[], []];
    const end = performance.now() + seconds * 1000;
    for (let turn = -WARM_UPS; turn < MIN_SAMPLES || performance.now() < end; turn++) {
      for (const [index, probes] of [few, many].entries()) {
        const start = performance.now();
        await probes[label]?.();
        if (turn >= 0) times[index]?.push(performance.now() - start);
      }
    }
    const [short, long] = [median(times[0]), median(times[1])];
    rows.push([label, ms(short), ms(long), ratio(long, short)]);
    if (long > MOST_RATIO * short) slow.push(label);
  }
  printTable(
    `A page of ${PAGE_SIZE} events, by the number that one owner has: median ms`,
    ['', ...SIZES.map(whole), 'ratio'],
    rows,
  );
  assert.deepEqual(slow, [], `These pages cost over ${MOST_RATIO} times as much in the long history.`);
}

/** Gives one user this many events, of which the rare ones that filters seek are the oldest. */
async function seedHistory(rig: Rig, count: number): Promise<Record<string, Probe>> {
  progress(`Storing ${whole(count)} events`);
  const users = await seedUsers(rig);
  await seedTodos(rig, users, [count / 100, ...Array(USERS - 1).fill(OWN_LISTS)], { listed: 2 * OWN_LISTS });
  const { url } = await rig.startTodoQL({ RUN_JOBS: 'false' }, `history-${count}`);
  await seedHouseholds(rig, url, users);
  const owner = users[0] as User;
  const [shared] = await rig.sql<{ listId: string; guestId: string; todoId: string }>(
    `select list_id as "listId", user_id as "guestId", todos.id as "todoId" from todos join members using (list_id) where owner_id = $1`,
    [owner.id],
  );
  assert.ok(shared);
  const { listId, guestId, todoId } = shared;
  const store = (actorId: string, kind: string, which: string, times: number): Promise<unknown> =>
    rig.sql(
      `insert into events (place_id, at, actor_id, todo_id, kind, via, title, changes)
       select coalesce(list_id, owner_id), now(), $2, id, $3, 'API', title, '[{"field": "title", "from": "Before", "to": "After"}]'
       from generate_series(1, $4) as round, todos where owner_id = $1 and ${which} order by round, created_seq`,
      [owner.id, actorId, kind, times],
    );
  await store(guestId, 'TODO_REOPENED', `id = '${todoId}'`, 2 * PAGE_SIZE);
  await store(owner.id, 'TODO_UPDATED', 'true', 10);
  const oldest = await ask<{ pageInfo: { endCursor: string } }>(url, owner.bearer, QUERY);
  await store(owner.id, 'TODO_UPDATED', 'true', 90);
  await rig.sql('vacuum analyze events');

  const probe =
    ({ bearer }: User, variables: object): Probe =>
    async () =>
      assert.equal((await ask<{ nodes: unknown[] }>(url, bearer, QUERY, variables)).nodes.length, PAGE_SIZE);
  return {
    'all, newest': probe(owner, {}),
    'all, 90% deep': probe(owner, { after: oldest.pageInfo.endCursor }),
    'as a member': probe(users.find(({ id }) => id === guestId) as User, {}),
    'one list': probe(owner, { filter: { listId } }),
    'one todo': probe(owner, { filter: { todoId } }),
    'a common actor': probe(owner, { filter: { actorId: owner.id } }),
    'a rare actor': probe(owner, { filter: { actorId: guestId } }),
    'a common kind': probe(owner, { filter: { kinds: ['TODO_UPDATED'] } }),
    'a rare kind': probe(owner, { filter: { kinds: ['TODO_REOPENED', 'TODO_TRASHED'] } }),
    'a rare kind beside one that never occurs': probe(owner, { filter: { kinds: ['TODO_REOPENED', 'TODO_CREATED'] } }),
  };
}
