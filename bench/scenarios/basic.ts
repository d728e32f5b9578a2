import { ask } from '../client.ts';
import { CONNECTIONS, type Figures, medians, ratioByRound, rotated, runLoad } from '../load.ts';
import type { Options } from '../options.ts';
import { ms, printTable, progress, whole } from '../report.ts';
import type { Rig } from '../rig.ts';
import { seedOwners } from '../seed.ts';
import { verify } from '../verify.ts';
import { WORKLOADS } from '../workloads.ts';

const CREDENTIALS = ['bearer', 'basic'] as const;

export async function basic(rig: Rig, { rounds, seconds, warmUp }: Options): Promise<void> {
  const owners = await seedOwners(rig);
  const { url } = await rig.startTodoQL({ RESPONSE_CACHE: 'false' }, 'basic');
  // The cheapest request, in which the credentials weigh most.
  const load = { url, owners, workload: WORKLOADS.one, seconds };
  await verify(rig, url, owners, load.workload);
  // Each user's first request pays for a hash.
  for (const owner of owners) await ask(url, owner.basic, '{ me { id } }');
  for (const credentials of CREDENTIALS) await runLoad(rig, { ...load, credentials, seconds: warmUp });

  const results: Record<(typeof CREDENTIALS)[number], Figures[]> = { bearer: [], basic: [] };
  for (let round = 0; round < rounds; round++) {
    progress(`Round ${round + 1}`);
    for (const credentials of rotated(CREDENTIALS, round)) {
      results[credentials].push(await runLoad(rig, { ...load, credentials }));
    }
  }
  const row = (label: string, figures: Figures[]): string[] => {
    const { rate, p50, p95, p99 } = medians(figures);
    return [label, whole(rate), ratioByRound(figures, results.bearer), ...[p50, p95, p99].map(ms)];
  };
  printTable(
    `One todo at ${CONNECTIONS} connections, medians of ${rounds} rounds of ${seconds} s`,
    ['', 'requests a second', 'of Bearer', 'p50 ms', 'p95 ms', 'p99 ms'],
    [row('Bearer', results.bearer), row('Basic', results.basic)],
  );

  const lone: string[][] = [];
  for (const workload of [WORKLOADS.one, WORKLOADS.page, WORKLOADS.search, WORKLOADS.update, WORKLOADS.create]) {
    await verify(rig, url, owners, workload);
    await runLoad(rig, { ...load, workload, connections: 1, seconds: warmUp });
    // A round is a few hundred requests, so one pause would set its tail.
    const figures: Figures[] = [];
    for (let round = 0; round < rounds; round++)
      figures.push(await runLoad(rig, { ...load, workload, connections: 1 }));
    const { p50, p95, p99 } = medians(figures);
    lone.push([workload.label, ...[p50, p95, p99].map(ms)]);
  }
  printTable('A lone request: one connection, Bearer', ['', 'p50 ms', 'p95 ms', 'p99 ms'], lone);
}
