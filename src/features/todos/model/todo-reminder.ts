import { instantOf, toInstant } from '../../../core/calendar.ts';
import type { Instant } from '../../../core/values.ts';
import type { Todo } from './todo.ts';

/** On a day with no due time, `remindBefore` counts back from 09:00. */
export const ALL_DAY_TIME = { clock: '09:00:00', minutes: 9 * 60 } as const;

/** If `remindBefore` is set, the reminder is relative, and `remindAt` is derived from it. */
export type Reminder = Pick<Todo, 'remindAt' | 'remindBefore'>;

/**
 * Returns a todo's reminder after a patch. A relative reminder keeps its old `remindAt` here, because deriving the new
 * one needs the recipient's time zone. `deriveReminders` does that when the todo is written.
 */
export function reminderOf(todo: Reminder, patch: Partial<Reminder>, hasDueDate: boolean): Reminder {
  const { remindAt, remindBefore } = patch;
  if (remindBefore != null) return { remindBefore, remindAt: todo.remindAt };
  if (todo.remindBefore === null)
    return { remindBefore: null, remindAt: remindAt === undefined ? todo.remindAt : remindAt };
  if (remindBefore === null) return { remindBefore, remindAt: remindAt ?? null };
  // A form that knows nothing of `remindBefore` sends the derived time back. That must not end the relative reminder.
  if (remindAt !== undefined && remindAt !== todo.remindAt) return { remindBefore: null, remindAt };
  return hasDueDate
    ? { remindBefore: todo.remindBefore, remindAt: todo.remindAt }
    : { remindBefore: null, remindAt: null };
}

// `deletedAt` is here because deleting a list clears the assignees of its todos without deriving their reminders.
const DERIVED_FROM = ['remindBefore', 'dueDate', 'dueTime', 'timeZone', 'assigneeId', 'deletedAt'] as const;

/** True if this write must derive the todo's `remindAt` again. */
export function needsDeriving(before: Todo | undefined, after: Todo): boolean {
  if (after.remindBefore === null || after.deletedAt !== null) return false;
  return !before || DERIVED_FROM.some((field) => before[field] !== after[field]);
}

/**
 * Returns the time of a relative reminder, or null outside the years 1 to 9999. A day or a floating time is read in
 * `recipientZone`.
 */
export function derivedRemindAt(todo: Todo, recipientZone: string): Instant | null {
  const { dueDate, dueTime, timeZone, remindBefore } = todo;
  const due = dueDate && instantOf(dueDate, dueTime ?? ALL_DAY_TIME.clock, timeZone ?? recipientZone);
  return due && remindBefore !== null ? toInstant(Date.parse(due) - remindBefore * 60_000) : null;
}

/** True if a user chooses the reminder in this write. A reminder that only follows its todo's dates does not count. */
export function setsReminder(before: Todo | undefined, after: Todo, movesOn = false): boolean {
  if (movesOn) return false;
  if (after.remindBefore !== null) return after.remindBefore !== before?.remindBefore;
  return after.remindAt !== null && after.remindAt !== before?.remindAt;
}
