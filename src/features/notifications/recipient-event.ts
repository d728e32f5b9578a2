import { isolated } from '../../core/text/text-direction.ts';
import { oneLine } from '../../platform/mail/message.ts';
import type { Event, NewEvent } from '../feed/model/event.ts';
import { type NotificationDraft, type NotificationKind, SOMEONE, withActorName } from './notification.ts';

const ACTIONS = {
  ASSIGNED: { kind: 'ASSIGNED', words: (title) => `assigned “${title}” to you` },
  COMMENTED: { kind: 'COMMENTED', words: (title) => `commented on “${title}”` },
  COMPLETED: { kind: 'COMPLETED', words: (title) => `completed “${title}”` },
  JOINED: { kind: 'MEMBER_JOINED', words: (title) => `joined the list “${title}”` },
  REMOVED: { kind: 'LIST_LOST', words: (title) => `removed you from the list “${title}”` },
  DELETED: { kind: 'LIST_LOST', words: (title) => `deleted the list “${title}”` },
} satisfies Record<string, { kind: NotificationKind; words: (title: string) => string }>;

/** What one user is to be told of one event, before it is put into words. */
export interface RecipientEvent extends Pick<Event, 'at' | 'todoId'> {
  readonly eventId: number;
  readonly userId: string;
  readonly action: keyof typeof ACTIONS;
  /** The title of the todo, or the name of the list. */
  readonly title: string;
  readonly listId: string | null;
}

/** Whether an event may be told to someone who stays in its list. The job finds out to whom. */
export function mayTellMembers({ kind, actorId, memberId, todoId, audience }: NewEvent): boolean {
  if (audience.guests.size === 0) return false;
  const assignsAnother = todoId !== null && memberId !== null && memberId !== actorId;
  return assignsAnother || kind === 'TODO_COMPLETED' || kind === 'COMMENT_ADDED' || kind === 'MEMBER_JOINED';
}

/** Returns the users from whom an event takes their list, apart from its actor. */
export function losersOf({ kind, actorId, memberId, audience }: NewEvent): string[] {
  if (kind === 'LIST_DELETED') return [...audience.guests.keys()];
  return kind === 'MEMBER_LEFT' && memberId !== null && memberId !== actorId ? [memberId] : [];
}

/** `actorName` is undefined if the actor's account has been erased. */
export function draftOf(event: RecipientEvent, actorId: string, actorName: string | undefined): NotificationDraft {
  const { eventId, at, userId, todoId, listId } = event;
  const { kind, words } = ACTIONS[event.action];
  const anonymousText = oneLine(`${SOMEONE} ${words(isolated(event.title))}.`);
  const text = withActorName(anonymousText, actorName ?? null);
  // The time is in the key, since the id of an erased event may be used again after a restore.
  return { userId, key: `${kind} ${eventId} ${at}`, kind, text, anonymousText, isOwn: false, actorId, todoId, listId };
}
