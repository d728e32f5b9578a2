import type { Database, Queries } from '../../../platform/database/database.ts';
import { anyOf } from '../../../platform/database/expressions.ts';
import type { UserEntity } from '../../accounts/users/user.entity.ts';
import { listIdsOf } from '../../lists/storage/access.sql.ts';
import type { ListEntity } from '../../lists/storage/list.entity.ts';
import type { MemberEntity } from '../../lists/storage/member.entity.ts';
import type { SectionEntity } from '../../lists/storage/section.entity.ts';

export interface Named {
  readonly id: string;
  readonly name: string;
}

/** Picks from up to 50,000 names. It runs within the user's turn, so that few such lists are in memory at once. */
type Picker<T> = (names: readonly Named[]) => Promise<T>;

/** Reads the names that a user's filter can refer to. They are compared in the application, which alone can fold them. */
export class QueryNamesRepository {
  readonly #database: Database;
  readonly #db: Queries<typeof ListEntity | typeof MemberEntity | typeof SectionEntity | typeof UserEntity>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
  }

  lists(userId: string): Promise<(Named & { ownerId: string; isShared: unknown })[]> {
    const lists = this.#db()
      .selectFrom('lists')
      .select(({ exists, selectFrom }) => [
        'id',
        'name',
        'owner_id as ownerId',
        exists(selectFrom('members').select('user_id').whereRef('list_id', '=', 'lists.id')).as('isShared'),
      ])
      .where('id', '=', listIdsOf(userId));
    return this.#database.fairUse.inTurn(userId, () => lists.execute());
  }

  /** Each spelling is given once, and is its own id. */
  sections<T>(userId: string, pick: Picker<T>): Promise<T> {
    const sections = this.#db().selectFrom('sections').where('list_id', '=', listIdsOf(userId));
    return this.#database.fairUse.inTurn(userId, async () =>
      pick((await sections.select('name').distinct().execute()).map(({ name }) => ({ id: name, name }))),
    );
  }

  /** Gives the user, and every member of the user's lists. */
  people<T>(userId: string, pick: Picker<T>): Promise<T> {
    const db = this.#db();
    const owners = db.selectFrom('lists').select('owner_id as id').where('id', '=', listIdsOf(userId));
    const guests = db.selectFrom('members').select('user_id as id').where('list_id', '=', listIdsOf(userId));
    const people = db
      .selectFrom('users')
      .select(['id', 'name'])
      .where((eb) => eb('id', '=', anyOf(owners, guests)).or('id', '=', userId));
    return this.#database.fairUse.inTurn(userId, async () => pick(await people.execute()));
  }
}
