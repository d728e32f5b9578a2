import type { Database } from '../../platform/database/database.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { Event } from '../feed/model/event.ts';
import { RECIPIENT_EVENTS } from './recipient-event.sql.ts';
import type { RecipientEvent } from './recipient-event.ts';

export type EventKey = Pick<Event, 'placeId' | 'id'>;

export class RecipientEventRepository {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Returns them in the order of the events. An event that has been erased has none. */
  async of(tx: Transaction | undefined, events: readonly EventKey[]): Promise<RecipientEvent[]> {
    if (events.length === 0) return [];
    return this.#database.query(
      RECIPIENT_EVENTS,
      [events.map(({ placeId }) => placeId), events.map(({ id }) => id)],
      tx,
    );
  }
}
