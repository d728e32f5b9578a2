import { groupBy } from '../../core/pacing/batches.ts';
import { type Instant, now } from '../../core/values.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { JobRepository } from '../../platform/jobs/job.repository.ts';
import type { FeedService } from '../feed/feed.service.ts';
import type { NotificationDraft } from '../notifications/notification.ts';
import { type ChannelKey, mailChannelOf } from './model/channel.ts';
import { deliveriesOf, LATER_KEY_PREFIX, MAIL_SLOTS, NOW_KEY_PREFIX } from './model/delivery.ts';
import type { ChannelRepository } from './storage/channel.repository.ts';
import type { DeliveryRepository } from './storage/delivery.repository.ts';

interface Dependencies {
  readonly feed: FeedService;
  readonly channels: ChannelRepository;
  readonly deliveries: DeliveryRepository;
  readonly jobs: JobRepository;
  readonly hasMail: boolean;
}

/** Stores what the channels must send, and queues their jobs. `DeliveryService` runs those. */
export class DeliveryQueue {
  readonly #deps: Dependencies;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  /** While mail is off, nothing is stored for it, so that turning it on does not send all the old reminders. */
  async add(tx: Transaction, notifications: readonly NotificationDraft[]): Promise<void> {
    const { channels, deliveries, hasMail } = this.#deps;
    const userIds = [...new Set(notifications.map(({ userId }) => userId))];
    if (hasMail) await channels.storeMailChannels(tx, userIds);
    if (!(await channels.keepAll(tx, userIds))) return;
    await this.#wake(tx, await deliveries.insert(tx, deliveriesOf(notifications), hasMail));
  }

  /** The channel's user must be locked. */
  async addTest(tx: Transaction, channel: ChannelKey): Promise<void> {
    await this.#deps.deliveries.insertTest(tx, channel.id);
    await this.#wake(tx, [channel]);
  }

  /** Sends the mail that the daily limit has held back. */
  async releaseMail(tx: Transaction, userId: string): Promise<void> {
    const channel = mailChannelOf(userId);
    if (await this.#deps.channels.forgetHold(tx, channel.id)) await this.#wake(tx, [channel]);
  }

  /** Sends a reminder that was cancelled before it had gone out by every channel, and has now been brought back. */
  async resumeReminder(todoId: string): Promise<void> {
    const { feed, channels, deliveries } = this.#deps;
    for (const [userId, waiting] of groupBy(await deliveries.channelsReminding(todoId), (channel) => channel.userId)) {
      await feed.hold(userId, async (tx) => {
        if (await channels.keepAll(tx, [userId])) await this.#wake(tx, waiting);
      });
    }
  }

  /** Sets when the channel's job must run again, if ever. Only that job may call this. */
  runAgainAt(tx: Transaction, channel: ChannelKey, runAt: Instant | null): Promise<void> {
    return this.#schedule(tx, LATER_KEY_PREFIX, [channel], runAt);
  }

  /**
   * The channels' users must be locked, so that two transactions never replace one job at once. This job has a key of
   * its own, so that a running job cannot put it off by `runAgainAt`.
   */
  async #wake(tx: Transaction, channels: readonly ChannelKey[]): Promise<void> {
    if (channels.length > 0) await this.#schedule(tx, NOW_KEY_PREFIX, channels, now());
  }

  #schedule(tx: Transaction, prefix: string, channels: readonly ChannelKey[], runAt: Instant | null): Promise<void> {
    const jobs = channels.map(({ id, userId, type }) => ({
      key: prefix + id,
      payload: { channelId: id, userId },
      runAt,
      slot: { userId: type === 'MAIL' ? MAIL_SLOTS : userId, receiverId: id },
    }));
    return this.#deps.jobs.replace(tx, 'delivery', jobs);
  }
}
