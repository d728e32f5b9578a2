import type { Instant } from '../../../core/values.ts';
import type { OutboundResult } from '../../../platform/outbound/exchange.ts';
import type { Event } from '../../feed/model/event.ts';

/** A webhook with this many deliveries waiting is turned off. */
export const MAX_WAITING = 10_000;
/** How many finished deliveries are kept, and how many `deliveries` shows. */
export const KEPT_DELIVERIES = 50;
export const DELIVERY_DAYS = 30;

const [MINUTE, HOUR] = [60, 3600];
/** The seconds between ten attempts, which span three days. */
const RETRY_SECONDS = [5, MINUTE, 10 * MINUTE, HOUR, 3 * HOUR, 8 * HOUR, 12 * HOUR, 24 * HOUR, 24 * HOUR];

export interface WebhookJob {
  readonly webhookId: string;
  readonly userId: string;
}

/** What its user sees of one call to a webhook. */
export interface WebhookDelivery {
  /** It is also the `webhook-id` header. */
  readonly id: string;
  readonly type: string;
  readonly createdAt: Instant;
  readonly attempts: number;
  readonly deliveredAt: Instant | null;
  readonly nextAttemptAt: Instant | null;
  readonly status: number | null;
  readonly error: string | null;
}

export interface DueDelivery extends Pick<WebhookDelivery, 'id' | 'type' | 'createdAt'> {
  /** A copy, since a stored event is erased with its todo. Null for a ping. */
  readonly event: Event | null;
  /** How many attempts of the schedule have failed. */
  readonly failures: number;
  /** False for an attempt that the user asked for, which is not repeated if it fails. */
  readonly isScheduled: boolean;
}

export interface Attempt {
  readonly status: number | null;
  /** Null if the receiver took the delivery. */
  readonly error: string | null;
}

export const GONE = 410;

export function typeOf({ kind }: Event): string {
  return kind.toLowerCase().replace('_', '.');
}

export function attemptOf(result: OutboundResult): Attempt {
  if ('error' in result) return { status: null, error: result.error };
  const { status } = result;
  if (status >= 200 && status < 300) return { status, error: null };
  const advice = status >= 300 && status < 400 ? ' Redirects are not followed: use the final address.' : '';
  return { status, error: `The receiver answered ${status}.${advice}` };
}

/** Returns the seconds to wait after this many earlier failures and one more, or undefined if no attempt is left. */
export function retryAfter(failures: number): number | undefined {
  return RETRY_SECONDS[failures];
}
