import type { Instant } from '../../../core/values.ts';
import type { EventKind, NewEvent } from '../../feed/model/event.ts';

export const MAX_WEBHOOKS = 10;
/** The limit for pings and redeliveries together. */
export const REQUESTS_PER_HOUR = 60;

export interface Webhook {
  readonly id: string;
  readonly userId: string;
  readonly url: string;
  /** Empty means all. */
  readonly kinds: readonly EventKind[];
  readonly listId: string | null;
  readonly enabled: boolean;
  readonly secret: string;
  readonly lastSuccessAt: Instant | null;
}

export interface WebhookDraft {
  readonly url: string;
  readonly kinds?: readonly EventKind[] | null;
  readonly listId?: string | null;
}

/** A field that is left out, or is null, keeps its value. */
export type WebhookPatch = { readonly [Field in 'url' | 'kinds' | 'enabled']?: Webhook[Field] | null };

export function wants({ kinds, listId }: Webhook, { kind, placeId }: NewEvent): boolean {
  return (kinds.length === 0 || kinds.includes(kind)) && (listId === null || listId === placeId);
}
