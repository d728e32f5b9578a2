import { isolated } from '../../core/text/text-direction.ts';
import type { Instant } from '../../core/values.ts';
import { oneLine } from '../../platform/mail/message.ts';

/** How many notifications a user keeps. */
export const MAX_NOTIFICATIONS = 500;

export const NOTIFICATION_KINDS = [
  'REMINDER',
  'ASSIGNED',
  'COMMENTED',
  'COMPLETED',
  'MEMBER_JOINED',
  'LIST_LOST',
] as const;

export type NotificationKind = (typeof NOTIFICATION_KINDS)[number];

export interface NotificationDraft {
  readonly userId: string;
  /** Names what the notification is about. A user gets one notification for each key, even if a job runs twice. */
  readonly key: string;
  readonly kind: NotificationKind;
  /** One plain sentence. */
  readonly text: string;
  /** If `text` names the actor, this replaces it when the actor's account is erased. */
  readonly anonymousText?: string;
  /** True for a reminder that is the user's own doing. One that an erased member caused has no actor either. */
  readonly isOwn: boolean;
  /** Whose doing it is. For a reminder, it is the other member who caused it, and null for one's own. */
  readonly actorId: string | null;
  readonly todoId: string | null;
  /** The list in which it happened. Null for an inbox, and for LIST_LOST, which outlasts its list. */
  readonly listId: string | null;
}

export interface Notification extends Omit<NotificationDraft, 'anonymousText' | 'isOwn'> {
  readonly id: string;
  /** Orders a user's notifications. One that commits later has a higher rank. */
  readonly rank: number;
  readonly createdAt: Instant;
  readonly readAt: Instant | null;
}

/** Every `anonymousText` begins with this. */
export const SOMEONE = 'Someone';

/** Puts the actor's name into an `anonymousText`. The name is null if the account has been erased. */
export function withActorName(anonymousText: string, name: string | null): string {
  return oneLine(isolated(name ?? SOMEONE) + anonymousText.slice(SOMEONE.length));
}
