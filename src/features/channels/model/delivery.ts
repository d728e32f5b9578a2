import { groupBy } from '../../../core/pacing/batches.ts';
import type { Instant } from '../../../core/values.ts';
import type { NotificationDraft, NotificationKind } from '../../notifications/notification.ts';
import type { Todo } from '../../todos/model/todo.ts';
import type { ChannelKey, Target } from './channel.ts';

export type DeliveryKind = NotificationKind | 'TEST';

/** A notification that waits to go out by one channel. */
export interface Delivery {
  readonly id: string;
  readonly kind: DeliveryKind;
  /** False for a test and for a reminder of the user's own, each of which goes out at once and by itself. */
  readonly paced: boolean;
  readonly actorId: string | null;
  /** Null once the actor's account has been erased. */
  readonly actorName: string | null;
  readonly todoId: string | null;
  readonly listId: string | null;
  /** Its notification's `anonymousText`. Null for a reminder, and for a delivery that only counts notifications. */
  readonly text: string | null;
  /** The present title of its todo. */
  readonly title: string | null;
  readonly count: number;
  readonly createdAt: Instant;
  readonly attempts: number;
}

/** A delivery to store for each of its user's channels. */
export interface NewDelivery
  extends Pick<Delivery, 'kind' | 'paced' | 'actorId' | 'todoId' | 'listId' | 'text' | 'count'> {
  readonly userId: string;
}

export interface DeliveryJob {
  readonly channelId: string;
  readonly userId: string;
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

/** Of a user's own reminders that wait on one channel, the others are only counted. */
export const KEPT_OWN_REMINDERS = 10_000;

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

/** Applies `KEPT_PER_TOPIC` at once, so that a bulk edit does not store hundreds of rows for each channel. */
export function deliveriesOf(notifications: readonly NotificationDraft[]): NewDelivery[] {
  const deliveries = notifications.map(({ userId, kind, isOwn, actorId, todoId, listId, anonymousText }) => {
    return { userId, kind, paced: !isOwn, actorId, todoId, listId, text: anonymousText ?? null, count: 1 };
  });
  const topics = groupBy(deliveries, ({ userId, actorId, kind, listId }) => `${userId} ${actorId} ${kind} ${listId}`);
  return [...topics.values()].flatMap((topic): NewDelivery[] => {
    const [first, ...rest] = topic.slice(KEPT_PER_TOPIC.others);
    if (!first || rest.length === 0 || first.kind === 'REMINDER') return topic;
    return [...topic.slice(0, KEPT_PER_TOPIC.others), { ...first, todoId: null, text: null, count: rest.length + 1 }];
  });
}
