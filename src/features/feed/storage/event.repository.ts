import { sql } from 'kysely';
import type { Database, Queries } from '../../../platform/database/database.ts';
import { anyOf, oneOf } from '../../../platform/database/expressions.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { EventDraft, NewEvent } from '../model/event.ts';
import type { EventEntity } from './event.entity.ts';
import { eventsAsJson, insertEvents } from './event.sql.ts';

const INSERT = `${insertEvents('$1')} returning id`;
/** The most events that one statement deletes, so that none times out. */
export const EVENT_BATCH = 20_000;

export class EventRepository {
  readonly #database: Database;
  readonly #db: Queries<typeof EventEntity>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
  }

  async insert(tx: Transaction, drafts: readonly EventDraft[]): Promise<NewEvent[]> {
    const rows = await this.#database.query<{ id: number }>(INSERT, [eventsAsJson(drafts)], tx);
    return drafts.map((draft, index) => ({ ...draft, id: rows[index]?.id ?? 0 }));
  }

  /** Deletes all the events of these todos, or of these lists and inboxes. */
  async erase(tx: Transaction, of: 'todo_id' | 'place_id', ids: readonly string[]): Promise<void> {
    const rows = this.#db(tx).selectFrom('events').select(sql`ctid`.as('row')).where(of, '=', oneOf(ids));
    const deletion = this.#db(tx)
      .with('batch', () => rows.limit(EVENT_BATCH))
      .with('gone', (db) =>
        db
          .deleteFrom('events')
          .where(sql`ctid`, '=', anyOf(db.selectFrom('batch').select('row')))
          .returning('id'),
      )
      .selectNoFrom(({ selectFrom, fn }) => [
        selectFrom('batch').select(fn.countAll<number>().as('count')).as('found'),
        selectFrom('gone').select(fn.countAll<number>().as('count')).as('deleted'),
      ]);
    // Fewer are deleted than were found if another transaction, such as a sweep, has changed some of them meanwhile.
    for (;;) {
      const { found, deleted } = await deletion.executeTakeFirstOrThrow();
      if (found !== EVENT_BATCH && deleted === found) return;
    }
  }
}
