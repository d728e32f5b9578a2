import type { Instant } from '../../core/values.ts';
import type { Todo } from '../todos/todo.ts';

/** With a todo's id, the key of its job. */
export const JOB_KEY_PREFIX = 'reminder:';

/** When the owner is to be reminded. A todo that is completed, or in the trash, reminds nobody. */
export function reminderTime({ remindAt, status, deletedAt }: Todo): Instant | null {
  return status === 'COMPLETED' || deletedAt !== null ? null : remindAt;
}

export function movesReminder(before: Todo | undefined, after: Todo): boolean {
  return (before ? reminderTime(before) : null) !== reminderTime(after);
}
