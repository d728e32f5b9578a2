import { UniqueConstraintViolationException } from '@mikro-orm/core';
import { idTaken } from '../../core/errors.ts';
import type { Database, Queries } from '../../platform/database/database.ts';
import { oneOf } from '../../platform/database/expressions.ts';
import { mergeQuery } from '../../platform/database/merge-calls.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import { ListEntity } from './list.entity.ts';
import type { TodoList } from './list.ts';

export class ListRepository {
  readonly #database: Database;
  readonly #db: Queries<typeof ListEntity>;
  readonly #find: (wanted: { ownerId: string; id: string }) => Promise<TodoList[]>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
    this.#find = mergeQuery(database, { ownerId: 'uuid', id: 'uuid' }, (wanted) =>
      this.#db()
        .selectFrom(wanted)
        .innerJoin('lists', 'lists.id', 'wanted.id')
        .whereRef('owner_id', '=', 'wanted.ownerId')
        .select(['wanted.call', ...database.recordOf(ListEntity, 'changeSeq')]),
    );
  }

  /** The todos of a page ask together, and so share one statement. */
  async find(ownerId: string, id: string): Promise<TodoList | undefined> {
    return (await this.#find({ ownerId, id }))[0];
  }

  /** All of the owner's, or those among `ids`. */
  findMany(tx: Transaction | undefined, ownerId: string, ids?: readonly string[]): Promise<TodoList[]> {
    const owned = this.#db(tx)
      .selectFrom('lists')
      .select(this.#database.recordOf(ListEntity, 'changeSeq'))
      .where('owner_id', '=', ownerId);
    return (ids ? owned.where('id', '=', oneOf(ids)) : owned).execute();
  }

  async insert(tx: Transaction, list: TodoList, changeSeq: number): Promise<void> {
    await this.#database
      .em(tx)
      .insert(ListEntity, { ...list, changeSeq })
      .catch((error: unknown) => {
        throw error instanceof UniqueConstraintViolationException ? idTaken(list.id) : error;
      });
  }

  async update(tx: Transaction, { id, ...list }: TodoList, changeSeq: number): Promise<void> {
    await this.#database.em(tx).nativeUpdate(ListEntity, { id }, { ...list, changeSeq });
  }

  async delete(tx: Transaction, id: string): Promise<void> {
    await this.#database.em(tx).nativeDelete(ListEntity, { id });
  }
}
