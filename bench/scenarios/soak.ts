import { setTimeout as sleep } from 'node:timers/promises';
import { CONNECTIONS, runLoad } from '../load.ts';
import type { Options } from '../options.ts';
import { median, ms, printTable, progress, whole } from '../report.ts';
import { type Rig, SETTLE_MS } from '../rig.ts';
import { seedOwners } from '../seed.ts';
import { verify } from '../verify.ts';
import { WORKLOADS } from '../workloads.ts';

const SPANS = 10;
const SAMPLES_A_SPAN = 30;

export async function soak(rig: Rig, { seconds }: Options): Promise<void> {
  const owners = await seedOwners(rig);
  const server = await rig.startTodoQL({}, 'soak');
  await sleep(SETTLE_MS);
  const idle = server.memory().now;
  const workload = WORKLOADS.mix;
  await verify(rig, server.url, owners, workload);

  // Garbage collection makes a saw of the figure, so a span has its lowest, median and highest.
  const watch = async (): Promise<string[][]> => {
    const rows: string[][] = [];
    for (let span = 1; span <= SPANS; span++) {
      const samples: number[] = [];
      while (samples.length < SAMPLES_A_SPAN) {
        await sleep((seconds * 1000) / SPANS / SAMPLES_A_SPAN);
        samples.push(server.memory().now);
      }
      const label = `to ${(span * seconds) / SPANS} s`;
      rows.push([label, ...[Math.min(...samples), median(samples), Math.max(...samples)].map(whole)]);
      progress(`${label}: ${whole(median(samples))} MB`);
    }
    return rows;
  };
  const [{ rate, p50, p95, p99 }, rows] = await Promise.all([
    runLoad(rig, { url: server.url, owners, workload, seconds }),
    watch(),
  ]);

  printTable(
    `${seconds} s of the ${workload.label} at ${CONNECTIONS} connections`,
    ['requests a second', 'p50 ms', 'p95 ms', 'p99 ms', 'idle MB', 'peak MB'],
    [[whole(rate), ...[p50, p95, p99].map(ms), whole(idle), whole(server.memory().peak)]],
  );
  printTable('Resident memory over time, MB', ['', 'lowest', 'median', 'highest'], rows);
}
