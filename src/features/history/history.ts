import type { Event, EventKind, FieldChange } from '../feed/model/event.ts';

export const MAX_EVENTS_PER_TODO = 200;
export const MAX_EVENTS_PER_OWNER = 1_000_000;
/** How many deleted lists keep their history, for one owner. */
export const MAX_FORMER_LISTS = 500;
/** Replaces a member's name in events when the account is erased. */
export const ERASED_MEMBER = 'A deleted account';

export interface EventFilter {
  readonly listId?: string | null;
  readonly todoId?: string | null;
  readonly actorId?: string | null;
  readonly kinds?: readonly EventKind[] | null;
}

/** An event as one user may see it. */
export interface ShownEvent extends Event {
  readonly listId: string | null;
}

/** Hides the other list of a move, unless it is one of the reader's `listIds`. */
export function shownTo(userId: string, listIds: ReadonlySet<string>, event: Event): ShownEvent {
  const known = (id: string | null): string | null => (id && (id === event.placeId || listIds.has(id)) ? id : null);
  const changes = event.changes.map((change) =>
    isOfList(change) ? { ...change, from: known(change.from), to: known(change.to) } : change,
  );
  return { ...event, changes, listId: event.placeId === userId ? null : event.placeId };
}

export function isOfList({ field }: FieldChange): boolean {
  return field === 'listId';
}
