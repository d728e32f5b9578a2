import type { Todo } from './plan.ts';

/** The fields that the user changed, and no others, so that edits of different fields on two devices both hold. */
export interface Patch
  extends Partial<
    Pick<
      Todo,
      | 'title'
      | 'description'
      | 'priority'
      | 'dueDate'
      | 'dueTime'
      | 'timeZone'
      | 'recurrence'
      | 'remindAt'
      | 'remindBefore'
      | 'assigneeId'
    >
  > {
  /** Completing is an edit of its own, since it records when the todo was ticked. */
  readonly status?: 'PENDING' | 'IN_PROGRESS';
  readonly addTags?: readonly string[];
  readonly removeTags?: readonly string[];
}

/** Applies a patch as the server does: clearing a field also clears the fields that need it. */
export function patched(todo: Todo, { addTags = [], removeTags = [], ...fields }: Patch): Todo {
  const next = { ...todo, ...fields };
  const dueTime = next.dueDate && next.dueTime;
  const setsOwnReminder = fields.remindAt !== undefined && !Number.isInteger(fields.remindBefore);
  const remindBefore = next.dueDate && !setsOwnReminder ? next.remindBefore : null;
  const losesReminder = todo.remindBefore !== null && remindBefore === null && !setsOwnReminder;
  return {
    ...next,
    tags: [...new Set([...todo.tags, ...addTags])].filter((tag) => !removeTags.includes(tag)),
    dueTime,
    timeZone: dueTime && next.timeZone,
    recurrence: next.dueDate ? next.recurrence : null,
    remindBefore,
    remindAt: losesReminder ? null : next.remindAt,
    completedAt: fields.status ? null : todo.completedAt,
    completedBy: fields.status ? null : todo.completedBy,
  };
}
