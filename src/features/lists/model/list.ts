import { randomUUID } from 'node:crypto';
import { DomainError } from '../../../core/errors.ts';
import { compareNames } from '../../../core/text/text.ts';
import type { Instant } from '../../../core/values.ts';
import { nextVersion } from '../../../core/versions.ts';
import type { ListRole } from './access.ts';
import type { Placement } from './list-order.ts';
import { FIRST_POSITION } from './list-order.ts';

export const MAX_LISTS = 500;

/** A list, with the role and the placement of the user for whom it was read. */
export interface TodoList extends Placement {
  readonly id: string;
  readonly ownerId: string;
  readonly role: ListRole;
  readonly name: string;
  readonly color: string | null;
  readonly version: number;
  readonly createdAt: Instant;
  readonly updatedAt: Instant;
  /** When the list was last restored after a deletion. */
  readonly restoredAt: Instant | null;
  /** The sections are read apart, and only on request. Their number tells beforehand what that will cost. */
  readonly sectionCount: number;
}

export interface ListDraft {
  readonly id?: string | null;
  readonly name: string;
  readonly color?: string | null;
}

/** A field that is left out keeps its value. */
export type ListPatch = Partial<Pick<TodoList, 'name' | 'color'>>;

export function newList(ownerId: string, { id, name, color }: ListDraft, now: Instant): TodoList {
  return {
    id: id ?? randomUUID(),
    ownerId,
    role: 'OWNER',
    name,
    color: color ?? null,
    version: 1,
    createdAt: now,
    updatedAt: now,
    restoredAt: null,
    sectionCount: 0,
    position: FIRST_POSITION,
    archived: false,
  };
}

/** Returns `list` itself if the patch changes nothing. */
export function patchedList(
  list: TodoList,
  { name = list.name, color = list.color }: ListPatch,
  now: Instant,
): TodoList {
  return name === list.name && color === list.color ? list : { ...nextVersion(list, now), name, color };
}

export function byName(one: TodoList, other: TodoList): number {
  return compareNames(one.name, other.name) || compareNames(one.createdAt + one.id, other.createdAt + other.id);
}

/** `lists` are all the lists that the user can see. */
export function assertRoomForList(lists: readonly TodoList[]): void {
  if (lists.length < MAX_LISTS) return;
  throw new DomainError('LIMIT_EXCEEDED', `A user may have ${MAX_LISTS} lists at most, shared ones included.`);
}
