import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { ask } from '../client.ts';
import { join } from '../households.ts';
import type { Options } from '../options.ts';
import { median, ms, percentile, printTable, progress, whole } from '../report.ts';
import type { Rig } from '../rig.ts';
import { seedTodos, seedUsers, USERS, type User } from '../seed.ts';
import { Subscription, timeWrite, timeWrites } from '../subscription.ts';

const FULL_LIST = 10_000;
const FULL_HOUSE = 20;
const TEAM = 10;

export async function sharing(rig: Rig, options: Options): Promise<void> {
  const users = await seedUsers(rig);
  await seedTodos(rig, users, [FULL_LIST, ...Array(USERS - 1).fill(1000)]);
  const [writer, reader] = await Promise.all([rig.startTodoQL({}, 'sharing'), rig.startTodoQL({})]);
  await fullList(rig, writer.url, users.slice(0, FULL_HOUSE));

  progress(`Writing in a list of ${TEAM} members`);
  const team = users.slice(FULL_HOUSE, FULL_HOUSE + TEAM);
  const [owner, ...guests] = team as [User, ...User[]];
  const listId = await newList(writer.url, owner);
  for (const guest of guests) await join(writer.url, owner, listId, guest);
  const subscriptions = await Promise.all(
    team.map(({ bearer }, index) => Subscription.open(index % 2 ? 'SSE' : 'WebSocket', reader.url, bearer)),
  );
  const times = await timeWrites(options.seconds, (index) =>
    timeWrite(writer.url, team[index % TEAM] as User, subscriptions, listId),
  );
  for (const subscription of subscriptions) subscription.close();
  printTable(
    `From sending a write to one server until all ${TEAM} members have its event from another`,
    ['writes', 'p50 ms', 'p95 ms'],
    [[whole(times.length), ms(median(times)), ms(percentile(times, 95))]],
  );
}

async function fullList(rig: Rig, url: string, members: User[]): Promise<void> {
  progress(`Sharing a list of ${whole(FULL_LIST)} todos`);
  const [owner, heir, ...others] = members as [User, User, ...User[]];
  const listId = await newList(url, owner);
  await rig.sql('update todos set list_id = $1 where owner_id = $2', [listId, owner.id]);
  await rig.sql('vacuum analyze todos');
  const count = async (table: string): Promise<number> => (await rig.sql(`select from ${table}`)).length;
  const time = async ({ bearer }: User, mutation: string): Promise<string> => {
    const start = performance.now();
    await ask(url, bearer, `mutation { ${mutation} }`);
    return whole(performance.now() - start);
  };

  const joins: number[] = [];
  for (const guest of [heir, ...others]) joins.push(await join(url, owner, listId, guest));
  assert.equal(await count('shared_changes'), (FULL_HOUSE - 1) * (FULL_LIST + 1));
  const rows = [
    [`joining, median of ${joins.length}`, whole(median(joins))],
    ['joining, slowest', whole(Math.max(...joins))],
    ['removing a member', await time(owner, `removeMember(listId: "${listId}", userId: "${heir.id}")`)],
  ];
  await join(url, owner, listId, heir);
  rows.push(
    [
      'handing it over',
      await time(owner, `setMemberRole(listId: "${listId}", userId: "${heir.id}", role: OWNER) { id }`),
    ],
    ['deleting it', await time(heir, `deleteList(id: "${listId}") { id }`)],
  );
  assert.equal(await count('shared_changes'), 0);
  printTable(`A list of ${whole(FULL_LIST)} todos and ${FULL_HOUSE} members`, ['', 'ms'], rows);
}

async function newList(url: string, owner: User): Promise<string> {
  const id = randomUUID();
  await ask(url, owner.bearer, `mutation { createList(input: {id: "${id}", name: "Shared"}) { id } }`);
  return id;
}
