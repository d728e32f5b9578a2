import type { Instant } from '../../../core/values.ts';
import type { Database, Queries } from '../../../platform/database/database.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { MemberEntity } from '../../lists/storage/member.entity.ts';
import { CollectionEntity } from './collection.entity.ts';
import type { Choices } from './collection.ts';

export class CollectionRepository {
  readonly #database: Database;
  readonly #db: Queries<typeof CollectionEntity | typeof MemberEntity>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
  }

  /**
   * Returns the path names, colours and orders that the user has set, including those of lists that the user has left.
   */
  choicesOf(tx: Transaction | undefined, userId: string): Promise<Choices[]> {
    const choices = this.#db(tx).selectFrom('dav_collections').select(this.#database.recordOf(CollectionEntity));
    return choices.where('user_id', '=', userId).execute();
  }

  /** Returns when the user joined each list that someone else owns, by the list's id. */
  async joinTimesOf(tx: Transaction | undefined, userId: string): Promise<Map<string, Instant>> {
    const joined = this.#db(tx).selectFrom('members').select(['list_id', 'joined_at']).where('user_id', '=', userId);
    return new Map((await joined.execute()).map(({ list_id, joined_at }) => [list_id, joined_at]));
  }

  /** Stores the choices. This overwrites the row of any list that the user has left and that had the same path name. */
  async put(tx: Transaction, ...choices: Choices[]): Promise<void> {
    if (choices.length === 0) return;
    await this.#database
      .em(tx)
      .upsertMany(CollectionEntity, choices, { onConflictFields: ['userId', 'name'], disableIdentityMap: true });
  }
}
