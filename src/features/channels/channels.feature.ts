import type { Feature } from '../../platform/feature.ts';
import { MailLimits } from '../accounts/codes/mail-limits.ts';
import { ThrottleRepository } from '../accounts/throttles/throttle.repository.ts';
import { ChannelService } from './channel.service.ts';
import { Courier } from './courier.ts';
import { DeliveryService } from './delivery.service.ts';
import { DeliveryQueue } from './delivery-queue.ts';
import type { DeliveryJob } from './model/delivery.ts';
import { PushKeyEntity } from './senders/push-key.entity.ts';
import { composeSenders, type SenderSettings } from './senders/senders.ts';
import { ChannelEntity } from './storage/channel.entity.ts';
import { ChannelRepository } from './storage/channel.repository.ts';
import { DeliveryEntity } from './storage/delivery.entity.ts';
import { DeliveryRepository } from './storage/delivery.repository.ts';
import { QUEUE_MISSING } from './storage/delivery.sql.ts';
import { SentMessageEntity } from './storage/sent-message.entity.ts';
import './channel.schema.ts';
import './senders/push-key.schema.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly channels: ChannelService;
  }
}

declare module '../../platform/jobs/job.ts' {
  interface Payloads {
    readonly delivery: DeliveryJob;
  }
}

export const channelsFeature: Feature<SenderSettings & { readonly DATABASE_POOL_SIZE: number }> = {
  entities: [PushKeyEntity, ChannelEntity, DeliveryEntity],
  disposable: [SentMessageEntity],
  // A backup holds no jobs, so the channels' jobs are queued again after a restore.
  afterRestore: QUEUE_MISSING,

  compose(platform, { feed, logins, confirmations, passwordResets, notifications, reminders }) {
    const { settings, database, jobs, mailer } = platform;
    const senders = composeSenders(platform);
    const channels = new ChannelRepository(database);
    const deliveries = new DeliveryRepository(database);
    const throttles = new ThrottleRepository(database);
    const shared = { transactions: database, channels, deliveries, senders, hasMail: mailer !== undefined };
    const queue = new DeliveryQueue({ ...shared, feed, jobs });
    const courier = new Courier({ ...shared, mailer, mailLimits: new MailLimits(throttles) });
    const delivering = new DeliveryService({ ...shared, queue, courier, connections: settings.DATABASE_POOL_SIZE });

    notifications.onAdded((tx, added) => queue.add(tx, added));
    reminders.onAlreadyMade((todoId) => queue.resumeReminder(todoId));
    confirmations.onConfirmed((tx, userId) => queue.releaseMail(tx, userId));
    logins.onEnded((tx, userId, loginId) => channels.deleteAll(tx, userId, ['WEB_PUSH'], loginId));
    passwordResets.onUnconfirmedReset((tx, userId) => channels.deleteAll(tx, userId, ['WEB_PUSH', 'NTFY'], null));

    return {
      services: { senders, channels: new ChannelService({ ...shared, queue, logins, throttles }) },
      slowTasks: { delivery: (job, tools) => delivering.run(job, tools) },
      // One pass queues every missing job. A second would only find the jobs that have ended since.
      sweeps: [() => deliveries.deleteExpiredMessages(), () => deliveries.queueMissingJobs().then(() => 0)],
    };
  },
};
