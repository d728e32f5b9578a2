import type { Instant } from '../../../core/values.ts';
import type { Channel } from '../../accounts/users/actor.ts';
import type { Audience } from './audience.ts';

export const EVENT_KINDS = [
  'TODO_CREATED',
  'TODO_UPDATED',
  'TODO_COMPLETED',
  'TODO_REOPENED',
  'TODO_MOVED',
  'TODO_TRASHED',
  'TODO_RESTORED',
  'TODOS_IMPORTED',
  'TAG_CHANGED',
  'COMMENT_ADDED',
  'COMMENT_UPDATED',
  'COMMENT_DELETED',
  'ATTACHMENT_ADDED',
  'ATTACHMENT_DELETED',
  'LIST_CREATED',
  'LIST_UPDATED',
  'LIST_DELETED',
  'LIST_RESTORED',
  'MEMBER_JOINED',
  'MEMBER_LEFT',
  'MEMBER_ROLE_CHANGED',
] as const;

export type EventKind = (typeof EVENT_KINDS)[number];

/** A field's old and new value, with the name and the spelling that the API uses. */
export interface FieldChange {
  readonly field: string;
  readonly from: string | null;
  readonly to: string | null;
}

/** A stored record of something that a user did. */
export interface Event {
  /** From a sequence. Within one list or inbox, a later event has a higher id. */
  readonly id: number;
  /** Where it happened: the id of a list or, for an inbox, of its owner. */
  readonly placeId: string;
  readonly kind: EventKind;
  readonly at: Instant;
  readonly actorId: string;
  readonly via: Channel;
  readonly todoId: string | null;
  /** The member who joined, left or got a new role, or the todo's new assignee. */
  readonly memberId: string | null;
  /** The title of the todo, or the name of the list, member or tag, at that time. */
  readonly title: string;
  readonly changes: readonly FieldChange[];
  /** How many todos an import, a change of a tag, or the deletion or restoring of a list affected. */
  readonly count: number | null;
}

/** An event as its listeners get it, while the transaction that made it is still open. */
export interface NewEvent extends Event {
  /** Who can see its place. For a member who left, or a list that was deleted, it is who could before. */
  readonly audience: Audience;
}

export type EventDraft = Omit<NewEvent, 'id'>;
