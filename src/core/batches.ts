/** More than any tree of todos, and few enough that a statement on them stays well within its time. */
export const BATCH_SIZE = 2000;

export function inBatches<Item>(items: readonly Item[], size = BATCH_SIZE): Item[][] {
  const count = Math.ceil(items.length / size);
  return Array.from({ length: count }, (_, index) => items.slice(index * size, (index + 1) * size));
}
