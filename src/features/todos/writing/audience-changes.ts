import type { Transaction } from '../../../platform/database/transaction.ts';
import type { Audience } from '../../feed/audience.ts';
import { everyoneIn, guestsOf } from '../../feed/audience.ts';
import type { FeedService } from '../../feed/feed.service.ts';
import { roleIn } from '../../lists/access.ts';
import type { Todo } from '../model/todo.ts';
import { isLive } from '../model/todo.ts';

/**
 * A group of written todos, with the users who could see them before the write (`from`) and after it (`to`). The two
 * are the same for new todos, and for todos that stay in their list.
 */
export interface AudienceChange {
  readonly from: Audience;
  readonly to: Audience;
  /** True if the todos are outside the trash after the write. */
  readonly live: boolean;
  readonly ids: readonly string[];
}

export function audienceChangesOf(
  changes: readonly (readonly [before: Todo | undefined, after: Todo])[],
  audienceOf: (listId: string | null) => Audience,
): AudienceChange[] {
  const audienceChanges = new Map<string, AudienceChange & { ids: string[] }>();
  for (const [before, after] of changes) {
    const [from, to, live] = [(before ?? after).listId, after.listId, isLive(after)];
    const key = `${from} ${to} ${live}`;
    const audienceChange = audienceChanges.get(key) ?? { from: audienceOf(from), to: audienceOf(to), live, ids: [] };
    audienceChanges.set(key, audienceChange);
    audienceChange.ids.push(after.id);
  }
  return [...audienceChanges.values()];
}

export function concernedBy({ from, to }: AudienceChange): string[] {
  return [...everyoneIn(from), ...everyoneIn(to)];
}

/** Records the change in the feeds of everyone except the owner. The owner's feed is read from the todos' own rows. */
export async function recordAudienceChange(
  feed: FeedService,
  tx: Transaction,
  { from, to, live, ids }: AudienceChange,
): Promise<void> {
  const leftBehind = everyoneIn(from).filter((userId) => !roleIn(to, userId));
  await feed.recordGone(tx, leftBehind, 'todos', ids);
  // Guests get a tombstone as soon as a todo is trashed. A guest who later leaves needs none for the list's trash.
  await (live ? feed.recordShared(tx, guestsOf(to), 'todos', ids) : feed.recordGone(tx, guestsOf(to), 'todos', ids));
  if (from.guests.has(to.ownerId)) await feed.recordOwned(tx, to.ownerId, 'todos', ids);
}
