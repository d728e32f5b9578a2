import type { InferKyselyDB } from '@mikro-orm/postgresql';
import { type SelectQueryBuilder, sql } from 'kysely';
import { BATCH_SIZE } from '../../core/pacing/batches.ts';
import type { Slice } from '../../core/paging.ts';
import { now } from '../../core/values.ts';
import type { Database, Queries } from '../../platform/database/database.ts';
import { anyOf, oneOf } from '../../platform/database/expressions.ts';
import { mergeQuery } from '../../platform/database/merge-query.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { UserId } from '../lists/storage/access.sql.ts';
import { NotificationEntity } from './notification.entity.ts';
import { INSERT, IS_VISIBLE, TRIM } from './notification.sql.ts';
import { MAX_NOTIFICATIONS, type Notification, type NotificationDraft } from './notification.ts';

type Notifications = SelectQueryBuilder<InferKyselyDB<typeof NotificationEntity>, 'notifications', object>;

export interface NotificationFilter {
  readonly userId: string;
  /** True for only the unread ones, and false for only the read ones. */
  readonly unread?: boolean | null;
}

export class NotificationRepository {
  readonly #database: Database;
  readonly #db: Queries<typeof NotificationEntity>;
  /** Returns the user's oldest notification above a rank. The calls of all subscriptions share one statement. */
  readonly following: (wanted: { userId: string; rank: number }) => Promise<Notification[]>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
    this.following = mergeQuery(database, { userId: 'uuid', rank: 'bigint' }, (wanted, its) => {
      const next = this.#visible(its.userId)
        .select(database.recordOf(NotificationEntity, 'anonymousText'))
        .where('notifications.rank', '>', its.rank)
        .orderBy('rank')
        .limit(1);
      return this.#db().selectFrom(wanted).crossJoinLateral(next.as('next')).select('wanted.call').selectAll('next');
    });
  }

  insert(tx: Transaction, drafts: readonly NotificationDraft[]): Promise<Notification[]> {
    return this.#database.query(INSERT, [JSON.stringify(drafts), now()], tx);
  }

  /** The list is newest first, so `after` means a lower rank. */
  list({ userId, unread }: NotificationFilter, slice: Slice<number>): Promise<Notification[]> {
    const { after = Number.MAX_SAFE_INTEGER, before = 0, inclusive, backward, limit } = slice;
    const page = this.#visible(userId, unread)
      .select(this.#database.recordOf(NotificationEntity, 'anonymousText'))
      .where('rank', inclusive ? '<=' : '<', after)
      .where('rank', inclusive ? '>=' : '>', before)
      .orderBy('rank', backward ? 'asc' : 'desc')
      .limit(limit);
    return this.#database.fairUse.inTurn(userId, () => page.execute());
  }

  async count({ userId, unread }: NotificationFilter): Promise<number> {
    const counted = this.#visible(userId, unread).select(({ fn }) => fn.countAll<number>().as('count'));
    return (await this.#database.fairUse.inTurn(userId, () => counted.executeTakeFirstOrThrow())).count;
  }

  /** Returns 0 if the user has no notifications. */
  async highestRank(userId: string): Promise<number> {
    const ranks = this.#db().selectFrom('notifications').select('rank').where('user_id', '=', userId);
    const highest = ranks.orderBy('rank', 'desc').limit(1);
    return (await this.#database.fairUse.inTurn(userId, () => highest.executeTakeFirst()))?.rank ?? 0;
  }

  /** With no `ids`, marks all. Returns how many were unread. Like `trim`, it skips rows that are being erased. */
  async markRead(tx: Transaction, userId: string, ids: readonly string[] | null): Promise<number> {
    const unread = this.#visible(userId, true).select('id').forNoKeyUpdate().skipLocked();
    const { numUpdatedRows } = await this.#db(tx)
      .updateTable('notifications')
      .set({ read_at: now() })
      .where('id', '=', anyOf(ids ? unread.where('id', '=', oneOf(ids)) : unread))
      .executeTakeFirstOrThrow();
    return Number(numUpdatedRows);
  }

  async trim(tx: Transaction, userIds: readonly string[]): Promise<void> {
    await this.#database.query(TRIM, [userIds, MAX_NOTIFICATIONS], tx);
  }

  /** Of the notifications of these users, or about these todos, deletes those whose subject their user cannot see. */
  async deleteHidden(tx: Transaction, of: 'user_id' | 'todo_id', ids: readonly string[]): Promise<void> {
    await this.#db(tx)
      .deleteFrom('notifications')
      .where(of, '=', oneOf(ids))
      .where(sql.raw<boolean>(`not ${IS_VISIBLE}`))
      .execute();
  }

  /** Returns one batch of the notifications of which this user is the actor. */
  causedBy(tx: Transaction, actorId: string): Promise<Pick<Notification, 'id' | 'userId'>[]> {
    const caused = this.#db(tx).selectFrom('notifications').where('actor_id', '=', actorId);
    return caused.select(['id', 'user_id as userId']).limit(BATCH_SIZE).execute();
  }

  async forgetActor(tx: Transaction, ids: readonly string[]): Promise<void> {
    await this.#db(tx)
      .updateTable('notifications')
      .set(({ fn }) => ({ text: fn.coalesce('anonymous_text', 'text'), anonymous_text: null, actor_id: null }))
      .where('id', '=', oneOf(ids))
      .execute();
  }

  #visible(userId: UserId, unread?: boolean | null): Notifications {
    const visible = this.#db()
      .selectFrom('notifications')
      .where('user_id', '=', userId)
      .where(sql.raw<boolean>(IS_VISIBLE));
    return unread == null ? visible : visible.where('read_at', unread ? 'is' : 'is not', null);
  }
}
