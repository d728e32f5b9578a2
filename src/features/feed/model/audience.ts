export const GUEST_ROLES = ['EDITOR', 'VIEWER'] as const;

export type GuestRole = (typeof GUEST_ROLES)[number];

/** The users who can see a list, or an inbox. */
export interface Audience {
  /** Null for the owner's inbox. */
  readonly listId: string | null;
  readonly ownerId: string;
  readonly guests: ReadonlyMap<string, GuestRole>;
}

export interface ListAudience extends Audience {
  readonly listId: string;
}

export function unshared<Id extends string | null>(listId: Id, ownerId: string): Audience & { listId: Id } {
  return { listId, ownerId, guests: new Map() };
}

export function inboxOf(ownerId: string): Audience {
  return unshared(null, ownerId);
}

export function guestsOf({ guests }: Audience): string[] {
  return [...guests.keys()];
}

export function everyoneIn(audience: Audience): string[] {
  return [audience.ownerId, ...guestsOf(audience)];
}
