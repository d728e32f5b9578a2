import type { Instant } from '../../core/values.ts';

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
  /** Whose doing it is. For a reminder, it is the other member who set or assigned it, and null for one's own. */
  readonly actorId: string | null;
  readonly todoId: string | null;
  readonly listId: string | null;
}

export interface Notification extends NotificationDraft {
  readonly id: string;
  readonly createdAt: Instant;
  readonly readAt: Instant | null;
}
