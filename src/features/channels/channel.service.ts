import { randomUUID } from 'node:crypto';
import { DomainError, rateLimited } from '../../core/errors.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { LoginService } from '../accounts/logins/login.service.ts';
import type { ThrottleRepository } from '../accounts/throttles/throttle.repository.ts';
import { throttle } from '../accounts/throttles/throttle.ts';
import type { Viewer } from '../accounts/users/viewer.ts';
import { NOTIFICATION_KINDS, type NotificationKind } from '../notifications/notification.ts';
import type { DeliveryQueue } from './delivery-queue.ts';
import type { AddedTarget, NotificationChannel } from './model/channel.ts';
import { MAIL_IS_OFF, MAX_CHANNELS, mailChannelOf, TESTS_PER_HOUR } from './model/channel.ts';
import type { Senders } from './senders/senders.ts';
import type { ChannelRepository } from './storage/channel.repository.ts';

interface Dependencies {
  readonly channels: ChannelRepository;
  readonly queue: DeliveryQueue;
  readonly logins: LoginService;
  readonly throttles: ThrottleRepository;
  readonly senders: Senders;
  readonly hasMail: boolean;
}

/** What users do with their own channels. */
export class ChannelService {
  readonly #deps: Dependencies;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  /** The mail channel comes first, and the others follow, oldest first. */
  async list(userId: string, tx?: Transaction): Promise<NotificationChannel[]> {
    const stored = await this.#deps.channels.list(userId, tx);
    const mail = stored.find(({ type }) => type === 'MAIL') ?? mailChannelOf(userId);
    return [this.#shown(mail), ...stored.filter((channel) => channel !== mail)];
  }

  add(viewer: Viewer, name: string, target: AddedTarget): Promise<NotificationChannel> {
    const { channels, logins, senders } = this.#deps;
    if (target.type === 'WEB_PUSH') senders.push.assertAllowed(target);
    else senders.ntfy.assertAllowed(target);
    const userId = viewer.user.id;
    return logins.whileValid(viewer, async (tx) => {
      await channels.claim(tx, userId, target);
      const draft = { id: randomUUID(), userId, name, kinds: NOTIFICATION_KINDS };
      const channel = await channels.upsert(tx, draft, target, target.type === 'WEB_PUSH' ? viewer.loginId : null);
      if ((await this.list(userId, tx)).length > MAX_CHANNELS) {
        throw new DomainError('LIMIT_EXCEEDED', `A user may have ${MAX_CHANNELS} channels at most. Delete one.`);
      }
      return channel;
    });
  }

  setKinds(viewer: Viewer, id: string, wanted: readonly NotificationKind[]): Promise<NotificationChannel> {
    const kinds = NOTIFICATION_KINDS.filter((kind) => wanted.includes(kind));
    return this.#change(viewer, id, async (tx, channel) => {
      await this.#deps.channels.setKinds(tx, id, kinds);
      return { ...channel, kinds };
    });
  }

  delete(viewer: Viewer, id: string): Promise<NotificationChannel> {
    return this.#change(viewer, id, async (tx, channel) => {
      if (channel.type === 'MAIL') {
        throw new DomainError('FORBIDDEN', 'The mail channel cannot be deleted. To stop it, give it no kinds.');
      }
      await this.#deps.channels.delete(tx, id);
      return channel;
    });
  }

  async test(viewer: Viewer, id: string): Promise<void> {
    const { throttles, queue } = this.#deps;
    withId(await this.list(viewer.user.id), id);
    const waitMs = await throttles.count(throttle(TESTS_PER_HOUR, 60, 'channel tests of', viewer.user.id));
    if (waitMs > 0) throw rateLimited(`The limit is ${TESTS_PER_HOUR} tests an hour.`, waitMs);
    await this.#change(viewer, id, (tx, channel) => queue.addTest(tx, channel));
  }

  #change<T>(
    viewer: Viewer,
    id: string,
    work: (tx: Transaction, channel: NotificationChannel) => Promise<T>,
  ): Promise<T> {
    const { channels, logins } = this.#deps;
    return logins.whileValid(viewer, async (tx) => {
      await channels.storeMailChannels(tx, [viewer.user.id]);
      return work(tx, this.#shown(withId(await channels.lockAll(tx, [viewer.user.id]), id)));
    });
  }

  /** Says that mail is off for as long as it is, and no longer. */
  #shown(channel: NotificationChannel): NotificationChannel {
    if (channel.type === 'MAIL' && !this.#deps.hasMail) return { ...channel, lastError: MAIL_IS_OFF };
    return channel.lastError === MAIL_IS_OFF ? { ...channel, lastError: null } : channel;
  }
}

function withId(channels: readonly NotificationChannel[], id: string): NotificationChannel {
  const channel = channels.find((candidate) => candidate.id === id);
  if (!channel) throw new DomainError('NOT_FOUND', `There is no channel ${id}.`);
  return channel;
}
