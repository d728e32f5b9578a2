import { randomUUID } from 'node:crypto';
import { sql } from 'kysely';
import type { Instant } from '../../../core/values.ts';
import type { Database, Queries } from '../../../platform/database/database.ts';
import { oneOf } from '../../../platform/database/expressions.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { ChannelKey } from '../model/channel.ts';
import type { Bundle, Delivery, NewDelivery, RemindedTodo } from '../model/delivery.ts';
import type { SentMessage } from '../model/pacing.ts';
import type { ChannelEntity } from './channel.entity.ts';
import type { DeliveryEntity } from './delivery.entity.ts';
import * as statements from './delivery.sql.ts';
import { SentMessageEntity } from './sent-message.entity.ts';

const NOW = sql<Instant>`now()`;

export class DeliveryRepository {
  readonly #database: Database;
  readonly #db: Queries<typeof ChannelEntity | typeof DeliveryEntity | typeof SentMessageEntity>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
  }

  /** Returns the channels that got a delivery. */
  async insert(tx: Transaction, rows: readonly NewDelivery[], withMail: boolean): Promise<ChannelKey[]> {
    const reminded = rows.flatMap(({ kind, todoId }) => (kind === 'REMINDER' && todoId) || []);
    if (reminded.length > 0) await this.#database.query(statements.DELETE_REMINDERS, [reminded], tx);
    return this.#database.query(statements.INSERT, [JSON.stringify(rows), withMail], tx);
  }

  async insertTest(tx: Transaction, channelId: string): Promise<void> {
    // The oldest delivery goes first, and its user is waiting for this one.
    const row = {
      id: randomUUID(),
      channel_id: channelId,
      kind: 'TEST',
      paced: false,
      created_at: sql<Instant>`'epoch'`,
    };
    await this.#db(tx).insertInto('deliveries').values(row).execute();
  }

  async nextUnpaced(channelId: string): Promise<Delivery | undefined> {
    return (await this.#database.query<Delivery>(statements.NEXT_UNPACED, [channelId]))[0];
  }

  paced(channelId: string): Promise<Delivery[]> {
    return this.#database.query(statements.PACED, [channelId]);
  }

  async findReminded(deliveryId: string): Promise<RemindedTodo | undefined> {
    return (await this.#database.query<RemindedTodo>(statements.REMINDED, [deliveryId]))[0];
  }

  /** Returns the channels on which a reminder of this todo waits. */
  channelsReminding(todoId: string): Promise<ChannelKey[]> {
    return this.#db()
      .selectFrom('deliveries')
      .innerJoin('notification_channels as channel', 'channel.id', 'channel_id')
      .select(['channel.id', 'user_id as userId', 'type'])
      .where('todo_id', '=', todoId)
      .where('remind_at', 'is not', null)
      .execute();
  }

  async queueMissingJobs(): Promise<void> {
    await this.#database.query(statements.QUEUE_MISSING);
  }

  async fold(tx: Transaction, channelId: string): Promise<void> {
    await this.#database.query(statements.FOLD, [channelId], tx);
    await this.#database.query(statements.FOLD_OWN, [channelId], tx);
  }

  async prune(tx: Transaction, channelId: string): Promise<void> {
    await this.#database.query(statements.PRUNE, [channelId], tx);
  }

  async delete(tx: Transaction, bundle: Bundle): Promise<void> {
    await this.#db(tx)
      .deleteFrom('deliveries')
      .where('id', '=', oneOf(idsOf(bundle)))
      .execute();
  }

  /** Notes a failed attempt, and deletes the channel's deliveries that have failed for `retryHours`. */
  async noteFailure(tx: Transaction, channelId: string, bundle: Bundle, retryHours: number): Promise<void> {
    await this.#database.query(statements.NOTE_FAILURE, [channelId, idsOf(bundle)], tx);
    await this.#database.query(statements.GIVE_UP, [channelId, retryHours], tx);
  }

  async forgetFailure(tx: Transaction, channelId: string): Promise<void> {
    await this.#database.query(statements.FORGET_FAILURE, [channelId], tx);
  }

  /** Returns the channel's paced messages of the last hour. */
  sentMessages(channelId: string): Promise<SentMessage[]> {
    return this.#db()
      .selectFrom('sent_messages')
      .select(['actor_id as actorId', 'topic', 'latest_at as latestAt', 'expires_at as expiresAt'])
      .where('channel_id', '=', channelId)
      .where('expires_at', '>', NOW)
      .execute();
  }

  async noteSent(tx: Transaction, channelId: string, message: Omit<SentMessage, 'expiresAt'>): Promise<void> {
    const { actorId: actor_id, topic, latestAt: latest_at } = message;
    const expires_at = sql<Instant>`now() + interval '1 hour'`;
    const row = { id: randomUUID(), channel_id: channelId, actor_id, topic, latest_at, expires_at };
    await this.#db(tx).insertInto('sent_messages').values(row).execute();
  }

  /** Deletes one batch of the messages that are over an hour old. Call it until it returns 0. */
  deleteExpiredMessages(): Promise<number> {
    return this.#database.deleteExpired(SentMessageEntity, 'expiresAt');
  }
}

function idsOf(bundle: Bundle): string[] {
  return bundle.map(({ id }) => id);
}
