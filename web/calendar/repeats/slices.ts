/** Half of a frame, so that the page can draw and answer input between slices. */
const SLICE_MS = 8;

/** Runs `steps` to their end, or until `signal` aborts, and gives way to the browser before each slice. */
export async function runInSlices(steps: Iterator<void>, signal: AbortSignal, afterSlice: () => void): Promise<void> {
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve));
    if (signal.aborted) return;
    const end = performance.now() + SLICE_MS;
    do {
      if (steps.next().done) return;
    } while (performance.now() < end);
    afterSlice();
  }
}
