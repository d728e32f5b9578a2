import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { buildRelease } from '../../test/upgrade/build-release.ts';
import { chart } from '../chart.ts';
import { CONNECTIONS, type Figures, medians, ratioByRound, rotated, runLoad } from '../load.ts';
import { type Options, SERVERS } from '../options.ts';
import { ms, printTable, progress, whole } from '../report.ts';
import { POOL_SIZE, type Rig, SETTLE_MS, type Server } from '../rig.ts';
import { type Owner, resetTodos, seedOwners } from '../seed.ts';
import { verify } from '../verify.ts';
import { isWrite, WORKLOADS, type Workload } from '../workloads.ts';

const PEER_PACKAGES = ['mercurius', 'postgraphile', '@apollo/server'];

/** A database, and the users in it. */
interface Site {
  readonly rig: Rig;
  readonly owners: readonly Owner[];
}

interface Contender extends Site {
  readonly label: string;
  readonly ours: boolean;
  readonly server: Server;
  readonly rounds: Map<Workload, Figures[]>;
}

const isRelease = (name: string): boolean => name.startsWith('release');

async function siteOn(rig: Rig): Promise<Site> {
  return { rig, owners: await seedOwners(rig) };
}

export async function compare(rig: Rig, options: Options): Promise<void> {
  const today = await siteOn(rig);
  const released = options.servers.some(isRelease) ? await siteOn(rig.beside(buildRelease('0.2.0'))) : today;
  const workloads = options.workloads.map((name) => WORKLOADS[name]);
  const contenders = await Promise.all(
    options.servers.map(async (name): Promise<Contender> => {
      const site = isRelease(name) ? released : today;
      const ours = name === 'todoql' || name === 'uncached';
      const settings: Record<string, string> = name.endsWith('uncached') ? { RESPONSE_CACHE: 'false' } : {};
      const server = await (ours || isRelease(name) ? site.rig.startTodoQL(settings, name) : rig.startPeer(name));
      return { ...site, label: SERVERS[name], ours, server, rounds: new Map(workloads.map((w) => [w, []])) };
    }),
  );
  await sleep(SETTLE_MS);
  const idle = contenders.map(({ server }) => server.memory().now);

  let written = false;
  for (const workload of workloads) {
    const run = async ({ label, rig, owners, server: { url } }: Contender, seconds: number): Promise<Figures> => {
      try {
        written ||= workload.operations.some(isWrite);
        await verify(rig, url, owners, workload);
        return await runLoad(rig, { url, owners, workload, seconds });
      } catch (cause) {
        throw new Error(`${label} failed at ${workload.label}.`, { cause });
      }
    };
    progress(`${workload.label}: warming up`);
    for (const contender of contenders) await run(contender, options.warmUp);
    for (let round = 0; round < options.rounds; round++) {
      if (written) await Promise.all([...new Set([today, released])].map((site) => resetTodos(site.rig)));
      written = false;
      for (const contender of rotated(contenders, round)) {
        const figures = await run(contender, options.seconds);
        contender.rounds.get(workload)?.push(figures);
        progress(`${workload.label}, round ${round + 1}, ${contender.label}: ${whole(figures.rate)}/s`);
      }
    }
  }

  printSpeed(contenders, workloads);
  printTable(
    'Resident memory, MB',
    ['', 'idle', 'peak'],
    contenders.map(({ label, server }, index) => [label, whole(idle[index] ?? 0), whole(server.memory().peak)]),
  );
  console.log(
    `\nMedians of ${options.rounds} rounds of ${options.seconds} s, at ${CONNECTIONS} connections, ` +
      `with pools of ${POOL_SIZE}. Peers: ${PEER_PACKAGES.map(withVersion).join(', ')}.`,
  );
  if (options.chart) writeFileSync(options.chart, chartOf(contenders, workloads));
}

function resultOf({ rounds }: Contender, workload: Workload): Figures {
  return medians(rounds.get(workload) ?? []);
}

function printSpeed(contenders: Contender[], workloads: Workload[]): void {
  const print = (title: string, rows: Contender[], cell: (row: Contender, workload: Workload) => string): void =>
    printTable(
      title,
      ['', ...workloads.map(({ label }) => label)],
      rows.map((row) => [row.label, ...workloads.map((workload) => cell(row, workload))]),
    );

  print('Requests a second', contenders, (row, workload) => whole(resultOf(row, workload).rate));
  const peers = contenders.filter(({ ours }) => !ours);
  for (const todoql of peers.length > 0 ? contenders.filter(({ ours }) => ours) : [])
    print(`${todoql.label}, against each other server`, peers, (row, workload) =>
      ratioByRound(todoql.rounds.get(workload) ?? [], row.rounds.get(workload) ?? []),
    );
  print('Latency in ms: p50 / p95 / p99', contenders, (row, workload) => {
    const { p50, p95, p99 } = resultOf(row, workload);
    return [p50, p95, p99].map(ms).join(' / ');
  });
  print('Requests a second in the slowest and the fastest round', contenders, (row, workload) => {
    const rates = row.rounds.get(workload)?.map(({ rate }) => rate) ?? [];
    return `${whole(Math.min(...rates))} to ${whole(Math.max(...rates))}`;
  });
}

function chartOf(contenders: Contender[], workloads: Workload[]): string {
  const panels = workloads.map((workload) => ({
    title: workload.label,
    bars: contenders.map((row) => ({ label: row.label, ours: row.ours, value: resultOf(row, workload).rate })),
  }));
  return chart(
    `Requests a second at ${CONNECTIONS} connections (more is better; each panel has its own scale)`,
    panels,
  );
}

function withVersion(name: string): string {
  const manifest = new URL(`../node_modules/${name}/package.json`, import.meta.url);
  return `${name} ${JSON.parse(readFileSync(manifest, 'utf8')).version}`;
}
