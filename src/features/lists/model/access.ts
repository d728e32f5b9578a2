import { DomainError } from '../../../core/errors.ts';
import type { Audience, GuestRole } from '../../feed/model/audience.ts';

// Roles and permissions. access.sql.ts has the same rules for reading, as SQL.

export type ListRole = 'OWNER' | GuestRole;

export function roleIn({ ownerId, guests }: Audience, userId: string): ListRole | undefined {
  return userId === ownerId ? 'OWNER' : guests.get(userId);
}

export function allows(role: ListRole | undefined, needed: ListRole): boolean {
  const ranks = [undefined, 'VIEWER', 'EDITOR', 'OWNER'];
  return ranks.indexOf(role) >= ranks.indexOf(needed);
}

/** What an error is about: an id and, in a bulk mutation, its index. */
interface Subject {
  readonly id: string;
  readonly index?: number;
}

/** Throws FORBIDDEN if the role is too low. Use it only if the user can see the subject. */
export function assertRole(role: ListRole | undefined, needed: ListRole, subject: Subject): void {
  if (allows(role, needed)) return;
  const who = needed === 'OWNER' ? 'the owner' : 'the owner or an editor';
  throw new DomainError('FORBIDDEN', `Only ${who} of the list may do this.`, subject);
}

export function noSuchList(id: string, index?: number): DomainError {
  return new DomainError('NOT_FOUND', `There is no list ${id}.`, { id, index });
}

/**
 * Returns the audience if the user has the role `needed`, or a higher one. A lower role gives FORBIDDEN. A non-member
 * gets NOT_FOUND, as if the list did not exist.
 */
export function admitted<Found extends Audience>(
  audience: Found | undefined,
  userId: string,
  needed: ListRole,
  subject: Subject,
): Found {
  const role = audience && roleIn(audience, userId);
  if (!audience || !role) throw noSuchList(subject.id, subject.index);
  assertRole(role, needed, subject);
  return audience;
}
