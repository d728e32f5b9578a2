import { createHash } from 'node:crypto';
import { digest } from '../../../core/secrets/digest.ts';
import type { Instant } from '../../../core/values.ts';
import { UNCONFIRMED_PER_DAY } from '../../accounts/codes/mail-limits.ts';
import type { NotificationKind } from '../../notifications/notification.ts';
import type { NtfyTarget, PushTarget } from '../senders/sender.ts';

export const CHANNEL_TYPES = ['MAIL', 'WEB_PUSH', 'NTFY'] as const;

export type ChannelType = (typeof CHANNEL_TYPES)[number];

/** The limit for one user. The mail channel counts. */
export const MAX_CHANNELS = 20;
export const TESTS_PER_HOUR = 10;

/** A channel as its user may see it, with no address and no secret. */
export interface NotificationChannel {
  readonly id: string;
  readonly userId: string;
  readonly type: ChannelType;
  readonly name: string;
  readonly kinds: readonly NotificationKind[];
  readonly lastSentAt: Instant | null;
  readonly lastError: string | null;
  readonly lastTriedAt: Instant | null;
}

export type ChannelKey = Pick<NotificationChannel, 'id' | 'userId' | 'type'>;

/** Where a channel's messages go. Mail goes to the address that the user has at that time. */
export type Target =
  { readonly type: 'MAIL' } | ({ readonly type: 'WEB_PUSH' } & PushTarget) | ({ readonly type: 'NTFY' } & NtfyTarget);

export type AddedTarget = Exclude<Target, { type: 'MAIL' }>;

export const MAIL_IS_OFF = 'This server sends no mail.';
export const MAIL_IS_HELD = `An unconfirmed address gets ${UNCONFIRMED_PER_DAY.notification} mails a day at most. Confirm yours to get the rest.`;

/**
 * Returns the mail channel that every user begins with. It is stored only when it is first needed, so its id is derived
 * from the user's.
 */
export function mailChannelOf(userId: string): NotificationChannel {
  const hash = createHash('sha256').update(`mail channel ${userId}`).digest('hex');
  return {
    id: hash.replace(/^(.{8})(.{4})(.{3})(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5'),
    userId,
    type: 'MAIL',
    name: 'Mail',
    kinds: ['REMINDER'],
    lastSentAt: null,
    lastError: null,
    lastTriedAt: null,
  };
}

/** Two channels with the same identity are one. A browser serves one account, while several may share a topic. */
export function identityOf(userId: string, target: AddedTarget): string {
  return digest(target.type === 'WEB_PUSH' ? `push ${target.endpoint}` : `ntfy ${userId} ${target.url}`);
}
