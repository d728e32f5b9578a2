import { availableParallelism, cpus, release, totalmem, type } from 'node:os';
import type { Rig } from './rig.ts';

/** On standard error, so that standard output is Markdown alone. */
export function progress(line: string): void {
  console.error(line);
}

export function printTable(title: string, head: string[], rows: string[][]): void {
  const lines = [head, head.map((_, column) => (column === 0 ? '---' : '---:')), ...rows];
  console.log(`\n### ${title}\n\n${lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n')}`);
}

export async function printHardware(rig: Rig): Promise<void> {
  const [postgres] = await rig.sql<{ version: string; fsync: string }>(
    `select current_setting('server_version') as version, current_setting('fsync') as fsync`,
  );
  console.log(
    `\n${cpus()[0]?.model}, ${availableParallelism()} cores shared by load, server and database, ` +
      `${whole(totalmem() / 2 ** 30)} GiB. ${type()} ${release()}, Node ${process.versions.node}, ` +
      `PostgreSQL ${postgres?.version} with fsync ${postgres?.fsync}.`,
  );
}

export const whole = (value: number): string => Math.round(value).toLocaleString('en');
export const ms = (value: number): string => value.toFixed(value < 10 ? 2 : 1);
export const ratio = (value: number, base: number): string => `${(value / base).toFixed(2)}×`;

/** Between the two nearest values, so that the 50th of an even number is their mean. */
export function percentile(values: readonly number[], percent: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const place = ((sorted.length - 1) * percent) / 100;
  const [low = Number.NaN, high = low] = sorted.slice(Math.floor(place));
  return low + (high - low) * (place % 1);
}

export const median = (values: readonly number[]): number => percentile(values, 50);
