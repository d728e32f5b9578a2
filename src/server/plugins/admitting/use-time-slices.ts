import { setImmediate as nextLoopTurn, setTimeout as sleep } from 'node:timers/promises';
import { networkOf } from '../../../features/accounts/throttles/throttle.ts';
import type { ServerPlugin } from '../plugin.ts';

const SLICE_MS = 5;
const REST_MS = 25;

/**
 * In each turn of the event loop, a caller may start operations for a few milliseconds. The caller's other operations
 * wait for a later turn, so that validating a burst of its documents does not block other callers.
 */
export function useTimeSlices(): ServerPlugin {
  const sliceStarts = new Map<string, number>();

  /** Returns the milliseconds since the caller's slice began in this turn. The first call in a turn begins it. */
  function timeUsed(caller: string): number {
    if (sliceStarts.size === 0) setImmediate(() => sliceStarts.clear());
    const start = sliceStarts.get(caller);
    if (start === undefined) sliceStarts.set(caller, performance.now());
    return start === undefined ? 0 : performance.now() - start;
  }

  // After a long slice, the caller sleeps instead of waiting one turn. Another caller's request needs about a dozen
  // turns of the event loop, and can run them all during that sleep.
  async function waitForSlice(caller: string, usedFirst: number): Promise<void> {
    for (let used = usedFirst; used >= SLICE_MS; used = timeUsed(caller))
      await (used > REST_MS ? sleep(REST_MS) : nextLoopTurn());
  }

  return {
    onParams({ context: { exchange } }) {
      const caller = exchange.callerId ?? networkOf(exchange.address);
      const used = timeUsed(caller);
      return used < SLICE_MS ? undefined : waitForSlice(caller, used);
    },
  };
}
