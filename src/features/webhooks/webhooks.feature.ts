import type { Feature } from '../../platform/feature.ts';
import { ThrottleRepository } from '../accounts/throttles/throttle.repository.ts';
import type { WebhookJob } from './model/delivery.ts';
import { WebhookEntity } from './storage/webhook.entity.ts';
import { WebhookRepository } from './storage/webhook.repository.ts';
import { WebhookDeliveryEntity } from './storage/webhook-delivery.entity.ts';
import { WebhookDeliveryRepository } from './storage/webhook-delivery.repository.ts';
import { WebhookService } from './webhook.service.ts';
import { WebhookBodies } from './webhook-bodies.ts';
import { WebhookQueue } from './webhook-queue.ts';
import { WebhookSender } from './webhook-sender.ts';
import './webhook.schema.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly webhooks: WebhookService;
  }
}

declare module '../../platform/jobs/job.ts' {
  interface Payloads {
    readonly webhook: WebhookJob;
  }
}

export const webhooksFeature: Feature<{ readonly DATABASE_POOL_SIZE: number }> = {
  entities: [WebhookEntity],
  // Backups leave deliveries out, so that a restored server repeats no call.
  disposable: [WebhookDeliveryEntity],

  compose({ settings, database, jobs, outbound }, below) {
    const { feed, lists, logins, passwordResets } = below;
    const stores = { webhooks: new WebhookRepository(database), deliveries: new WebhookDeliveryRepository(database) };
    const queue = new WebhookQueue({ ...stores, feed, jobs });
    const shared = { ...stores, queue, outbound };
    const webhooks = new WebhookService({
      ...shared,
      feed,
      lists,
      logins,
      throttles: new ThrottleRepository(database),
    });
    const sender = new WebhookSender({
      ...shared,
      transactions: database,
      bodies: new WebhookBodies(below),
      connections: settings.DATABASE_POOL_SIZE,
    });
    feed.onEvents((tx, events) => queue.add(tx, events));
    passwordResets.onUnconfirmedReset((tx, userId) => webhooks.deleteAll(tx, userId));
    return {
      services: { webhooks },
      slowTasks: { webhook: (job, tools) => sender.run(job, tools) },
      sweeps: [() => stores.deliveries.deleteExpired(), () => sender.resumeOverdue().then(() => 0)],
    };
  },
};
