import { randomUUID } from 'node:crypto';
import { sql } from 'kysely';
import type { Instant } from '../../../core/values.ts';
import type { Database, Queries } from '../../../platform/database/database.ts';
import { anyOf } from '../../../platform/database/expressions.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { UserEntity } from '../../accounts/users/user.entity.ts';
import type { Event } from '../../feed/model/event.ts';
import type { Attempt, DueDelivery, WebhookDelivery, WebhookJob } from '../model/delivery.ts';
import { DELIVERY_DAYS, KEPT_DELIVERIES, typeOf } from '../model/delivery.ts';
import type { Webhook } from '../model/webhook.ts';
import type { WebhookEntity } from './webhook.entity.ts';
import { WebhookDeliveryEntity } from './webhook-delivery.entity.ts';

// Times come from the database's clock, which also decides when a job is due.
const NOW = sql<Instant>`date_trunc('milliseconds', clock_timestamp())`;
const after = (seconds: number): typeof NOW => sql`${NOW} + make_interval(secs => ${seconds})`;

/** Every method that takes a transaction needs the webhook locked. */
export class WebhookDeliveryRepository {
  readonly #database: Database;
  readonly #db: Queries<typeof WebhookDeliveryEntity | typeof WebhookEntity | typeof UserEntity>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
  }

  latest({ id, userId }: Webhook): Promise<WebhookDelivery[]> {
    const latest = this.#db()
      .selectFrom('webhook_deliveries')
      .select(['id', 'type', 'created_at as createdAt', 'attempts', 'status', 'error'])
      .select(['delivered_at as deliveredAt', 'next_attempt_at as nextAttemptAt'])
      .where('webhook_id', '=', id)
      .orderBy('created_at', 'desc')
      .orderBy('event_id', 'desc')
      .limit(KEPT_DELIVERIES);
    return this.#database.fairUse.inTurn(userId, () => latest.execute());
  }

  async webhookIdOf(id: string): Promise<string | undefined> {
    const found = this.#db().selectFrom('webhook_deliveries').select('webhook_id').where('id', '=', id);
    return (await found.executeTakeFirst())?.webhook_id;
  }

  async countWaiting(tx: Transaction, webhookId: string): Promise<number> {
    return this.#database.em(tx).count(WebhookDeliveryEntity, { webhookId, nextAttemptAt: { $ne: null } });
  }

  async addEvents(tx: Transaction, webhookId: string, events: readonly Event[]): Promise<void> {
    const rows = events.map((event) => ({ type: typeOf(event), event }));
    await this.#db(tx)
      .insertInto('webhook_deliveries')
      .columns(['id', 'webhook_id', 'type', 'event', 'event_id', 'created_at', 'expires_at', 'next_attempt_at'])
      .expression(
        sql`select gen_random_uuid(), ${webhookId}::uuid, type, event, (event ->> 'id')::bigint, at, at + make_interval(days => ${DELIVERY_DAYS}), at
          from jsonb_to_recordset(${JSON.stringify(rows)}::jsonb) as added (type text, event jsonb), (select ${NOW} as at) as clock`,
      )
      .execute();
  }

  async addPing(tx: Transaction, webhookId: string): Promise<void> {
    const ping = { id: randomUUID(), webhook_id: webhookId, type: 'ping', event_id: 0, requested: true };
    await this.#db(tx)
      .insertInto('webhook_deliveries')
      .values({ ...ping, created_at: NOW, expires_at: after(DELIVERY_DAYS * 86_400) })
      .execute();
  }

  /** Returns false if the delivery is gone. */
  async request(tx: Transaction, id: string): Promise<boolean> {
    return (await this.#database.em(tx).nativeUpdate(WebhookDeliveryEntity, { id }, { requested: true })) > 0;
  }

  /** Returns what the user has asked for, or else the scheduled delivery that comes first, and when that is due. */
  async next(
    tx: Transaction,
    { id, enabled }: Webhook,
  ): Promise<{ delivery: DueDelivery; dueAt: Instant; isDue: boolean } | undefined> {
    const first = this.#db(tx)
      .selectFrom('webhook_deliveries')
      .select(['id', 'type', 'event', 'failures', 'created_at as createdAt', 'next_attempt_at as at', NOW.as('now')])
      .where('webhook_id', '=', id)
      .orderBy('next_attempt_at')
      .orderBy('event_id')
      .limit(1);
    const requested = await first.where('requested', '=', true).executeTakeFirst();
    const scheduled = first.where('requested', '=', false).where('next_attempt_at', 'is not', null);
    const found = requested ?? (enabled ? await scheduled.executeTakeFirst() : undefined);
    if (!found) return undefined;
    const { at, now, ...delivery } = found;
    const dueAt = requested || !at ? now : at;
    return { delivery: { ...delivery, isScheduled: !requested }, dueAt, isDue: dueAt <= now };
  }

  /** After a scheduled attempt that failed, `retrySeconds` is the wait for the next, if one is left. */
  async noteAttempt(
    tx: Transaction,
    { id, isScheduled }: DueDelivery,
    { status, error }: Attempt,
    retrySeconds: number | undefined,
  ): Promise<void> {
    await this.#db(tx)
      .updateTable('webhook_deliveries')
      .set((eb) => ({ status, error, attempts: eb('attempts', '+', 1) }))
      .$if(!isScheduled, (query) => query.set({ requested: false }))
      .$if(error === null, (query) => query.set({ delivered_at: NOW, next_attempt_at: null }))
      .$if(error !== null && isScheduled, (query) =>
        query.set((eb) => ({
          failures: eb('failures', '+', 1),
          next_attempt_at: retrySeconds ? after(retrySeconds) : null,
        })),
      )
      .where('id', '=', id)
      .execute();
  }

  /** Makes every delivery that waits for a retry due now. */
  async hurry(tx: Transaction, webhookId: string): Promise<void> {
    const all = this.#db(tx).updateTable('webhook_deliveries').where('webhook_id', '=', webhookId);
    await all.set({ next_attempt_at: sql`now()` }).where('next_attempt_at', '>', NOW).execute();
  }

  async giveUp(tx: Transaction, webhookId: string, error: string): Promise<void> {
    const waiting = { webhookId, nextAttemptAt: { $ne: null } };
    await this.#database.em(tx).nativeUpdate(WebhookDeliveryEntity, waiting, { nextAttemptAt: null, error });
  }

  async delete(tx: Transaction, id: string): Promise<void> {
    await this.#database.em(tx).nativeDelete(WebhookDeliveryEntity, { id });
  }

  /** Deletes all but the latest of the finished deliveries. */
  async trim(tx: Transaction, webhookId: string): Promise<void> {
    const old = this.#db(tx)
      .selectFrom('webhook_deliveries')
      .select('id')
      .where('webhook_id', '=', webhookId)
      .where('requested', '=', false)
      .where('next_attempt_at', 'is', null)
      .orderBy('created_at', 'desc')
      .orderBy('event_id', 'desc')
      .offset(KEPT_DELIVERIES);
    await this.#db(tx).deleteFrom('webhook_deliveries').where('id', '=', anyOf(old)).execute();
  }

  /** Finds the webhooks with a delivery that is requested or long overdue, as after their user was disabled. */
  overdue(): Promise<WebhookJob[]> {
    return this.#db()
      .selectFrom('webhooks')
      .innerJoin('users', 'users.id', 'user_id')
      .select(['webhooks.id as webhookId', 'user_id as userId'])
      .where('disabled', '=', false)
      .where(({ exists, selectFrom }) =>
        exists(
          selectFrom('webhook_deliveries')
            .select('webhook_id')
            .whereRef('webhook_id', '=', 'webhooks.id')
            .where((eb) =>
              eb('requested', '=', true).or(eb('next_attempt_at', '<', after(-60)).and('webhooks.enabled', '=', true)),
            ),
        ),
      )
      .execute();
  }

  /** Deletes one batch of expired deliveries. Call it until it returns 0. */
  deleteExpired(): Promise<number> {
    return this.#database.deleteExpired(WebhookDeliveryEntity, 'expiresAt');
  }
}
