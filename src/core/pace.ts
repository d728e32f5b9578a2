import { setImmediate } from 'node:timers/promises';

// Another request waits this long at each of its steps, and a write has a dozen.
const SLICE_MS = 2;

/** For one piece of long work. Await what it returns often, and that lets other requests run now and then. */
export function pacer(): () => Promise<void> | undefined {
  let sliceEnd = performance.now() + SLICE_MS;
  return () => {
    if (performance.now() < sliceEnd) return undefined;
    return setImmediate().then(() => {
      sliceEnd = performance.now() + SLICE_MS;
    });
  };
}

/** For a step that is known to take some milliseconds, such as a rule of which a bulk mutation may have 500. */
export function letOthersRun(): Promise<void> {
  return setImmediate();
}

let coming: Promise<void> | undefined;

/**
 * Waits until the event loop has read all that has arrived. Those who wait share one promise, and so go on side by
 * side, an `await` at a time. Each piece of code then runs for all of them while the processor has it in its cache.
 * It waits no second turn: Node would by then have dropped the body of a client that hung up after sending it.
 */
export function inStep(): Promise<void> {
  coming ??= setImmediate().then(() => {
    coming = undefined;
  });
  return coming;
}
