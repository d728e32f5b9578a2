import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { median, percentile, ratio } from './report.ts';
import type { Rig } from './rig.ts';
import type { Owner } from './seed.ts';
import { NOUNS } from './text.ts';
import { isWrite, type Workload } from './workloads.ts';

export const CONNECTIONS = 32;

/** Requests a second, and latencies in milliseconds. */
export type Figures = Record<'rate' | 'p50' | 'p95' | 'p99', number>;

export interface Load {
  readonly url: string;
  readonly owners: readonly Owner[];
  readonly workload: Workload;
  readonly seconds: number;
  readonly connections?: number;
  readonly credentials?: 'bearer' | 'basic';
}

let runs = 0;

export function assertWrk(): void {
  if (spawnSync('wrk', ['--version']).error) {
    throw new Error('This scenario needs wrk on the PATH. On Debian or Ubuntu: apt-get install wrk');
  }
}

/** Runs wrk. One wrong reply, lost request or acknowledged write that raised no counter fails it. */
export async function runLoad(rig: Rig, load: Load): Promise<Figures> {
  const { url, workload, seconds, connections = CONNECTIONS } = load;
  const plan = join(rig.folder, 'plan.tsv');
  writeFileSync(plan, planOf(load));
  const before = await changesSoFar(rig);

  // A new seed for each run, or the response cache would have seen every request before.
  const script = ['-s', join(import.meta.dirname, 'load.lua'), url, '--', plan, String(++runs)];
  const wrk = rig.spawn('wrk', ['-t1', `-c${connections}`, `-d${seconds}s`, '--timeout', '10s', ...script], {
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: (seconds + 30) * 1000,
  });
  const output = await text(wrk.stdout as Readable);
  const [, json, sample] = /^RESULT (.*)\n([\s\S]*)/m.exec(output) ?? [];
  if (!json) throw new Error(`wrk gave no result for ${workload.label}.\n${output}`);

  const { replies, wrong, lost, writes, ...figures } = JSON.parse(json);
  if (wrong > 0 || lost > 0 || replies === 0) {
    throw new Error(`${workload.label}: ${wrong} of ${replies} replies were wrong, and ${lost} were lost.\n${sample}`);
  }
  const changes = (await changesSoFar(rig)) - before;
  if (changes < writes) throw new Error(`${workload.label}: ${writes} writes were acknowledged, but ${changes} made.`);
  return figures;
}

export function medians(rounds: readonly Figures[]): Figures {
  const of = (name: keyof Figures): number => median(rounds.map((round) => round[name]));
  return { rate: of('rate'), p50: of('p50'), p95: of('p95'), p99: of('p99') };
}

/** The median of each round's ratio, with its quartiles. A machine's speed drifts, but little within a round. */
export function ratioByRound(ours: readonly Figures[], theirs: readonly Figures[]): string {
  const ratios = ours.map(({ rate }, round) => rate / (theirs[round]?.rate ?? Number.NaN));
  const [low, high] = [25, 75].map((percent) => percentile(ratios, percent).toFixed(2));
  return `${ratio(median(ratios), 1)} (${low}–${high})`;
}

/** The order of a round: each contender goes first in turn. */
export function rotated<T>(contenders: readonly T[], round: number): T[] {
  const first = round % contenders.length;
  return [...contenders.slice(first), ...contenders.slice(0, first)];
}

function planOf({ owners, workload, credentials = 'bearer' }: Load): string {
  const users = owners.map((owner) => ['user', owner[credentials], ...owner.todoIds]);
  const operations = workload.operations.map((operation) => {
    const { field, todos, query, variables } = operation;
    return [isWrite(operation) ? 'write' : 'read', field, todos, JSON.stringify({ query, variables })];
  });
  return [['words', ...NOUNS], ...users, ...operations].map((cells) => cells.join('\t')).join('\n');
}

export async function changesSoFar(rig: Rig): Promise<number> {
  const [row] = await rig.sql<{ sum: string | null }>('select sum(change_counter) from users');
  return Number(row?.sum);
}
