import { sql } from 'kysely';
import { type Instant, now } from '../../../core/values.ts';
import type { Database, Queries } from '../../../platform/database/database.ts';
import { oneOf } from '../../../platform/database/expressions.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { UserEntity } from '../../accounts/users/user.entity.ts';
import type { NotificationKind } from '../../notifications/notification.ts';
import type { AddedTarget, NotificationChannel, Target } from '../model/channel.ts';
import { identityOf, MAIL_IS_HELD, mailChannelOf } from '../model/channel.ts';
import type { Destination } from '../model/delivery.ts';
import type { ChannelEntity } from './channel.entity.ts';

const SHOWN = [
  'id',
  'user_id as userId',
  'type',
  'name',
  sql<NotificationKind[]>`kinds`.as('kinds'),
  'last_sent_at as lastSentAt',
  'last_error as lastError',
  'last_tried_at as lastTriedAt',
] as const;

// Every query is Kysely's, which sends values as parameters. The EntityManager's errors would quote a channel's secrets.
export class ChannelRepository {
  readonly #db: Queries<typeof ChannelEntity | typeof UserEntity>;

  constructor(database: Database) {
    this.#db = database.queries();
  }

  /** Oldest first. The mail channel is missing until it has been stored. */
  list(userId: string, tx?: Transaction): Promise<NotificationChannel[]> {
    const channels = this.#db(tx).selectFrom('notification_channels').select(SHOWN);
    return channels.where('user_id', '=', userId).orderBy('created_at').orderBy('id').execute();
  }

  async find(id: string): Promise<Destination | undefined> {
    const found = await this.#db()
      .selectFrom('notification_channels as channel')
      .innerJoin('users', 'users.id', 'user_id')
      .select(['channel.id', 'user_id as userId', 'type', 'target', 'failures'])
      .select(['email', 'email_confirmed as emailConfirmed', sql<Instant>`now()`.as('now')])
      .where('channel.id', '=', id)
      .executeTakeFirst();
    return found && { ...found, target: JSON.parse(found.target) as Target };
  }

  async storeMailChannels(tx: Transaction, userIds: readonly string[]): Promise<void> {
    const target = JSON.stringify({ type: 'MAIL' } satisfies Target);
    const rows = userIds.toSorted().map((userId) => {
      const { id, type, name, kinds } = mailChannelOf(userId);
      return { id, user_id: userId, type, name, kinds: [...kinds], target, created_at: now() };
    });
    const insert = this.#db(tx).insertInto('notification_channels').values(rows);
    await insert.onConflict((conflict) => conflict.doNothing()).execute();
  }

  /** Deletes another account's channel to the same target, and keeps other accounts from adding one until `tx` ends. */
  async claim(tx: Transaction, userId: string, target: AddedTarget): Promise<void> {
    const identity = identityOf(userId, target);
    await sql`select pg_advisory_xact_lock(hashtextextended(${`todoql.channel ${identity}`}, 0))`.execute(this.#db(tx));
    const same = this.#db(tx).deleteFrom('notification_channels').where('identity', '=', identity);
    await same.where('user_id', '<>', userId).execute();
  }

  /** Stores a channel. One that has the same target already keeps its id and kinds, and takes the rest. */
  upsert(
    tx: Transaction,
    { id, userId, name, kinds }: Pick<NotificationChannel, 'id' | 'userId' | 'name' | 'kinds'>,
    target: AddedTarget,
    loginId: string | null,
  ): Promise<NotificationChannel> {
    const renewed = { name, target: JSON.stringify(target), login_id: loginId };
    const identity = identityOf(userId, target);
    return this.#db(tx)
      .insertInto('notification_channels')
      .values({ ...renewed, id, user_id: userId, type: target.type, kinds: [...kinds], identity, created_at: now() })
      .onConflict((conflict) => conflict.column('identity').doUpdateSet(renewed))
      .returning(SHOWN)
      .executeTakeFirstOrThrow();
  }

  /** Locks these users' channels, in the order of their ids. Lock a channel before any of its deliveries. */
  lockAll(tx: Transaction, userIds: readonly string[]): Promise<NotificationChannel[]> {
    const channels = this.#db(tx).selectFrom('notification_channels').select(SHOWN);
    return channels.where('user_id', '=', oneOf(userIds)).orderBy('id').forNoKeyUpdate().execute();
  }

  /**
   * Keeps these users' channels from being deleted until `tx` ends, and returns false if they have none. Unlike
   * `lockAll`, it lets the channels' jobs go on.
   */
  async keepAll(tx: Transaction, userIds: readonly string[]): Promise<boolean> {
    const channels = this.#db(tx).selectFrom('notification_channels').select('id');
    return (await channels.where('user_id', '=', oneOf(userIds)).orderBy('id').forKeyShare().execute()).length > 0;
  }

  /** Returns false if the channel has been deleted. */
  async lock(tx: Transaction, id: string): Promise<boolean> {
    const channel = this.#db(tx).selectFrom('notification_channels').select('id').where('id', '=', id);
    return (await channel.forNoKeyUpdate().execute()).length > 0;
  }

  async noteSent(tx: Transaction, id: string): Promise<void> {
    const at = now();
    const sent = { last_sent_at: at, last_tried_at: at, last_error: null, failures: 0 };
    await this.#db(tx).updateTable('notification_channels').set(sent).where('id', '=', id).execute();
  }

  async noteError(tx: Transaction, id: string, error: string, isFailure: boolean): Promise<void> {
    await this.#db(tx)
      .updateTable('notification_channels')
      .set((eb) => ({ last_tried_at: now(), last_error: error, failures: eb('failures', '+', Number(isFailure)) }))
      .where('id', '=', id)
      .execute();
  }

  /** Locks a mail channel, and clears the error that the daily limit left. Returns false if it is not stored. */
  async forgetHold(tx: Transaction, id: string): Promise<boolean> {
    const { numUpdatedRows } = await this.#db(tx)
      .updateTable('notification_channels')
      .set({ last_error: sql<string | null>`nullif(last_error, ${MAIL_IS_HELD})` })
      .where('id', '=', id)
      .executeTakeFirstOrThrow();
    return numUpdatedRows > 0;
  }

  async setKinds(tx: Transaction, id: string, kinds: NotificationKind[]): Promise<void> {
    await this.#db(tx).updateTable('notification_channels').set({ kinds }).where('id', '=', id).execute();
  }

  async delete(tx: Transaction, id: string): Promise<void> {
    await this.#db(tx).deleteFrom('notification_channels').where('id', '=', id).execute();
  }

  /** Deletes the user's channels of these types: those that `loginId` added, or all of them if it is null. */
  async deleteAll(
    tx: Transaction,
    userId: string,
    types: readonly AddedTarget['type'][],
    loginId: string | null,
  ): Promise<void> {
    const ended = this.#db(tx)
      .selectFrom('notification_channels')
      .select('id')
      .where('user_id', '=', userId)
      .where('type', '=', oneOf(types))
      .$if(loginId !== null, (query) => query.where('login_id', '=', loginId))
      .orderBy('id')
      .forUpdate();
    await this.#db(tx).deleteFrom('notification_channels').where('id', 'in', ended).execute();
  }
}
