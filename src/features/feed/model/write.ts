import { now } from '../../../core/values.ts';
import type { Actor } from '../../accounts/users/actor.ts';
import type { Audience } from './audience.ts';
import { everyoneIn, guestsOf } from './audience.ts';
import type { Event, EventDraft } from './event.ts';
import type { ItemKind } from './item-kinds.ts';

/** What a write did. `FeedService.record` derives each user's change feed from it, and stores its events. */
export interface Write {
  readonly items?: readonly WrittenItems[];
  readonly events?: readonly EventDraft[];
}

/** Some items of one kind, with the users who could see them before the write, and those who can after it. */
export interface WrittenItems {
  readonly kind: ItemKind;
  readonly ids: readonly string[];
  /** Absent for new items. */
  readonly from?: Audience;
  /** Absent for erased items. */
  readonly to?: Audience;
  /** True if the items are in the trash after the write. */
  readonly trashed?: boolean;
  /** True if only the audience changed. A guest who stays is then told nothing. */
  readonly unchanged?: boolean;
}

/** Whose feeds get which entry for some written items. The owner's feed is read from the items' own rows. */
export function recipientsOf({ from, to, trashed, unchanged }: WrittenItems): {
  readonly changed: string[];
  readonly gone: string[];
  /** A guest who has become the owner, and no longer needs a guest's entry. */
  readonly newOwner: string[];
} {
  const staying = to ? everyoneIn(to) : [];
  const leaving = from ? everyoneIn(from).filter((userId) => !staying.includes(userId)) : [];
  const guests = to ? guestsOf(to).filter((userId) => !unchanged || !from?.guests.has(userId)) : [];
  return {
    changed: trashed ? [] : guests,
    // Guests get a tombstone as soon as a todo is trashed. A guest who later leaves needs none for the list's trash.
    gone: trashed ? [...leaving, ...guests] : leaving,
    newOwner: to && from?.guests.has(to.ownerId) ? [to.ownerId] : [],
  };
}

/** The part of an event that says what happened. */
export type Happening = Pick<Event, 'kind' | 'title'> &
  Partial<Pick<Event, 'todoId' | 'memberId' | 'changes' | 'count'>>;

export function eventOf({ userId, via }: Actor, audience: Audience, happening: Happening, at = now()): EventDraft {
  const { kind, title, todoId = null, memberId = null, changes = [], count = null } = happening;
  const placeId = audience.listId ?? audience.ownerId;
  return { placeId, kind, at, actorId: userId, via, todoId, memberId, title, changes, count, audience };
}
