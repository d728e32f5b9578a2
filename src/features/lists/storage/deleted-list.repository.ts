import type { Instant } from '../../../core/values.ts';
import type { Database, Queries } from '../../../platform/database/database.ts';
import { anyOf, oneOf } from '../../../platform/database/expressions.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { DeletedList, FormerGuest } from '../model/deleted-list.ts';
import { DeletedListEntity } from './deleted-list.entity.ts';
import type { DeletedListMemberEntity } from './deleted-list-member.entity.ts';
import type { DeletedListSectionEntity } from './deleted-list-section.entity.ts';
import type { MemberEntity } from './member.entity.ts';
import type { SectionEntity } from './section.entity.ts';

const MEMBER_COLUMNS = ['list_id', 'user_id', 'role', 'joined_at', 'position', 'archived'] as const;
const SECTION_COLUMNS = ['id', 'list_id', 'name', 'position'] as const;

type Entities =
  | typeof DeletedListEntity
  | typeof DeletedListMemberEntity
  | typeof DeletedListSectionEntity
  | typeof MemberEntity
  | typeof SectionEntity;

export class DeletedListRepository {
  readonly #database: Database;
  readonly #db: Queries<Entities>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
  }

  /** Stores the list with a copy of its guests and sections. Call it while the list still exists. */
  async insert(tx: Transaction, list: DeletedList): Promise<void> {
    await this.#database.em(tx).insert(DeletedListEntity, list);
    await this.#db(tx)
      .insertInto('deleted_list_members')
      .columns(MEMBER_COLUMNS)
      .expression(({ selectFrom }) => selectFrom('members').select(MEMBER_COLUMNS).where('list_id', '=', list.id))
      .execute();
    await this.#db(tx)
      .insertInto('deleted_list_sections')
      .columns(SECTION_COLUMNS)
      .expression(({ selectFrom }) => selectFrom('sections').select(SECTION_COLUMNS).where('list_id', '=', list.id))
      .execute();
  }

  /** Returns the owner's lists that were deleted since this time, latest first. */
  findAll(ownerId: string, since: Instant): Promise<DeletedList[]> {
    const lists = this.#db().selectFrom('deleted_lists').select(this.#database.recordOf(DeletedListEntity));
    const recent = lists.where('owner_id', '=', ownerId).where('deleted_at', '>=', since);
    return recent.orderBy('deleted_at', 'desc').orderBy('id').execute();
  }

  /** Finds one of the owner's lists that was deleted since this time, and locks it so that no sweep takes it. */
  lock(tx: Transaction, ownerId: string, id: string, since: Instant): Promise<DeletedList | undefined> {
    const lists = this.#db(tx).selectFrom('deleted_lists').select(this.#database.recordOf(DeletedListEntity));
    const recent = lists.where('owner_id', '=', ownerId).where('deleted_at', '>=', since);
    return recent.where('id', '=', id).forUpdate().executeTakeFirst();
  }

  guestsOf(tx: Transaction, listId: string): Promise<FormerGuest[]> {
    const guests = this.#db(tx).selectFrom('deleted_list_members').where('list_id', '=', listId);
    return guests.select(['user_id as userId', 'role', 'joined_at as joinedAt', 'position', 'archived']).execute();
  }

  /** Makes these former guests members of the restored list. */
  async readmit(tx: Transaction, listId: string, guests: readonly FormerGuest[]): Promise<void> {
    const rows = guests.map(({ userId, joinedAt, ...rest }) => ({
      ...rest,
      list_id: listId,
      user_id: userId,
      joined_at: joinedAt,
    }));
    if (rows.length > 0) await this.#db(tx).insertInto('members').values(rows).execute();
  }

  /** Gives the restored list its sections back. */
  async restoreSections(tx: Transaction, listId: string): Promise<void> {
    await this.#db(tx)
      .insertInto('sections')
      .columns(SECTION_COLUMNS)
      .expression(({ selectFrom }) =>
        selectFrom('deleted_list_sections').select(SECTION_COLUMNS).where('list_id', '=', listId),
      )
      .execute();
  }

  async delete(tx: Transaction, id: string): Promise<void> {
    await this.#db(tx).deleteFrom('deleted_lists').where('id', '=', id).execute();
  }

  /** Deletes each of these lists if the user owns it, or if it was deleted before this time. */
  async release(tx: Transaction, userId: string, ids: readonly string[], before: Instant): Promise<void> {
    await this.#db(tx)
      .deleteFrom('deleted_lists')
      .where('id', '=', oneOf(ids))
      .where((eb) => eb('owner_id', '=', userId).or('deleted_at', '<', before))
      .execute();
  }

  /** Deletes the owner's lists, except the `kept` latest. */
  async keepLatest(tx: Transaction, ownerId: string, kept: number): Promise<void> {
    const owned = this.#db(tx).selectFrom('deleted_lists').select('id').where('owner_id', '=', ownerId);
    const older = owned.orderBy('deleted_at', 'desc').orderBy('id').offset(kept);
    await this.#db(tx).deleteFrom('deleted_lists').where('id', '=', anyOf(older)).execute();
  }

  async findExpired(before: Instant, limit: number): Promise<{ id: string; ownerId: string }[]> {
    const expired = this.#db().selectFrom('deleted_lists').where('deleted_at', '<', before);
    return expired.select(['id', 'owner_id as ownerId']).limit(limit).execute();
  }

  async deleteExpired(tx: Transaction, id: string, before: Instant): Promise<void> {
    await this.#db(tx).deleteFrom('deleted_lists').where('id', '=', id).where('deleted_at', '<', before).execute();
  }
}
