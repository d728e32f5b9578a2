import { expect, test } from 'vitest';
import { launch, succeeded } from '../support/process.ts';

// Objects that outlive a collection are what makes V8 grow the young heap.
const CHURN = `
  import { setImmediate } from 'node:timers/promises';
  import { getHeapSpaceStatistics } from 'node:v8';
  import { tuneHeap } from '${new URL('../../src/app/heap.ts', import.meta.url)}';
  tuneHeap(process.env.FLAGS);
  const kept = [];
  const sizes = [];
  for (let turn = 0; turn < 500; turn++) {
    for (let index = 0; index < 1000; index++) kept[(turn % 8) * 1000 + index] = Array(250).fill(turn);
    await setImmediate();
    const young = getHeapSpaceStatistics().find((space) => space.space_name === 'new_space');
    sizes.push(young.space_used_size + young.space_available_size);
  }
  // The least, as it swells for a while during a full collection.
  console.log(Math.round(Math.min(...sizes.slice(250)) / 2 ** 20));`;

test.each([
  ['stops at 32 MB on a large machine', 64, '', 32],
  ['stays smaller on a small one', 8, '', 8],
  ['has the size that the operator sets', 64, '--max-semi-space-size=64', 64],
])('a half of the young heap %s', async (_what, half, FLAGS, expected) => {
  const node = [process.execPath, `--max-semi-space-size=${half}`, '--input-type=module'];
  const outcome = await launch(node, { env: { FLAGS }, input: CHURN }).exited;
  succeeded(outcome);
  expect([outcome.stderr, Number(outcome.stdout)]).toEqual(['', expected]);
});
