import { type Instant, now } from '../../core/values.ts';
import type { Transaction, Transactions } from '../../platform/database/transaction.ts';
import type { JobRepository } from '../../platform/jobs/job.repository.ts';
import type { Notification } from '../notifications/notification.ts';
import { type ChannelKey, mailChannelOf } from './model/channel.ts';
import { LATER_KEY_PREFIX, MAIL_SLOTS, NOW_KEY_PREFIX } from './model/delivery.ts';
import type { ChannelRepository } from './storage/channel.repository.ts';
import type { DeliveryRepository } from './storage/delivery.repository.ts';

interface Dependencies {
  readonly transactions: Transactions;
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
  async add(tx: Transaction, notifications: readonly Notification[]): Promise<void> {
    const { channels, deliveries, hasMail } = this.#deps;
    const userIds = [...new Set(notifications.map(({ userId }) => userId))];
    if (hasMail) await channels.storeMailChannels(tx, userIds);
    if ((await channels.lockAll(tx, userIds)).length === 0) return;
    await this.#wake(tx, await deliveries.insert(tx, notifications, hasMail));
  }

  /** The channel must be locked. */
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
    const { transactions, channels, deliveries } = this.#deps;
    for (const channel of await deliveries.channelsReminding(todoId)) {
      await transactions.transaction(async (tx) => {
        if (await channels.lock(tx, channel.id)) await this.#wake(tx, [channel]);
      });
    }
  }

  /** Sets when the channel's job must run again, if ever. Only that job may call this. */
  runAgainAt(tx: Transaction, channel: ChannelKey, runAt: Instant | null): Promise<void> {
    return this.#schedule(tx, LATER_KEY_PREFIX, [channel], runAt);
  }

  // The channels must be locked. This job has a key of its own, so that a running job cannot put it off by `runAgainAt`.
  async #wake(tx: Transaction, channels: readonly ChannelKey[]): Promise<void> {
    if (channels.length > 0) await this.#schedule(tx, NOW_KEY_PREFIX, channels, now());
  }

  #schedule(tx: Transaction, prefix: string, channels: readonly ChannelKey[], runAt: Instant | null): Promise<void> {
    const jobs = channels.map(({ id, userId, type }) => ({
      key: prefix + id,
      payload: { channelId: id },
      runAt,
      slot: { userId: type === 'MAIL' ? MAIL_SLOTS : userId, receiverId: id },
    }));
    return this.#deps.jobs.replace(tx, 'delivery', jobs);
  }
}
