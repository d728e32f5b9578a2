import { z } from 'zod';
import { type Page, type PageRequest, paginate } from '../../core/paging.ts';
import type { Hints } from '../../platform/database/hints.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { FeedService } from '../feed/feed.service.ts';
import type { Opening, Source } from '../sync/stream.ts';
import type { NotificationFilter, NotificationRepository } from './notification.repository.ts';
import type { Notification, NotificationDraft } from './notification.ts';

export type NotificationListener = (tx: Transaction, added: readonly NotificationDraft[]) => Promise<void>;

/**
 * Users' notifications. They are written only while their user's feed is locked, so what the user can see does not
 * change between the check of a notification and its commit.
 */
export class NotificationService {
  readonly #notifications: NotificationRepository;
  readonly #feed: FeedService;
  readonly #hints: Hints;
  readonly #listeners: NotificationListener[] = [];
  /** For each transaction of `write`, the users who got a notification. */
  readonly #notified = new WeakMap<Transaction, Set<string>>();

  constructor(notifications: NotificationRepository, feed: FeedService, hints: Hints) {
    this.#notifications = notifications;
    this.#feed = feed;
    this.#hints = hints;
  }

  /**
   * Runs `work` in a transaction in which it may call `add`, then wakes subscriptions. The transaction begins by
   * locking the feed of `userId`, who need not exist. `work` may be rolled back and run again.
   */
  async write<T>(userId: string, work: (tx: Transaction) => Promise<T>): Promise<T> {
    const notified = new Set<string>();
    const result = await this.#feed.hold(userId, (tx) => {
      this.#notified.set(tx, notified);
      return work(tx);
    });
    for (const id of notified) this.#hints.publish('notifications', id);
    return result;
  }

  /**
   * Makes notifications, in a transaction of `write`, and returns the new ones. It skips a draft whose user is disabled
   * or erased, cannot see its todo or list, or has its key already.
   */
  async add(tx: Transaction, drafts: readonly NotificationDraft[]): Promise<Notification[]> {
    const notified = this.#notified.get(tx);
    if (!notified) throw new Error('A notification was added outside NotificationService.write');
    if (drafts.length === 0) return [];
    await this.#feed.include(
      tx,
      drafts.map(({ userId }) => userId),
    );
    const added = await this.#notifications.insert(tx, drafts);
    if (added.length === 0) return added;
    const userIds = [...new Set(added.map(({ userId }) => userId))];
    for (const userId of userIds) notified.add(userId);
    const keys = new Set(added.map(({ userId, key }) => `${userId} ${key}`));
    const stored = drafts.filter(({ userId, key }) => keys.delete(`${userId} ${key}`));
    for (const listener of this.#listeners) await listener(tx, stored);
    await this.#notifications.trim(tx, userIds);
    return added;
  }

  /**
   * Calls `listener` with the drafts of new notifications, in the transaction that makes them. The inbox may drop any
   * of them at once for newer ones, so a listener must copy what it needs.
   */
  onAdded(listener: NotificationListener): void {
    this.#listeners.push(listener);
  }

  list(filter: NotificationFilter, request: PageRequest): Promise<Page<Notification>> {
    return paginate<Notification, number>(request, {
      position: z.int(),
      positionOf: ({ rank }) => rank,
      read: (slice) => this.#notifications.list(filter, slice),
      count: () => this.#notifications.count(filter),
    });
  }

  /** With no `ids`, marks all. Returns how many were unread. */
  markRead(userId: string, ids: readonly string[] | null): Promise<number> {
    return this.#feed.write(userId, (tx) => this.#notifications.markRead(tx, userId, ids));
  }

  /** Takes a user's name out of other users' notifications, before the user is erased. */
  async forgetActor(tx: Transaction, actorId: string): Promise<void> {
    const caused = await this.#notifications.causedBy(tx, actorId);
    if (caused.length === 0) return;
    await this.#feed.include(
      tx,
      caused.map(({ userId }) => userId),
    );
    await this.#notifications.forgetActor(
      tx,
      caused.map(({ id }) => id),
    );
    await this.forgetActor(tx, actorId);
  }

  /** Begins to follow the notifications that the user gets from now on. */
  async follow(userId: string): Promise<Opening<Notification>> {
    let rank = await this.#notifications.highestRank(userId);
    const source: Source<Notification> = {
      topic: 'notifications',
      // Reads one at a time, so that each is checked when it is sent, and none waits in memory for a slow client.
      read: async () => {
        const [item] = await this.#notifications.following({ userId, rank });
        rank = item?.rank ?? rank;
        return { item, hasMore: item !== undefined };
      },
    };
    return { source };
  }
}
