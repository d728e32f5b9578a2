import { ALLOW_LOOPBACK } from '../../test/support/receivers.ts';
import { startBystander } from '../bystander.ts';
import { ask } from '../client.ts';
import { AUTOMATION } from '../neighbours/automation.ts';
import { CALDAV } from '../neighbours/caldav.ts';
import { EXPORTS, IMPORTS } from '../neighbours/files.ts';
import { MUTATIONS, QUERIES } from '../neighbours/graphql.ts';
import { ORGANISING } from '../neighbours/organising.ts';
import { RECEIVERS } from '../neighbours/receivers.ts';
import { type Input, Sender } from '../neighbours/sender.ts';
import { STREAMS } from '../neighbours/streams.ts';
import type { Options } from '../options.ts';
import { printTable, progress, whole } from '../report.ts';
import type { Rig } from '../rig.ts';
import { seedUsers, type User } from '../seed.ts';

const HEAP_MB = 512;
const PROMISED_MS = 1000;

/** A feature that opens a new way in adds its inputs here. */
const WAYS_IN: Record<string, Input[]> = {
  Queries: QUERIES,
  Mutations: MUTATIONS,
  Organising: ORGANISING,
  Streams: STREAMS,
  CalDAV: CALDAV,
  Imports: IMPORTS,
  Exports: EXPORTS,
  Receivers: RECEIVERS,
  Automation: AUTOMATION,
};

/** Sends each input from one account to a fresh server, while another user reads and writes. */
export async function neighbours(rig: Rig, { only }: Options): Promise<void> {
  const [quiet, housemate, ...senders] = (await seedUsers(rig)) as [User, User, ...User[]];
  const broken: string[] = [];
  for (const [way, inputs] of Object.entries(WAYS_IN)) {
    const rows: string[][] = [];
    for (const input of inputs.filter(({ name }) => `${way} ${name}`.includes(only))) {
      const { outcomes, seconds, slowest, peak } = await measure(rig, input, senders.pop() as User, housemate, quiet);
      if (!(slowest <= PROMISED_MS)) broken.push(input.name);
      rows.push([input.name, outcomes, seconds.toFixed(1), Number.isFinite(slowest) ? whole(slowest) : 'failed', peak]);
      progress(String(rows.at(-1)?.join(' | ')));
    }
    if (rows.length > 0) printTable(way, ['', 'outcome', 's', 'quiet user, slowest ms', 'peak MB'], rows);
  }
  if (broken.length > 0)
    throw new Error(`The quiet user failed, or waited over a second, beside: ${broken.join('; ')}`);
}

async function measure(rig: Rig, input: Input, user: User, housemate: User, quiet: User) {
  const server = await rig.startTodoQL(
    { NODE_OPTIONS: `--max-old-space-size=${HEAP_MB}`, RESPONSE_CACHE: 'false', ...ALLOW_LOOPBACK },
    'neighbours',
  );
  const send = await input.prepare(new Sender(rig, server.url, user, housemate));
  // Or writing out what was just stored would be in the times.
  await rig.sql('checkpoint');
  const stop = await startBystander(server.url, quiet.bearer, await dailyUse(server.url, quiet));
  const start = performance.now();
  const outcomes = await send();
  const seconds = (performance.now() - start) / 1000;
  const slowest = Math.max(...(await stop()));
  const peak = server.isRunning() ? whole(server.memory().peak) : 'crashed';
  await server.stop();
  const counts = [...new Set(outcomes)].map(
    (outcome) => `${outcomes.filter((each) => each === outcome).length} ${outcome}`,
  );
  return { outcomes: counts.join(', '), seconds, slowest, peak };
}

/** By every path that a request can take to the database: both lanes, a connection of its own, and a transaction. */
async function dailyUse(url: string, { bearer }: User): Promise<string[]> {
  const { id } = await ask<{ id: string }>(url, bearer, 'mutation { createTodo(input: {title: "a"}) { id } }');
  return [
    '{ todos { nodes { title parent { id } subtasks(first: 3) { nodes { title } } comments(first: 3) { nodes { text } } } } }',
    'mutation { createTodo(input: {title: "a"}) { id } }',
    '{ changes(first: 20) { todos { title } } todos(filter: {search: "a"}) { nodes { id } } }',
    `mutation { moveTodo(id: "${id}", input: {}) { id } }`,
  ];
}
