/** More than any tree of todos, and few enough that a statement on them stays well within its time. */
export const BATCH_SIZE = 2000;

export function inBatches<Item>(items: readonly Item[]): Item[][] {
  const count = Math.ceil(items.length / BATCH_SIZE);
  return Array.from({ length: count }, (_, index) => items.slice(index * BATCH_SIZE, (index + 1) * BATCH_SIZE));
}
