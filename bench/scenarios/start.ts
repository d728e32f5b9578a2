import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { buildRelease } from '../../test/upgrade/build-release.ts';
import { rotated } from '../load.ts';
import { type Options, SERVERS } from '../options.ts';
import { median, printTable, progress, whole } from '../report.ts';
import { type Rig, SETTLE_MS } from '../rig.ts';

const TARGET = { seconds: 2.5, idle: 200 };

type Start = typeof TARGET;

/** Starts with no settings, so on the embedded database, beside release 0.2.0. */
export async function start(rig: Rig, { rounds }: Options): Promise<void> {
  const today = { label: SERVERS.todoql, rig, starts: [] as Start[] };
  const contenders = [today, { label: SERVERS.release, rig: rig.beside(buildRelease('0.2.0')), starts: [] }];
  for (let round = 0; round <= rounds; round++) {
    progress(round === 0 ? 'First starts' : `Round ${round}`);
    for (const { rig, starts } of rotated(contenders, round)) starts.push(await startOnce(rig));
  }

  const later = (starts: Start[], name: keyof Start): number[] => starts.slice(1).map((each) => each[name]);
  const seconds = (value = Number.NaN): string => value.toFixed(2);
  printTable(
    'Starting: the median, and the least and the most',
    ['', 'first start, s', 'a later start, s', 'idle after it, MB'],
    contenders.map(({ label, starts }) => [
      label,
      seconds(starts[0]?.seconds),
      withRange(later(starts, 'seconds'), seconds),
      withRange(later(starts, 'idle'), whole),
    ]),
  );
  if (median(later(today.starts, 'seconds')) > TARGET.seconds || median(later(today.starts, 'idle')) >= TARGET.idle)
    throw new Error(`A later start should take at most ${TARGET.seconds} s, and leave under ${TARGET.idle} MB.`);
}

async function startOnce(rig: Rig): Promise<Start> {
  const before = performance.now();
  const server = await rig.startTodoQL({
    DATABASE_URL: '',
    JWT_SECRET: '',
    DATA_DIR: join(rig.folder, 'own-data'),
    // So that the first start finds no compiled code from an earlier run.
    NODE_COMPILE_CACHE: join(rig.folder, 'compile-cache'),
  });
  const seconds = (performance.now() - before) / 1000;
  await sleep(SETTLE_MS);
  const idle = server.memory().now;
  await server.stop();
  return { seconds, idle };
}

function withRange(values: number[], show: (value: number) => string): string {
  return `${show(median(values))} (${show(Math.min(...values))} to ${show(Math.max(...values))})`;
}
