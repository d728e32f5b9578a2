import type { Viewer } from '../../accounts/users/viewer.ts';
import type { ListRole } from '../../lists/model/access.ts';
import type { TodoFilter } from '../../todos/model/todo.ts';

export const INBOX = 'inbox';

/** A list, or the inbox, as one user's clients see it. */
export interface Collection {
  /** The last segment of the collection's path. */
  readonly name: string;
  readonly listId: string | null;
  readonly ownerId: string;
  readonly role: ListRole;
  readonly title: string;
  readonly color: string | null;
  /** The number that an app has set or, if none has, one that follows the list's position. */
  readonly order: number;
  /** Part of each sync token. It changes when the user rejoins or the list is restored, so older tokens are refused. */
  readonly stamp: string;
}

/** A field that is left out keeps its current value. */
export type CollectionPatch = Partial<Pick<Collection, 'title' | 'color'> & { readonly order: number | null }>;

export function mayWrite({ access }: Viewer, collection?: Collection): boolean {
  return access !== 'READ' && collection?.role !== 'VIEWER';
}

/** Only its owner may rename a list, since all members see the name. Each user has their own colour and order. */
export function mayRename(viewer: Viewer, { listId, role }: Collection): boolean {
  return mayWrite(viewer) && listId !== null && role === 'OWNER';
}

export function filterFor({ listId }: Collection): TodoFilter {
  return listId ? { listId } : { inbox: true };
}

/** The prefix makes each sync token a URI, as WebDAV requires. */
export function tokenPrefixOf({ stamp }: Collection): string {
  return `urn:todoql:sync:${stamp}:`;
}

export interface Choices {
  readonly userId: string;
  readonly name: string;
  readonly listId: string | null;
  readonly color: string | null;
  readonly sortOrder: number | null;
}
