// Apps order lists by a number, `calendar-order`, and TodoQL by a position. These functions translate between the two.

// The numbers that we choose are far apart. An app can then put a list between two, and one that counts from 0 or 1
// finds every number different from ours, and so sends them all.
const STEP = 1000;

export interface Numbered {
  readonly id: string;
  readonly order: number;
}

/**
 * Takes the numbers that apps have set for a user's lists, in the order of the lists' positions. Returns them unchanged,
 * with a number for each other list that puts it in its place among them.
 */
export function withAllNumbers(set: readonly (number | null)[]): number[] {
  const known = set.flatMap((order, index) => (order === null ? [] : { order, index }));
  const orders = known.map(({ order }) => order);
  const [lowest, highest] = [Math.min(...orders), Math.max(...orders)];
  let passed = 0;
  return set.map((order, index) => {
    if (order !== null) {
      passed++;
      return order;
    }
    const [before, after] = [known[passed - 1], known[passed]];
    if (!before) return after ? lowest - STEP * (after.index - index) : STEP * (index + 1);
    if (!after) return highest + STEP * (index - before.index);
    const room = Math.max(0, after.order - before.order);
    return before.order + Math.floor((room * (index - before.index)) / (after.index - before.index));
  });
}

/** The inbox has no position. It goes before all lists. */
export function inboxNumber(orders: readonly number[]): number {
  return Math.min(0, ...orders.map((order) => order - 1));
}

/**
 * Returns the fewest moves that sort the lists by number, to be made in turn. `lists` are in the order of their
 * positions, which lists with the same number keep.
 */
export function movesToSort(lists: readonly Numbered[]): { id: string; afterId: string | null }[] {
  const staying = longestSortedRun(lists);
  const sorted = lists.toSorted((one, other) => one.order - other.order);
  return sorted.flatMap((list, index) =>
    staying.has(list) ? [] : { id: list.id, afterId: sorted[index - 1]?.id ?? null },
  );
}

/** The most lists that are in order among themselves. They need not be neighbours. */
function longestSortedRun(lists: readonly Numbered[]): Set<Numbered> {
  // For each length, the run of that length that ends with the lowest number.
  const runs: Numbered[][] = [[]];
  for (const list of lists) {
    const length = runs.findLastIndex((run) => (run.at(-1)?.order ?? -Infinity) <= list.order);
    runs[length + 1] = [...(runs[length] ?? []), list];
  }
  return new Set(runs.at(-1));
}
