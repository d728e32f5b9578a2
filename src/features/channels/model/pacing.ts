import type { Instant } from '../../../core/values.ts';
import type { Bundle, Delivery } from './delivery.ts';

// Decides when the notifications of other members' doings go out by one channel, and which go out together.

/** The most messages that one member can cause on one channel, in any hour. */
export const MESSAGES_PER_HOUR = 30;
/** A burst of notifications has ended after this long without another. */
const QUIET_MS = 2 * 60_000;
/** Reminders are of use only on time, so only those that fall due together are a burst. */
const QUIET_REMINDERS_MS = 10_000;
/** A burst that goes on is summed up after this long. */
const LONGEST_WAIT_MS = 10 * 60_000;

/** A message of the last hour. */
export interface SentMessage {
  readonly actorId: string | null;
  /** Null for a summary of several topics. */
  readonly topic: string | null;
  /** When its latest notification was made. */
  readonly latestAt: Instant;
  /** An hour after it was sent. */
  readonly expiresAt: Instant;
}

export interface PlannedMessage {
  readonly bundle: Bundle;
  /** In milliseconds since 1970. It may have passed. */
  readonly dueAt: number;
}

/** Returns the messages that the waiting deliveries make. `waiting` is oldest first. Plan again after sending one. */
export function planMessages(
  waiting: readonly Delivery[],
  sent: readonly SentMessage[],
  now: number,
): PlannedMessage[] {
  return groupsOf(waiting, ({ actorId }) => actorId).flatMap((ofActor) => {
    const earlier = sent.filter(({ actorId }) => actorId === ofActor[0].actorId);
    const room = MESSAGES_PER_HOUR - earlier.length;
    if (room <= 0)
      return { bundle: ofActor, dueAt: Math.min(...earlier.map(({ expiresAt }) => Date.parse(expiresAt))) };
    const messages = groupsOf(ofActor, topicOf).map((bundle) => ({ bundle, dueAt: dueTimeOf(bundle, earlier) }));
    // If there is no room for all that are due, one summary tells of everything.
    return messages.filter(({ dueAt }) => dueAt <= now).length > room ? { bundle: ofActor, dueAt: now } : messages;
  });
}

/** Returns what `planMessages` must know of this message, once it is sent. */
export function recordOf(bundle: Bundle): Omit<SentMessage, 'expiresAt'> {
  const [first] = bundle;
  const topic = bundle.every((delivery) => topicOf(delivery) === topicOf(first)) ? topicOf(first) : null;
  return { actorId: first.actorId, topic, latestAt: (bundle.at(-1) ?? first).createdAt };
}

/** The first notification of a burst is due at once, and the later ones when the burst has ended. */
function dueTimeOf(bundle: Bundle, earlier: readonly SentMessage[]): number {
  const [first] = bundle;
  const [firstAt, latestAt] = [Date.parse(first.createdAt), Date.parse(recordOf(bundle).latestAt)];
  const quietMs = first.kind === 'REMINDER' ? QUIET_REMINDERS_MS : QUIET_MS;
  const followsAnother = earlier.some(
    (message) => message.topic === topicOf(first) && Date.parse(message.latestAt) > firstAt - quietMs,
  );
  return followsAnother ? Math.min(latestAt + quietMs, firstAt + LONGEST_WAIT_MS) : 0;
}

function topicOf({ kind, listId }: Delivery): string {
  return `${kind} ${listId}`;
}

function groupsOf(deliveries: readonly Delivery[], keyOf: (delivery: Delivery) => string | null): Bundle[] {
  const groups = new Map<string | null, [Delivery, ...Delivery[]]>();
  for (const delivery of deliveries) {
    const group = groups.get(keyOf(delivery));
    if (group) group.push(delivery);
    else groups.set(keyOf(delivery), [delivery]);
  }
  return [...groups.values()];
}
