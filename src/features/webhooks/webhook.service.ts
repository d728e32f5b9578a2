import { randomUUID } from 'node:crypto';
import { DomainError, rateLimited } from '../../core/errors.ts';
import { idsOf, now } from '../../core/values.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { Outbound } from '../../platform/outbound/outbound.ts';
import type { LoginService } from '../accounts/logins/login.service.ts';
import type { ThrottleRepository } from '../accounts/throttles/throttle.repository.ts';
import { throttle } from '../accounts/throttles/throttle.ts';
import type { Viewer } from '../accounts/users/viewer.ts';
import type { FeedService } from '../feed/feed.service.ts';
import type { ListService } from '../lists/list.service.ts';
import { noSuchList } from '../lists/model/access.ts';
import type { WebhookDelivery } from './model/delivery.ts';
import { newSecret } from './model/signing.ts';
import {
  MAX_WEBHOOKS,
  REQUESTS_PER_HOUR,
  type Webhook,
  type WebhookDraft,
  type WebhookPatch,
} from './model/webhook.ts';
import type { WebhookRepository } from './storage/webhook.repository.ts';
import type { WebhookDeliveryRepository } from './storage/webhook-delivery.repository.ts';
import type { WebhookQueue } from './webhook-queue.ts';

interface Dependencies {
  readonly webhooks: WebhookRepository;
  readonly deliveries: WebhookDeliveryRepository;
  readonly queue: WebhookQueue;
  readonly throttles: ThrottleRepository;
  readonly logins: LoginService;
  readonly lists: ListService;
  readonly feed: FeedService;
  readonly outbound: Outbound;
}

/** What users do with their own webhooks. Each change locks the user's row, which is also the lock of their feed. */
export class WebhookService {
  readonly #deps: Dependencies;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  list(userId: string): Promise<Webhook[]> {
    return this.#deps.webhooks.list(userId);
  }

  deliveriesOf(webhook: Webhook): Promise<WebhookDelivery[]> {
    return this.#deps.deliveries.latest(webhook);
  }

  async create(viewer: Viewer, { url, kinds, listId = null }: WebhookDraft): Promise<Webhook> {
    const { webhooks, logins, lists, feed, outbound } = this.#deps;
    const userId = viewer.user.id;
    outbound.assertAllowed(url, ['input', 'url']);
    if (listId && !(await lists.find(userId, listId))) throw noSuchList(listId);
    return logins.whileValid(viewer, async (tx) => {
      if ((await webhooks.list(userId, tx)).length >= MAX_WEBHOOKS)
        throw new DomainError('LIMIT_EXCEEDED', `A user may have ${MAX_WEBHOOKS} webhooks at most. Delete one.`);
      const webhook = {
        id: randomUUID(),
        userId,
        url,
        kinds: kinds ?? [],
        listId,
        enabled: true,
        secret: newSecret(),
        lastSuccessAt: null,
      };
      await webhooks.insert(tx, webhook);
      await feed.setHasListener(tx, userId, true);
      return webhook;
    });
  }

  update(viewer: Viewer, id: string, { url, kinds, enabled }: WebhookPatch): Promise<Webhook> {
    const { webhooks, deliveries, queue, outbound } = this.#deps;
    if (url) outbound.assertAllowed(url, ['input', 'url']);
    return this.#change(viewer, id, async (tx, stored) => {
      const next = {
        ...stored,
        url: url ?? stored.url,
        kinds: kinds ?? stored.kinds,
        enabled: enabled ?? stored.enabled,
      };
      await webhooks.update(tx, next);
      // The user has mended something, so what waits need not wait for hours.
      if (next.enabled && (!stored.enabled || next.url !== stored.url)) {
        await deliveries.hurry(tx, id);
        await queue.runAt(tx, next, now());
      }
      return next;
    });
  }

  delete(viewer: Viewer, id: string): Promise<Webhook> {
    return this.#change(viewer, id, async (tx, webhook) => {
      await this.#delete(tx, webhook.userId, [webhook]);
      return webhook;
    });
  }

  /** Needs the user locked. */
  async deleteAll(tx: Transaction, userId: string): Promise<void> {
    await this.#delete(tx, userId, await this.#deps.webhooks.lock(tx, [userId]));
  }

  ping(viewer: Viewer, id: string): Promise<void> {
    return this.#request(viewer, id, noSuch('webhook', id), (tx) => this.#deps.deliveries.addPing(tx, id));
  }

  async redeliver(viewer: Viewer, deliveryId: string): Promise<void> {
    const { deliveries } = this.#deps;
    const missing = noSuch('delivery', deliveryId);
    await this.#request(viewer, await deliveries.webhookIdOf(deliveryId), missing, async (tx) => {
      if (!(await deliveries.request(tx, deliveryId))) throw missing;
    });
  }

  /** Counts a call that the user asks for, stores it by `add`, and wakes the webhook's job. */
  async #request(
    viewer: Viewer,
    id: string | undefined,
    missing: DomainError,
    add: (tx: Transaction) => Promise<void>,
  ): Promise<void> {
    const { throttles, queue } = this.#deps;
    if (!id || !idsOf(await this.list(viewer.user.id)).includes(id)) throw missing;
    const waitMs = await throttles.count(throttle(REQUESTS_PER_HOUR, 60, 'webhook calls of', viewer.user.id));
    if (waitMs > 0) throw rateLimited(`The limit is ${REQUESTS_PER_HOUR} pings and redeliveries an hour.`, waitMs);
    await this.#change(viewer, id, async (tx, webhook) => {
      await add(tx);
      await queue.runAt(tx, webhook, now());
    });
  }

  async #delete(tx: Transaction, userId: string, doomed: readonly Webhook[]): Promise<void> {
    const { webhooks, queue, feed } = this.#deps;
    for (const webhook of doomed) await queue.runAt(tx, webhook, null);
    await webhooks.delete(tx, idsOf(doomed));
    await feed.setHasListener(tx, userId, (await webhooks.list(userId, tx)).length > 0);
  }

  #change<T>(viewer: Viewer, id: string, work: (tx: Transaction, webhook: Webhook) => Promise<T>): Promise<T> {
    return this.#deps.logins.whileValid(viewer, async (tx) => {
      const [webhook] = await this.#deps.webhooks.lock(tx, [viewer.user.id], id);
      if (!webhook) throw noSuch('webhook', id);
      return work(tx, webhook);
    });
  }
}

function noSuch(what: string, id: string): DomainError {
  return new DomainError('NOT_FOUND', `There is no ${what} ${id}.`, { id });
}
