import { PerformanceObserver } from 'node:perf_hooks';
import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';

/** The young heap has two such halves. */
const MAX_YOUNG_HALF = 32 * 2 ** 20;

/** Keeps V8 from sizing the heap by the machine. It acts on the whole process, so only the `serve` command calls it. */
export function tuneHeap(nodeFlags: string): void {
  // On a large machine V8 lets the heap reach four times what is live, and the response cache's turnover fills it.
  setFlagsFromString('--heap-growing-percent=30');
  // V8 may take the rows of one large batch for long-lived, and then put all later rows in the old heap for good.
  setFlagsFromString('--no-allocation-site-pretenuring');
  if (!/semi[-_]space/.test(nodeFlags)) capYoungHeap();
}

// Its limit is fixed before our code runs, and to pass one to Node would raise it on a small machine. But growth can be halted.
function capYoungHeap(): void {
  let isHalted = false;
  new PerformanceObserver(() => {
    // V8 doubles it, and shrinks it again in a lull.
    const mustHalt = 1.5 * youngHalf() > MAX_YOUNG_HALF;
    if (mustHalt !== isHalted) setFlagsFromString(`--semi-space-growth-factor=${mustHalt ? 1 : 2}`);
    isHalted = mustHalt;
  }).observe({ type: 'gc' });
}

function youngHalf(): number {
  const young = getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space');
  return young ? young.space_used_size + young.space_available_size : 0;
}
