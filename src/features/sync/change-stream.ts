import { isEmpty, type TodoChanges } from './changes.ts';
import type { Opening, Source } from './stream.ts';
import type { SyncService } from './sync.service.ts';

/** Begins to follow a user's change feed from a cursor or, with none, from now. */
export async function followChanges(
  sync: SyncService,
  userId: string,
  since: string | null,
): Promise<Opening<TodoChanges>> {
  const first = await sync.opening(userId, since);
  return { first, source: changesAfter(sync, userId, first.cursor) };
}

function changesAfter(sync: SyncService, userId: string, since: string): Source<TodoChanges> {
  let cursor = since;
  return {
    topic: 'todos',
    async read() {
      const changes = await sync.news(userId, cursor);
      if (!changes) return { item: undefined, hasMore: false };
      cursor = changes.cursor;
      return { item: isEmpty(changes) ? undefined : changes, hasMore: changes.hasMore };
    },
  };
}
