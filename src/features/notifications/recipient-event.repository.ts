import type { Database, Queries } from '../../platform/database/database.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { UserEntity } from '../accounts/users/user.entity.ts';
import type { Event } from '../feed/model/event.ts';
import { RECIPIENT_EVENTS } from './recipient-event.sql.ts';
import type { RecipientEvent } from './recipient-event.ts';

export type EventKey = Pick<Event, 'placeId' | 'id'>;

export class RecipientEventRepository {
  readonly #database: Database;
  readonly #db: Queries<typeof UserEntity>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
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

  /** Returns undefined if the account has been erased. */
  async nameOf(tx: Transaction, userId: string): Promise<string | undefined> {
    return (await this.#db(tx).selectFrom('users').select('name').where('id', '=', userId).executeTakeFirst())?.name;
  }
}
