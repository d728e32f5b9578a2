import type { Instant } from '../../../core/values.ts';
import type { NotificationKind } from '../../notifications/notification.ts';
import type { Todo } from '../../todos/model/todo.ts';
import type { ChannelKey, Target } from './channel.ts';

export type DeliveryKind = NotificationKind | 'TEST';

/** A notification that waits to go out by one channel. */
export interface Delivery {
  readonly id: string;
  readonly kind: DeliveryKind;
  readonly actorId: string | null;
  readonly todoId: string | null;
  readonly listId: string | null;
  /** Null for a reminder, and for a delivery that only counts notifications beyond `KEPT_PER_TOPIC`. */
  readonly text: string | null;
  /** The present title of its todo. */
  readonly title: string | null;
  readonly count: number;
  readonly createdAt: Instant;
  readonly attempts: number;
}

/** The deliveries that one message stands for, oldest first. */
export type Bundle = readonly [Delivery, ...Delivery[]];

export type RemindedTodo = Pick<Todo, 'id' | 'title' | 'description' | 'dueDate'>;

/** A channel with what sending needs to know of it and of its user. */
export interface Destination extends ChannelKey {
  readonly target: Target;
  readonly failures: number;
  readonly email: string;
  readonly emailConfirmed: boolean;
  /** The database's time, which all servers share. */
  readonly now: Instant;
}

/** Of the waiting notifications of one kind, from one member, in one list, the others are only counted. */
export const KEPT_PER_TOPIC = { reminders: 500, others: 20 } as const;

/** Followed by a channel's id, these are the keys of its two jobs: one for what is new, and one for what must wait. */
export const NOW_KEY_PREFIX = 'delivery:';
export const LATER_KEY_PREFIX = 'delivery_later:';

/** All mail goes to one server, so its jobs share the slots of one user. That leaves the rest free if the server hangs. */
export const MAIL_SLOTS = 'mail';

/** How long a delivery is retried. For mail, this ends just before the job queue's last attempt. */
export const RETRY_HOURS = { MAIL: 88, WEB_PUSH: 24, NTFY: 24 } as const;

/** The wait after a push or ntfy channel has failed this many times in a row. It grows from 3 s to half an hour. */
export function backOffMs(failures: number): number {
  return Math.min(3 ** failures, 1800) * 1000;
}

/** False for a test and for a reminder of the user's own, each of which goes out at once and by itself. */
export function isPaced({ kind, actorId }: Pick<Delivery, 'kind' | 'actorId'>): boolean {
  return kind !== 'TEST' && (kind !== 'REMINDER' || actorId !== null);
}
