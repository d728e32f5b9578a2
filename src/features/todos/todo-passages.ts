import type { Transaction } from '../../platform/database/transaction.ts';
import type { FeedService } from '../feed/feed.service.ts';
import type { Audience } from '../lists/access.ts';
import { everyoneIn, guestsOf, roleIn } from '../lists/access.ts';
import type { Todo } from './todo.ts';

/** Todos that a write takes from one audience to another. For those that are new, or stay, the two are the same. */
export interface Passage {
  readonly from: Audience;
  readonly to: Audience;
  readonly ids: readonly string[];
}

export function passagesOf(
  changes: readonly (readonly [before: Todo | undefined, after: Todo])[],
  audienceOf: (listId: string | null) => Audience,
): Passage[] {
  const passages = new Map<string, Passage & { ids: string[] }>();
  for (const [before, after] of changes) {
    const [from, to] = [(before ?? after).listId, after.listId];
    const passage = passages.get(`${from} ${to}`) ?? { from: audienceOf(from), to: audienceOf(to), ids: [] };
    passages.set(`${from} ${to}`, passage);
    passage.ids.push(after.id);
  }
  return [...passages.values()];
}

export function concernedBy({ from, to }: Passage): string[] {
  return [...everyoneIn(from), ...everyoneIn(to)];
}

/** Tells the feeds of all but the todos' owner, who learns from their rows. */
export async function recordPassage(feed: FeedService, tx: Transaction, { from, to, ids }: Passage): Promise<void> {
  const leftBehind = everyoneIn(from).filter((userId) => !roleIn(to, userId));
  await feed.recordGone(tx, leftBehind, 'todos', ids);
  await feed.recordShared(tx, guestsOf(to), 'todos', ids);
  if (from.guests.has(to.ownerId)) await feed.recordOwned(tx, to.ownerId, 'todos', ids);
}
