import type { Database, Queries } from '../../../platform/database/database.ts';
import { oneOf } from '../../../platform/database/expressions.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { CollectionEntity } from './collection.entity.ts';
import type { DeletedCollectionEntity } from './deleted-collection.entity.ts';

const COLUMNS = ['list_id', 'user_id', 'name', 'color', 'sort_order'] as const;

/** Keeps the paths of a deleted list, so that apps which know the list by its path find it again after a restore. */
export class DeletedCollectionRepository {
  readonly #db: Queries<typeof CollectionEntity | typeof DeletedCollectionEntity>;

  constructor(database: Database) {
    this.#db = database.queries();
  }

  async keep(tx: Transaction, listId: string, userIds: readonly string[]): Promise<void> {
    const chosen = this.#db(tx).selectFrom('dav_collections').select(COLUMNS).where('list_id', '=', listId);
    await this.#db(tx)
      .insertInto('dav_deleted_collections')
      .columns(COLUMNS)
      .expression(chosen.where('user_id', '=', oneOf(userIds)))
      .execute();
  }

  /** Skips a path that the user has given to another list in the meantime. The list then gets its default path. */
  async restore(tx: Transaction, listId: string, userIds: readonly string[]): Promise<void> {
    const kept = this.#db(tx).selectFrom('dav_deleted_collections').select(COLUMNS).where('list_id', '=', listId);
    await this.#db(tx)
      .insertInto('dav_collections')
      .columns(COLUMNS)
      .expression(kept.where('user_id', '=', oneOf(userIds)))
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }
}
