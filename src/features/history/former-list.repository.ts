import type { Instant } from '../../core/values.ts';
import type { Database, Queries } from '../../platform/database/database.ts';
import { anyOf, oneOf } from '../../platform/database/expressions.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { HistoryEntities } from './history.sql.ts';

export class FormerListRepository {
  readonly #db: Queries<HistoryEntities>;

  constructor(database: Database) {
    this.#db = database.queries();
  }

  async insert(tx: Transaction, id: string, ownerId: string, deletedAt: Instant): Promise<void> {
    await this.#db(tx).insertInto('former_lists').values({ id, owner_id: ownerId, deleted_at: deletedAt }).execute();
  }

  /** Deletes those of these lists that the user owns, and returns their ids. */
  async delete(tx: Transaction, ownerId: string, ids: readonly string[]): Promise<string[]> {
    const owned = this.#db(tx).deleteFrom('former_lists').where('owner_id', '=', ownerId);
    return (await owned.where('id', '=', oneOf(ids)).returning('id').execute()).map(({ id }) => id);
  }

  /** Returns the ids of the owner's lists, but for the `kept` that were deleted last. */
  async beyond(tx: Transaction, ownerId: string, kept: number): Promise<string[]> {
    const owned = this.#db(tx).selectFrom('former_lists').select('id').where('owner_id', '=', ownerId);
    return (await owned.orderBy('deleted_at', 'desc').orderBy('id').offset(kept).execute()).map(({ id }) => id);
  }

  /** Deletes one batch of the lists that have no events left. Call it until it returns 0. */
  async deleteEmpty(): Promise<number> {
    const empty = this.#db()
      .selectFrom('former_lists')
      .select('id')
      .where(({ not, exists, selectFrom }) =>
        not(exists(selectFrom('events').select('events.id').whereRef('place_id', '=', 'former_lists.id'))),
      );
    const deletion = this.#db()
      .deleteFrom('former_lists')
      .where('id', '=', anyOf(empty.limit(1000).forUpdate().skipLocked()));
    return Number((await deletion.executeTakeFirst()).numDeletedRows);
  }
}
