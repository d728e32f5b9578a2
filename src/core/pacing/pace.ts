import { setImmediate } from 'node:timers/promises';

// How long work runs before it yields. Keep it short: another request may wait this long at each of its asynchronous
// steps, and a write has about 12 steps.
const SLICE_MS = 2;

/** Returns a function to await often during long work. Every few milliseconds it lets other requests run. */
export function pacer(): () => Promise<void> | undefined {
  let sliceEnd = performance.now() + SLICE_MS;
  return () => {
    if (performance.now() < sliceEnd) return undefined;
    return setImmediate().then(() => {
      sliceEnd = performance.now() + SLICE_MS;
    });
  };
}

/** Await this before a step that is known to take some milliseconds, such as expanding one of 500 repeat rules. */
export function letOthersRun(): Promise<void> {
  return setImmediate();
}
