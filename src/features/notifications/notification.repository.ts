import { sql } from 'kysely';
import type { Slice } from '../../core/paging.ts';
import { now } from '../../core/values.ts';
import type { Database, Queries } from '../../platform/database/database.ts';
import { oneOf } from '../../platform/database/expressions.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import { NotificationEntity } from './notification.entity.ts';
import { INSERT, IS_VISIBLE } from './notification.sql.ts';
import type { Notification, NotificationDraft } from './notification.ts';

export interface NotificationFilter {
  readonly userId: string;
  /** True for only the unread ones, and false for only the read ones. */
  readonly unread?: boolean | null;
}

export class NotificationRepository {
  readonly #database: Database;
  readonly #db: Queries<typeof NotificationEntity>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
  }

  insert(tx: Transaction, drafts: readonly NotificationDraft[]): Promise<Notification[]> {
    return this.#database.query(INSERT, [JSON.stringify(drafts), now()], tx);
  }

  /** The list is newest first, so `after` means a lower rank. */
  list(
    filter: NotificationFilter,
    { after, before, inclusive, backward, limit }: Slice<number>,
  ): Promise<Notification[]> {
    return this.#matching(filter)
      .select(this.#database.recordOf(NotificationEntity))
      .where('rank', inclusive ? '<=' : '<', after ?? Number.MAX_SAFE_INTEGER)
      .where('rank', inclusive ? '>=' : '>', before ?? 0)
      .orderBy('rank', backward ? 'asc' : 'desc')
      .limit(limit)
      .execute();
  }

  async count(filter: NotificationFilter): Promise<number> {
    const counted = this.#matching(filter).select(({ fn }) => fn.countAll<number>().as('count'));
    return (await counted.executeTakeFirstOrThrow()).count;
  }

  /** Returns 0 if the user has no notifications. */
  async highestRank(userId: string): Promise<number> {
    const ranks = this.#db().selectFrom('notifications').select('rank').where('user_id', '=', userId);
    return (await ranks.orderBy('rank', 'desc').limit(1).executeTakeFirst())?.rank ?? 0;
  }

  /** With no `ids`, marks all. Returns how many were unread. */
  async markRead(tx: Transaction, userId: string, ids: readonly string[] | null): Promise<number> {
    const unread = this.#matching({ userId, unread: true }).select('id');
    const { numUpdatedRows } = await this.#db(tx)
      .updateTable('notifications')
      .set({ read_at: now() })
      .where('id', 'in', ids ? unread.where('id', '=', oneOf(ids)) : unread)
      .executeTakeFirstOrThrow();
    return Number(numUpdatedRows);
  }

  #matching({ userId, unread }: NotificationFilter) {
    return this.#db()
      .selectFrom('notifications')
      .where('user_id', '=', userId)
      .where(sql.raw<boolean>(IS_VISIBLE))
      .$if(unread != null, (query) => query.where('read_at', unread ? 'is' : 'is not', null));
  }
}
