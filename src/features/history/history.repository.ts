import { sql } from 'kysely';
import type { Slice } from '../../core/paging.ts';
import type { Database, Queries } from '../../platform/database/database.ts';
import { allOf } from '../../platform/database/expressions.ts';
import type { Event } from '../feed/model/event.ts';
import { EventEntity } from '../feed/storage/event.entity.ts';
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

  /** Whether the user may see this event, which need not be stored any more. */
  async isVisible(userId: string, { id, placeId }: Event): Promise<boolean> {
    const places = this.#db()
      .selectFrom(placesSeenBy(userId).as('place'))
      .select('place.id')
      .where('place.id', '=', placeId);
    return (await places.where(firstEventFor(userId, sql.ref('place.id')), '<=', id).execute()).length > 0;
  }

  /**
   * Returns the newest events that the user can see. It takes `limit` ids from an index for each place, and then the
   * newest of those, so its cost does not grow with the number of events. One statement checks permission and reads.
   */
  list(userId: string, filter: EventFilter, { after, before, inclusive, limit }: Slice<number>): Promise<Event[]> {
    const { listId, todoId, actorId, kinds } = filter;
    const placeId = sql.ref<string>('place.id');
    let some = this.#db()
      .selectFrom('events')
      .select(['place_id', 'id'])
      .where('place_id', '=', placeId)
      .where('id', '>=', firstEventFor(userId, placeId))
      .orderBy('id', 'desc')
      .limit(limit);
    if (after !== undefined) some = some.where('id', inclusive ? '<=' : '<', after);
    if (before !== undefined) some = some.where('id', inclusive ? '>=' : '>', before);
    if (todoId) some = some.where('todo_id', '=', todoId);
    if (actorId) some = some.where('actor_id', '=', actorId);
    // Each kind is read apart, since the index has only one kind's events in the order of their ids.
    const ofKinds = [...new Set(kinds)].map((kind) => some.where('kind', '=', kind));

    let places = this.#db().selectFrom(placesSeenBy(userId).as('place'));
    if (listId) places = places.where('place.id', '=', listId).where('place.id', '<>', userId);
    const page = places
      .crossJoinLateral(allOf(ofKinds.length > 0 ? ofKinds : [some]).as('found'))
      .selectAll('found')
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
