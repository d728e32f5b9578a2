import type { Writable } from 'node:stream';
import type { OnProgress } from './format.ts';

/** Reports each finished table, and a long one as it goes: in place on a terminal, and now and then in a log. */
export function showProgress(output: Writable & { readonly isTTY?: boolean }): OnProgress {
  const intervalMs = output.isTTY ? 100 : 5000;
  let shownAt = performance.now();
  let finished: string | undefined;
  return ({ name, rows: total }, rows) => {
    const done = rows === total;
    if (finished === name || (!done && performance.now() - shownAt < intervalMs)) return;
    shownAt = performance.now();
    if (done) finished = name;
    const line = `  ${name.padEnd(18)} ${rows} of ${total} rows`;
    output.write(`${line}${output.isTTY && !done ? '\r' : '\n'}`);
  };
}
