import { UniqueConstraintViolationException } from '@mikro-orm/core';
import type { InferKyselyDB } from '@mikro-orm/postgresql';
import { type SelectQueryBuilder, sql } from 'kysely';
import { jsonArrayFrom } from 'kysely/helpers/postgres';
import { idTaken } from '../../../core/errors.ts';
import type { Database, Queries } from '../../../platform/database/database.ts';
import { oneOf } from '../../../platform/database/expressions.ts';
import { mergeQuery } from '../../../platform/database/merge-query.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { ListAudience } from '../../feed/model/audience.ts';
import type { TodoList } from '../model/list.ts';
import type { UserId } from './access.sql.ts';
import { listIdsOf, seesList, WANTED_USER } from './access.sql.ts';
import { ListEntity } from './list.entity.ts';
import { selectList } from './list.record.ts';
import type { MemberEntity } from './member.entity.ts';

type Entities = typeof ListEntity | typeof MemberEntity;

export class ListRepository {
  readonly #database: Database;
  readonly #db: Queries<Entities>;
  readonly #find: (wanted: { userId: string; id: string }) => Promise<TodoList[]>;
  readonly #findAll: (wanted: { userId: string }) => Promise<TodoList[]>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
    this.#find = mergeQuery(database, { userId: 'uuid', id: 'uuid' }, (wanted) =>
      this.#db()
        .selectFrom(wanted)
        .innerJoin('lists', 'lists.id', 'wanted.id')
        .where(seesList(WANTED_USER))
        .select(['wanted.call', ...selectList(database, WANTED_USER)]),
    );
    // `offset 0` keeps the subquery separate. Without it, the planner could join all lists at once.
    this.#findAll = mergeQuery(database, { userId: 'uuid' }, (wanted, { userId }) =>
      this.#db()
        .selectFrom(wanted)
        .crossJoinLateral(this.#visibleTo(undefined, userId).offset(sql.lit(0)).as('seen'))
        .select('wanted.call')
        .selectAll('seen'),
    );
  }

  /** Finds a list that the user can see. Concurrent calls, such as one per todo of a page, share one statement. */
  async find(userId: string, id: string): Promise<TodoList | undefined> {
    return (await this.#find({ userId, id }))[0];
  }

  /** Like `find`, in a transaction. */
  findIn(tx: Transaction, userId: string, id: string): Promise<TodoList | undefined> {
    const lists = this.#db(tx).selectFrom('lists').select(selectList(this.#database, userId));
    return lists.where('id', '=', id).where(seesList(userId)).executeTakeFirst();
  }

  /** Reads a list that is known to exist and to be visible to the user. */
  async get(tx: Transaction, userId: string, id: string): Promise<TodoList> {
    const list = await this.findIn(tx, userId, id);
    if (!list) throw new Error('A list was lost although its feed was locked');
    return list;
  }

  /** Returns the highest position of the user's lists, or null if there are none. */
  async lastPosition(tx: Transaction, userId: string): Promise<string | null> {
    const db = this.#db(tx);
    const owned = db.selectFrom('lists').select('position').where('owner_id', '=', userId);
    const joined = db.selectFrom('members').select('position').where('user_id', '=', userId);
    return (await owned.unionAll(joined).orderBy('position', 'desc').limit(1).executeTakeFirst())?.position ?? null;
  }

  /** Returns the lists that the user owns, and the lists that are shared with the user. */
  findAll(tx: Transaction | undefined, userId: string): Promise<TodoList[]> {
    return tx ? this.#visibleTo(tx, userId).execute() : this.#findAll({ userId });
  }

  async audiences(tx: Transaction, ids: readonly string[]): Promise<ListAudience[]> {
    const rows = await this.#db(tx)
      .selectFrom('lists')
      .select(({ selectFrom }) => [
        'id as listId',
        'owner_id as ownerId',
        jsonArrayFrom(selectFrom('members').select(['user_id', 'role']).whereRef('list_id', '=', 'lists.id')).as(
          'guests',
        ),
      ])
      .where('id', '=', oneOf(ids))
      .execute();
    return rows.map((row) => ({ ...row, guests: new Map(row.guests.map(({ user_id, role }) => [user_id, role])) }));
  }

  async insert(tx: Transaction, { role, sectionCount, ...list }: TodoList, changeSeq: number): Promise<void> {
    await this.#database
      .em(tx)
      .insert(ListEntity, { ...list, changeSeq })
      .catch((error: unknown) => {
        throw error instanceof UniqueConstraintViolationException ? idTaken(list.id) : error;
      });
  }

  /** `list` must have its owner's placement. */
  async update(tx: Transaction, { id, role, sectionCount, ...list }: TodoList, changeSeq: number): Promise<void> {
    await this.#database.em(tx).nativeUpdate(ListEntity, { id }, { ...list, changeSeq });
  }

  /** Brings the list on its owner's feed. */
  async touch(tx: Transaction, id: string, changeSeq: number): Promise<void> {
    await this.#database.em(tx).nativeUpdate(ListEntity, { id }, { changeSeq });
  }

  async delete(tx: Transaction, id: string): Promise<void> {
    await this.#database.em(tx).nativeDelete(ListEntity, { id });
  }

  #visibleTo(
    tx: Transaction | undefined,
    userId: UserId,
  ): SelectQueryBuilder<InferKyselyDB<Entities>, 'lists', TodoList> {
    return this.#db(tx)
      .selectFrom('lists')
      .select(selectList(this.#database, userId))
      .where('id', '=', listIdsOf(userId));
  }
}
