import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  ALLOW_LOOPBACK,
  type PushService,
  startPushService,
  startSilentReceiver,
} from '../../test/support/receivers.ts';
import { addDeadChannels, addPush, MOST_CHANNELS } from '../channels.ts';
import { ask } from '../client.ts';
import { join } from '../households.ts';
import type { Options } from '../options.ts';
import { median, ms, percentile, printTable, progress, whole } from '../report.ts';
import type { Rig } from '../rig.ts';
import { seedUsers, type User } from '../seed.ts';

const TARGET_MS = 3000;
const GIVE_UP_MS = 60_000;
const PAUSE_MS = 50;
const REMINDER_GAP_MS = 100;
const TEAM = 20;
const DEAD_ACCOUNTS = 10;

const CREATE = 'mutation ($input: CreateTodoInput!) { createTodo(input: $input) { id } }';

interface Team {
  readonly url: string;
  readonly listId: string;
  readonly members: readonly User[];
  /** Gives the time at which the user's browser has decrypted a push about the todo. */
  arrival(user: User, todoId: string, due?: number): Promise<number>;
}

/** Times notifications from their cause to a mock push service, which checks the signature and decrypts. */
export async function notifications(rig: Rig, { seconds }: Options): Promise<void> {
  const users = await seedUsers(rig);
  const { url } = await rig.startTodoQL(ALLOW_LOOPBACK, 'notifications');
  const arrivals = new EventEmitter().setMaxListeners(0);
  const service = await startPushService(({ page }, { input }) =>
    arrivals.emit(`${input.endpoint} ${page}`, Date.now()),
  );
  const silent = await startSilentReceiver();
  const rows: [string, number[]][] = [];

  const team = await newTeam(url, users.splice(0, TEAM), service, arrivals);
  rows.push(['an assignment', await assignments(team, seconds)], ['a reminder', await reminders(team, seconds)]);

  const otherTeam = await newTeam(url, users.splice(0, TEAM), service, arrivals);
  const troubled = users.splice(0, DEAD_ACCOUNTS);
  for (const user of troubled) await addDeadChannels(url, user, silent);
  const dead = DEAD_ACCOUNTS * MOST_CHANNELS;
  for (const [cause, time] of [
    ['an assignment', assignments],
    ['a reminder', reminders],
  ] as const) {
    // A new notification makes a failing channel try again at once, so the receivers are busy for most of the phase.
    const input = { title: 'Never delivered', remindAt: new Date().toISOString() };
    for (const { bearer } of troubled) await ask(url, bearer, CREATE, { input });
    for (const end = Date.now() + GIVE_UP_MS; silent.open < dead; await sleep(PAUSE_MS)) {
      assert(Date.now() < end, `Only ${silent.open} of ${dead} dead receivers were called.`);
    }
    rows.push([`${cause}, beside ${dead} receivers that never answer`, await time(otherTeam, seconds)]);
  }
  await Promise.all([service.close(), silent.close()]);

  printTable(
    'From sending the mutation, or from the time of the reminder, to the decrypted push',
    ['', 'messages', 'p50 ms', 'p95 ms', 'slowest ms'],
    rows.map(([name, times]) => [
      name,
      whole(times.length),
      ...[median(times), percentile(times, 95), Math.max(...times)].map(ms),
    ]),
  );
  const missed = rows.filter(([, times]) => !(percentile(times, 95) <= TARGET_MS)).map(([name]) => name);
  if (missed.length > 0) throw new Error(`Over ${TARGET_MS} ms at p95: ${missed.join('; ')}`);
}

async function newTeam(url: string, members: User[], service: PushService, arrivals: EventEmitter): Promise<Team> {
  progress(`Sharing a list among ${TEAM} members`);
  const [owner, ...guests] = members as [User, ...User[]];
  const { id } = await ask<{ id: string }>(url, owner.bearer, 'mutation { createList(input: {name: "Team"}) { id } }');
  for (const guest of guests) await join(url, owner, id, guest);
  const endpoints = new Map<User, string>();
  for (const member of members) endpoints.set(member, (await addPush(url, member, service)).input.endpoint);
  async function arrival(user: User, todoId: string, due = Date.now()): Promise<number> {
    const signal = AbortSignal.timeout(GIVE_UP_MS + Math.max(0, due - Date.now()));
    const [at] = await once(arrivals, `${endpoints.get(user)} todo/${todoId}`, { signal });
    return at;
  }
  return { url, listId: id, members, arrival };
}

/** No member assigns to the same member twice, since a second notification would wait for a summary. */
async function assignments({ url, listId, members, arrival }: Team, seconds: number): Promise<number[]> {
  progress('Assigning');
  const pairs = members.flatMap((from) => members.filter((to) => to !== from).map((to) => ({ from, to })));
  const times: number[] = [];
  const end = Date.now() + seconds * 1000;
  for (const { from, to } of pairs) {
    const input = { id: crypto.randomUUID(), title: 'Assigned', listId, assigneeId: to.id };
    const start = Date.now();
    const [at] = await Promise.all([arrival(to, input.id), ask(url, from.bearer, CREATE, { input })]);
    times.push(at - start);
    if (Date.now() > end) break;
    await sleep(PAUSE_MS);
  }
  return times;
}

/** Sets all reminders before the first is due, since a new job would wake the queue and hide the wait for its poll. */
async function reminders({ url, members, arrival }: Team, seconds: number): Promise<number[]> {
  progress('Reminding');
  const times: Promise<number>[] = [];
  const first = Date.now() + 2000 + seconds * 100;
  for (let due = first; due < first + seconds * 1000; due += REMINDER_GAP_MS) {
    const user = members[times.length % TEAM] as User;
    const input = { id: crypto.randomUUID(), title: 'Due', remindAt: new Date(due).toISOString() };
    times.push(arrival(user, input.id, due).then((at) => at - due));
    await ask(url, user.bearer, CREATE, { input });
  }
  return Promise.all(times);
}
