import { now } from '../../core/values.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { JobRepository } from '../../platform/jobs/job.repository.ts';
import type { FeedService } from '../feed/feed.service.ts';
import { everyoneIn } from '../feed/model/audience.ts';
import type { NewEvent } from '../feed/model/event.ts';
import { MAX_WAITING } from './model/delivery.ts';
import { type Webhook, wants } from './model/webhook.ts';
import type { WebhookRepository } from './storage/webhook.repository.ts';
import type { WebhookDeliveryRepository } from './storage/webhook-delivery.repository.ts';

interface Dependencies {
  readonly webhooks: WebhookRepository;
  readonly deliveries: WebhookDeliveryRepository;
  readonly feed: FeedService;
  readonly jobs: JobRepository;
}

/** Each webhook has its waiting deliveries in a table, and one job that sends them. */
export class WebhookQueue {
  readonly #deps: Dependencies;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  /** Runs in a write's transaction, so a delivery exists exactly if its write has committed. */
  async add(tx: Transaction, events: readonly NewEvent[]): Promise<void> {
    const { webhooks, deliveries, feed } = this.#deps;
    const readers = [...new Set(events.flatMap(({ audience }) => everyoneIn(audience)))];
    const listeners = readers.filter((userId) => feed.hasListener(tx, userId));
    if (listeners.length === 0) return;
    for (const webhook of await webhooks.lock(tx, listeners)) {
      const wanted = events.filter(
        (event) => wants(webhook, event) && everyoneIn(event.audience).includes(webhook.userId),
      );
      if (!webhook.enabled || wanted.length === 0) continue;
      const room = MAX_WAITING - (await deliveries.countWaiting(tx, webhook.id));
      await deliveries.addEvents(
        tx,
        webhook.id,
        wanted.map(({ audience: _, ...event }) => event),
      );
      if (wanted.length < room) await this.runAt(tx, webhook, now());
      else await this.turnOff(tx, webhook, `${MAX_WAITING} calls were waiting`);
    }
  }

  /** Turns off a locked webhook whose receiver is not keeping up, and gives up on what waits for it. */
  async turnOff(tx: Transaction, webhook: Webhook, reason: string): Promise<void> {
    const { webhooks, deliveries } = this.#deps;
    await webhooks.update(tx, { ...webhook, enabled: false });
    await deliveries.giveUp(tx, webhook.id, `The webhook was turned off, since ${reason}.`);
    await deliveries.trim(tx, webhook.id);
  }

  /** Sets the time of a locked webhook's job. Null cancels it. */
  runAt(tx: Transaction, { id, userId }: Webhook, runAt: string | null): Promise<void> {
    // The slots are apart from those of the user's channels, so that neither kind waits for the other's dead receivers.
    const slot = { userId: `webhooks ${userId}`, receiverId: id };
    return this.#deps.jobs.replace(tx, 'webhook', [
      { key: `webhook:${id}`, payload: { webhookId: id, userId }, runAt, slot },
    ]);
  }
}
