import type { InferEntity } from '@mikro-orm/core';
import { now } from '../../../core/values.ts';
import type { Database, Queries } from '../../../platform/database/database.ts';
import { oneOf } from '../../../platform/database/expressions.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { UserEntity } from '../../accounts/users/user.entity.ts';
import type { EventKind } from '../../feed/model/event.ts';
import type { Webhook } from '../model/webhook.ts';
import { WebhookEntity } from './webhook.entity.ts';

export class WebhookRepository {
  readonly #database: Database;
  readonly #db: Queries<typeof WebhookEntity | typeof UserEntity>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
  }

  /** Oldest first. */
  async list(userId: string, tx?: Transaction): Promise<Webhook[]> {
    const orderBy = { createdAt: 'asc', id: 'asc' } as const;
    return (await this.#database.em(tx).find(WebhookEntity, { userId }, { orderBy })).map(toWebhook);
  }

  /**
   * Locks the webhooks of these users, but for disabled users, or only the one with `id`. Whoever changes a webhook's
   * deliveries or its job holds this lock, so that the job is always set for the earliest delivery.
   */
  async lock(tx: Transaction, userIds: readonly string[], id?: string): Promise<Webhook[]> {
    const active = this.#db(tx)
      .selectFrom('users')
      .select('id')
      .where('id', '=', oneOf(userIds))
      .where('disabled', '=', false);
    const records = await this.#db(tx)
      .selectFrom('webhooks')
      .select(this.#database.recordOf(WebhookEntity))
      .where('user_id', 'in', active)
      .$if(id !== undefined, (query) => query.where('id', '=', id ?? ''))
      .orderBy('id')
      .forNoKeyUpdate()
      .execute();
    return records.map(toWebhook);
  }

  async insert(tx: Transaction, webhook: Webhook): Promise<void> {
    await this.#database.em(tx).insert(WebhookEntity, { ...webhook, kinds: [...webhook.kinds], createdAt: now() });
  }

  async update(tx: Transaction, { id, url, kinds, enabled, lastSuccessAt }: Webhook): Promise<void> {
    await this.#database.em(tx).nativeUpdate(WebhookEntity, { id }, { url, kinds: [...kinds], enabled, lastSuccessAt });
  }

  async delete(tx: Transaction, ids: readonly string[]): Promise<void> {
    await this.#database.em(tx).nativeDelete(WebhookEntity, { id: { $in: [...ids] } });
  }
}

function toWebhook({
  id,
  userId,
  url,
  kinds,
  listId,
  enabled,
  secret,
  lastSuccessAt,
}: InferEntity<typeof WebhookEntity>): Webhook {
  return {
    id,
    userId,
    url,
    kinds: kinds as EventKind[],
    listId: listId ?? null,
    enabled,
    secret,
    lastSuccessAt: lastSuccessAt ?? null,
  };
}
