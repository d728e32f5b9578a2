import { expect, test } from 'vitest';
import { Budget } from '../../src/core/pacing/budget.ts';

test('work waits for its own caller’s earlier work, and for nobody else’s', async () => {
  const budget = new Budget(10);
  const first = await budget.take('ann', 8);
  const begun = [];
  const waiting = budget.take('ann', 8).then(() => begun.push('large'));
  await budget.take('ann', 2).then(() => begun.push('small'));
  await budget.take('bob', 10).then(() => begun.push('another’s'));
  first.release();
  await waiting;
  expect(begun).toEqual(['small', 'another’s', 'large']);
});

test('a share gives back what it does not need, and only once', () => {
  const budget = new Budget(10);
  const [large, small] = [budget.tryTake('ann', 9), budget.tryTake('ann', 1)];
  large.shrinkTo(4);
  expect([budget.tryTake('ann', 6), budget.tryTake('ann', 5)].map(Boolean)).toEqual([false, true]);
  small.release();
  small.release();
  expect([budget.tryTake('ann', 2), budget.tryTake('ann', 1)].map(Boolean)).toEqual([false, true]);
});

test('work that has given up waiting takes nothing later', async () => {
  const budget = new Budget(10);
  const first = await budget.take('ann', 20);
  await expect(budget.take('ann', 10, { ms: 1, error: () => new Error('late') })).rejects.toThrow('late');
  first.release();
  expect(budget.tryTake('ann', 10)).toBeDefined();
});
