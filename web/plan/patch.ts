import type { Todo } from './plan.ts';

/** What a user chooses of a recurrence. The server derives the rest. */
export type Repeat = Pick<NonNullable<Todo['recurrence']>, 'rule' | 'from'>;

/** The fields that the user changed, and no others, so that edits of different fields on two devices both hold. */
export interface Patch
  extends Partial<
    Pick<
      Todo,
      | 'title'
      | 'description'
      | 'priority'
      | 'startDate'
      | 'dueDate'
      | 'dueTime'
      | 'timeZone'
      | 'remindAt'
      | 'remindBefore'
      | 'assigneeId'
    >
  > {
  /** Completing is an edit of its own, since it records when the todo was ticked. */
  readonly status?: 'PENDING' | 'IN_PROGRESS';
  readonly recurrence?: Repeat | null;
  readonly addTags?: readonly string[];
  readonly removeTags?: readonly string[];
}

/** Applies a patch as the server does: clearing a field also clears the fields that need it. */
export function patched(todo: Todo, { addTags = [], removeTags = [], recurrence, ...fields }: Patch): Todo {
  const next = { ...todo, ...fields };
  const dueTime = next.dueDate && next.dueTime;
  const setsOwnReminder = fields.remindAt !== undefined && !Number.isInteger(fields.remindBefore);
  const remindBefore = next.dueDate && !setsOwnReminder ? next.remindBefore : null;
  const losesReminder = todo.remindBefore !== null && remindBefore === null && !setsOwnReminder;
  return {
    ...next,
    tags: [...new Set([...todo.tags, ...addTags])].filter((tag) => !removeTags.includes(tag)),
    startDate: startBy(next.startDate, next.dueDate),
    dueTime,
    timeZone: dueTime && next.timeZone,
    recurrence: recurrenceAfter(todo, recurrence, next.dueDate),
    remindBefore,
    remindAt: losesReminder ? null : next.remindAt,
    completedAt: fields.status ? null : todo.completedAt,
    completedBy: fields.status ? null : todo.completedBy,
  };
}

/** A todo cannot start after it is due, so an earlier due date takes the start date along. */
export function startBy(startDate: string | null, dueDate: string | null): string | null {
  return startDate && dueDate && dueDate < startDate ? dueDate : startDate;
}

/** A new rule, or a rule that comes with a new due date, starts the series on the due date. */
function recurrenceAfter(todo: Todo, repeat: Patch['recurrence'], dueDate: string | null): Todo['recurrence'] {
  if (!dueDate || repeat === null) return null;
  if (!repeat) return todo.recurrence;
  const { rule, from } = repeat;
  if (todo.recurrence?.rule === rule && todo.dueDate === dueDate) return { ...todo.recurrence, from };
  return { rule, from, start: dueDate, leadDays: 0, excludedDates: [] };
}
