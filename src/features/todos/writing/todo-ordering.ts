import { generateNKeysBetween } from 'fractional-indexing';
import { nextVersion } from '../../../core/versions.ts';
import type { Place, Todo } from '../model/todo.ts';
import type { Side } from '../storage/todo-place.repository.ts';
import type { TodoChangeSet } from './todo-change-set.ts';

export const MAX_POSITION_LENGTH = 100;
// `spreadAround` takes in more siblings until all new positions are at most this long. That leaves room for about 300
// more moves into one gap.
const SPREAD_LENGTH = 40;

/** The positions of two adjacent siblings. A null `low` is the start of the siblings, and a null `high` is the end. */
export interface Gap {
  readonly low: string | null;
  readonly high: string | null;
}

/**
 * Returns the gap just after or before a position, among the siblings at `place`. The todos in `exceptIds` are ignored.
 * `{ before: null }` gives the gap after the last sibling.
 */
export async function gapAt(
  changes: TodoChangeSet,
  place: Place,
  side: Exclude<Side, { from: string }>,
  exceptIds?: readonly string[],
): Promise<Gap> {
  const [neighbour] = await changes.stores.places.siblings(changes.tx, changes.userId, place, side, 1, exceptIds);
  const position = neighbour?.position ?? null;
  return 'after' in side ? { low: side.after, high: position } : { low: position, high: side.before };
}

/** True if the positions rise, and all lie in the gap. */
export function areInGap(positions: readonly string[], { low, high }: Gap): boolean {
  const rising = [...(low === null ? [] : [low]), ...positions, ...(high === null ? [] : [high])];
  return rising.every((position, index) => (rising[index - 1] ?? '') < position);
}

export async function positionIn(changes: TodoChangeSet, place: Place, gap: Gap): Promise<string> {
  const [position = ''] = await positionsIn(changes, place, gap, 1);
  return position;
}

/** Returns `count` rising positions in the gap. If they would be too long, nearby siblings first get new positions. */
export async function positionsIn(
  changes: TodoChangeSet,
  place: Place,
  { low, high }: Gap,
  count: number,
  exceptIds?: readonly string[],
): Promise<string[]> {
  // The last positions come from the sequence, as a new todo's does, so that the next new todo still sorts after them.
  if (high === null) return changes.stores.places.lastPositions(changes.tx, count);
  const positions = generateNKeysBetween(low, high, count);
  if (positions.every(({ length }) => length <= MAX_POSITION_LENGTH)) return positions;
  return spreadAround(changes, place, high, count, exceptIds);
}

/**
 * Gives new, short positions to the siblings on both sides of the gap below `high`, and returns `count` positions in
 * that gap. It doubles the number of siblings until the new positions are short enough.
 */
async function spreadAround(
  changes: TodoChangeSet,
  place: Place,
  high: string,
  count: number,
  exceptIds?: readonly string[],
): Promise<string[]> {
  const { places } = changes.stores;
  const nearest = (side: Side, limit: number): Promise<Todo[]> =>
    places.siblings(changes.tx, changes.userId, place, side, limit, exceptIds);
  // The siblings are read from the database, so this transaction's own changes are written first.
  await changes.write();
  for (let reach = 4; ; reach *= 2) {
    const below = await nearest({ before: high }, reach + 1);
    const above = await nearest({ from: high }, reach + 1);
    const floor = below.splice(reach)[0]?.position ?? null;
    const ceiling = above.splice(reach)[0]?.position ?? (await places.lastPosition(changes.tx));
    const keys = generateNKeysBetween(floor, ceiling, below.length + count + above.length);
    if (keys.some((key) => key.length > SPREAD_LENGTH)) continue;

    const freed = keys.splice(below.length, count);
    for (const [index, todo] of changes.remember([...below.reverse(), ...above]).entries()) {
      // Not `revised`, which would clear `untouched`: no user has changed these todos.
      changes.put({ ...nextVersion(todo, changes.at), position: keys[index] ?? todo.position });
    }
    await changes.write();
    return freed;
  }
}
