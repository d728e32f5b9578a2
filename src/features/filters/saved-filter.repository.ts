import { jsonObjectFrom } from 'kysely/helpers/postgres';
import type { Database, Queries } from '../../platform/database/database.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { ItemSource } from '../feed/storage/item-source.sql.ts';
import { SavedFilterEntity } from './saved-filter.entity.ts';
import type { SavedFilter } from './saved-filter.ts';

const FIELDS = ['id', 'name', 'query'] as const;

export class SavedFilterRepository {
  readonly #db: Queries<typeof SavedFilterEntity>;

  readonly onFeed: ItemSource<'savedFilter'> = {
    kind: 'savedFilter',
    table: SavedFilterEntity.meta.tableName,
    select: (id) => jsonObjectFrom(this.#db().selectFrom('saved_filters').select(FIELDS).where('id', '=', id)),
    fromJson: (json) => json as SavedFilter,
  };

  constructor(database: Database) {
    this.#db = database.queries();
  }

  all(tx: Transaction | undefined, ownerId: string): Promise<SavedFilter[]> {
    return this.#db(tx).selectFrom('saved_filters').select(FIELDS).where('owner_id', '=', ownerId).execute();
  }

  /** Returns false if the id is taken. */
  async insert(tx: Transaction, ownerId: string, filter: SavedFilter, changeSeq: number): Promise<boolean> {
    const stored = await this.#db(tx)
      .insertInto('saved_filters')
      .values({ ...filter, owner_id: ownerId, change_seq: changeSeq })
      .onConflict((conflict) => conflict.column('id').doNothing())
      .returning('id')
      .execute();
    return stored.length > 0;
  }

  async update(tx: Transaction, { id, ...fields }: SavedFilter, changeSeq: number): Promise<void> {
    await this.#db(tx)
      .updateTable('saved_filters')
      .set({ ...fields, change_seq: changeSeq })
      .where('id', '=', id)
      .execute();
  }

  async delete(tx: Transaction, id: string): Promise<void> {
    await this.#db(tx).deleteFrom('saved_filters').where('id', '=', id).execute();
  }
}
