import { sql } from 'kysely';
import { now } from '../../core/values.ts';
import type { Database, Queries } from '../../platform/database/database.ts';
import { mergeQuery } from '../../platform/database/merge-query.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { UserEntity } from '../accounts/users/user.entity.ts';
import type { GuestRole } from '../feed/model/audience.ts';
import type { ListRole } from '../lists/model/access.ts';
import type { Placement } from '../lists/model/list-order.ts';
import { seesList, WANTED_USER } from '../lists/storage/access.sql.ts';
import type { ListEntity } from '../lists/storage/list.entity.ts';
import { MemberEntity } from '../lists/storage/member.entity.ts';
import type { Member } from './member.ts';

export class MemberRepository {
  readonly #database: Database;
  readonly #db: Queries<typeof MemberEntity | typeof ListEntity | typeof UserEntity>;
  /** Returns the owner, then the other members in the order in which they joined. Empty if the user is not a member. */
  readonly ofList: (wanted: { userId: string; listId: string }) => Promise<Member[]>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
    this.ofList = mergeQuery(database, { userId: 'uuid', listId: 'uuid' }, (wanted) =>
      this.#db()
        .selectFrom(wanted)
        .innerJoin('lists', 'lists.id', 'wanted.listId')
        .crossJoinLateral(({ selectFrom }) =>
          selectFrom('members')
            .select(['user_id', sql<ListRole>`members.role`.as('role'), 'joined_at'])
            .whereRef('list_id', '=', 'lists.id')
            .unionAll(sql<never>`select lists.owner_id, 'OWNER', '-infinity'`)
            .as('member'),
        )
        .innerJoin('users', 'users.id', 'member.user_id')
        .where(seesList(WANTED_USER))
        .select(['wanted.call', 'users.id as userId', 'users.name', 'users.email', 'member.role'])
        .select((eb) => eb('users.maker_id', 'is not', null).$castTo<boolean>().as('bot'))
        .orderBy('joined_at')
        .orderBy('users.id'),
    );
  }

  /** Finds the list's longest-standing editor who is neither disabled nor a bot or, if there is none, such a viewer. */
  async heirOf(tx: Transaction, listId: string): Promise<string | undefined> {
    const heir = await this.#db(tx)
      .selectFrom('members')
      .innerJoin('users', 'users.id', 'user_id')
      .select('user_id as userId')
      .where('list_id', '=', listId)
      .where('disabled', '=', false)
      .where('maker_id', 'is', null)
      .orderBy((eb) => eb('members.role', '=', 'EDITOR'), 'desc')
      .orderBy('joined_at')
      .orderBy('user_id')
      .limit(1)
      .executeTakeFirst();
    return heir?.userId;
  }

  async insert(
    tx: Transaction,
    listId: string,
    userId: string,
    role: GuestRole,
    { position, archived }: Placement,
  ): Promise<void> {
    await this.#database.em(tx).insert(MemberEntity, { listId, userId, role, joinedAt: now(), position, archived });
  }

  async setRole(tx: Transaction, listId: string, userId: string, role: GuestRole): Promise<void> {
    await this.#database.em(tx).nativeUpdate(MemberEntity, { listId, userId }, { role });
  }

  async delete(tx: Transaction, listId: string, userId: string): Promise<void> {
    await this.#database.em(tx).nativeDelete(MemberEntity, { listId, userId });
  }
}
