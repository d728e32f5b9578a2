import { generateKeyBetween, generateNKeysBetween } from 'fractional-indexing';

export const MAX_POSITION_LENGTH = 100;
// Spreading takes in more neighbours until all new positions are at most this long. That leaves room for about 300 more
// moves into one gap.
const SPREAD_LENGTH = 40;

/** The position of a user's only list. */
export const FIRST_POSITION = 'a0';

/** What each member of a list chooses alone. */
export interface Placement {
  /** A fractional-indexing key. It differs from those of the member's other lists. */
  readonly position: string;
  readonly archived: boolean;
}

export interface Positioned {
  readonly id: string;
  readonly position: string;
}

/** Compares positions as bytes. */
export function byPosition(one: Positioned, other: Positioned): number {
  const [a, b] = one.position === other.position ? [one.id, other.id] : [one.position, other.position];
  return a < b ? -1 : 1;
}

/** Returns a position after `last`, which is null if the user has no list. */
export function positionAfter(last: string | null): string {
  return generateKeyBetween(last, null);
}

/**
 * Returns the new positions that put the list `id` at `index` among `others`, which are in order. Usually only that list
 * gets one. If its position would be too long, its neighbours are spread out too.
 */
export function positionsToInsert(others: readonly Positioned[], index: number, id: string): Positioned[] {
  for (let reach = 0; ; reach = Math.max(4, 2 * reach)) {
    const [start, end] = [Math.max(0, index - reach), index + reach];
    const [low, high] = [others[start - 1]?.position ?? null, others[end]?.position ?? null];
    // Rows that were inserted without a position all have the column's default.
    if (low !== null && low === high) continue;
    const ids = others.slice(start, end).map((each) => each.id);
    ids.splice(index - start, 0, id);
    const keys = generateNKeysBetween(low, high, ids.length);
    const longest = reach === 0 ? MAX_POSITION_LENGTH : SPREAD_LENGTH;
    if (keys.every(({ length }) => length <= longest)) return ids.map((id, nth) => ({ id, position: keys[nth] ?? '' }));
  }
}
