import { type Instant, now } from '../../core/values.ts';
import { oneLine } from '../../platform/mail/message.ts';
import type { Todo } from '../todos/model/todo.ts';

/** Followed by a todo's id, this is the key of its reminder's job. */
export const JOB_KEY_PREFIX = 'reminder:';

/** The most reminders of one user that one job turns into notifications. */
export const BATCH = 100;

/** Returns when to send the todo's reminder. Null if the todo has none, is completed or is in the trash. */
export function reminderTime({ remindAt, status, deletedAt }: Todo): Instant | null {
  return status === 'COMPLETED' || deletedAt !== null ? null : remindAt;
}

export function movesReminder(before: Todo | undefined, after: Todo): boolean {
  return (before ? reminderTime(before) : null) !== reminderTime(after);
}

/** True if the writer chooses when a reminder in a list goes out, or brings it into a list. */
export function timesReminder(before: Todo | undefined, after: Todo): boolean {
  return (
    after.remindAt !== null && after.listId !== null && (after.remindAt !== before?.remindAt || before.listId === null)
  );
}

/** True if the writer gives a reminder in a list to a new assignee. */
export function assignsReminder(before: Todo | undefined, after: Todo): boolean {
  const { remindAt, listId, assigneeId } = after;
  return remindAt !== null && listId !== null && assigneeId !== null && assigneeId !== before?.assigneeId;
}

/** True if the writer makes a reminder in a list go out at once, by reopening or restoring its todo. */
export function revivesReminder(before: Todo | undefined, after: Todo): boolean {
  const time = after.listId !== null && before && reminderTime(before) === null ? reminderTime(after) : null;
  return time !== null && time <= now();
}

export function reminderText(title: string): string {
  return `Reminder: ${oneLine(title)}`;
}

export interface DueReminder extends Pick<Todo, 'id' | 'title' | 'listId'> {
  /** The other member whose doing it is. Null for the recipient's own, and once that member is erased. */
  readonly actorId: string | null;
  readonly isOwn: boolean;
}
