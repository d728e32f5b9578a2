import { sql } from 'kysely';
import type { Slice } from '../../core/paging.ts';
import type { Database, Queries } from '../../platform/database/database.ts';
import { oneOf } from '../../platform/database/expressions.ts';
import { EventEntity } from '../feed/event.entity.ts';
import { IS_RARE } from '../feed/event.sql.ts';
import type { Event } from '../feed/event.ts';
import { COMMON_KINDS } from '../feed/event.ts';
import type { HistoryEntities } from './history.sql.ts';
import { firstEventFor, placesSeenBy } from './history.sql.ts';
import type { EventFilter } from './history.ts';

export class HistoryRepository {
  readonly #database: Database;
  readonly #db: Queries<HistoryEntities>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
  }

  /**
   * Returns the newest events that the user can see. It takes `limit` ids from an index for each place, and then the
   * newest of those, so its cost does not grow with the number of events. One statement checks permission and reads.
   */
  list(userId: string, filter: EventFilter, { after, before, inclusive, limit }: Slice<number>): Promise<Event[]> {
    const { listId, todoId, actorId } = filter;
    const kinds = [...new Set(filter.kinds)];
    const byKind = !todoId && kinds.length > 0 && !kinds.some((kind) => COMMON_KINDS.includes(kind));
    const placeId = sql.ref<string>('place.id');

    let some = this.#db()
      .selectFrom('events')
      .select(['place_id', 'id'])
      .where('place_id', '=', placeId)
      .where('id', '>=', firstEventFor(userId, placeId));
    if (after !== undefined) some = some.where('id', inclusive ? '<=' : '<', after);
    if (before !== undefined) some = some.where('id', inclusive ? '>=' : '>', before);
    if (todoId) some = some.where('todo_id', '=', todoId);
    if (byKind) some = some.where(sql<boolean>`kind = wanted.kind and ${sql.raw(IS_RARE)}`);
    else if (kinds.length > 0) some = some.where('kind', '=', oneOf(kinds));

    // The index by actor leaves out inboxes, whose events are all their owner's.
    const newest = (query: typeof some): typeof some => query.orderBy('id', 'desc').limit(limit);
    const found = actorId
      ? sql<{ place_id: string; id: number }>`(
          ${newest(some.where('actor_id', '=', actorId).whereRef('actor_id', '<>', 'place_id'))}
          union all ${newest(some.where(placeId, '=', actorId))})`
      : newest(some);

    const page = this.#db()
      .selectFrom(placesSeenBy(userId).as('place'))
      .$if(byKind, (query) => query.crossJoin(sql`unnest(${kinds}::text[])`.as<'wanted'>(sql`wanted (kind)`)))
      .crossJoinLateral(sql<{ place_id: string; id: number }>`${found}`.as('found'))
      .select(['found.place_id', 'found.id'])
      .$if(Boolean(listId), (query) => query.where('place.id', '=', listId ?? '').where('place.id', '<>', userId))
      .orderBy('found.id', 'desc')
      .limit(limit);
    const events = this.#db()
      .selectFrom(page.as('page'))
      .innerJoin('events', (join) =>
        join.onRef('events.place_id', '=', 'page.place_id').onRef('events.id', '=', 'page.id'),
      )
      .select(this.#database.recordOf(EventEntity))
      .orderBy('page.id', 'desc');
    return this.#database.fairUse.inTurn(userId, () => events.execute());
  }
}
