import { setTimeout as sleep } from 'node:timers/promises';
import type { Options } from '../options.ts';
import { ms, percentile, printTable, progress, whole } from '../report.ts';
import { type Rig, SETTLE_MS } from '../rig.ts';
import { seedOwners, type User } from '../seed.ts';
import { Subscription, TRANSPORTS, type Transport, timeWrite, timeWrites } from '../subscription.ts';

const WARM_UPS = 20;

export async function streams(rig: Rig, options: Options): Promise<void> {
  const users = await seedOwners(rig);
  const crowds: string[][] = [];
  for (const transport of TRANSPORTS) crowds.push([transport, ...(await crowd(rig, transport, users, options))]);
  printTable(
    `${whole(options.streams)} subscriptions of ${users.length} users on one server`,
    [
      '',
      'idle MB',
      'open MB',
      'peak MB',
      `MB ${options.seconds} s after closing`,
      'one write reaches its user’s streams, ms',
      'a write for each user reaches all, ms',
    ],
    crowds,
  );

  const [writer, reader] = await Promise.all([rig.startTodoQL({}), rig.startTodoQL({})]);
  const user = users[0] as User;
  const rows: string[][] = [];
  for (const transport of TRANSPORTS) {
    progress(`${transport}: across two servers`);
    const subscription = await Subscription.open(transport, reader.url, user.bearer);
    for (let count = 0; count < WARM_UPS; count++) await timeWrite(writer.url, user, [subscription]);
    const times = await timeWrites(options.seconds, () => timeWrite(writer.url, user, [subscription]));
    subscription.close();
    rows.push([transport, whole(times.length), ms(percentile(times, 50)), ms(percentile(times, 95))]);
  }
  printTable('From sending a write to one server to its event from another', ['', 'writes', 'p50 ms', 'p95 ms'], rows);
}

/** On a fresh server, so that one transport's memory is not the other's. */
async function crowd(rig: Rig, transport: Transport, users: User[], { streams, seconds }: Options): Promise<string[]> {
  progress(`${transport}: opening ${whole(streams)} subscriptions`);
  const server = await rig.startTodoQL({}, `streams-${transport.toLowerCase()}`);
  await sleep(SETTLE_MS);
  const idle = server.memory().now;

  const byUser = await Promise.all(
    users.map(async (user, index) => {
      const subscriptions: Subscription[] = [];
      for (let place = index; place < streams; place += users.length) {
        subscriptions.push(await Subscription.open(transport, server.url, user.bearer));
      }
      return { subscriptions, write: () => timeWrite(server.url, user, subscriptions) };
    }),
  );
  // Held, so that heartbeats and the server's slow poll are in the figure.
  await sleep(seconds * 1000);
  const open = server.memory().now;

  const single: number[] = [];
  for (const { write } of byUser) single.push(await write());
  const start = performance.now();
  await Promise.all(byUser.map(({ write }) => write()));
  const all = performance.now() - start;

  for (const subscription of byUser.flatMap(({ subscriptions }) => subscriptions)) subscription.close();
  await sleep(seconds * 1000);
  const { now, peak } = server.memory();
  await server.stop();
  const reach = `p50 ${ms(percentile(single, 50))}, p95 ${ms(percentile(single, 95))}`;
  return [...[idle, open, peak, now].map(whole), reach, ms(all)];
}
