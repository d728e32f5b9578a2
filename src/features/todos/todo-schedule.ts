import type { ClockTime } from '../../core/calendar.ts';
import { instantOf } from '../../core/calendar.ts';
import type { InputPath } from '../../core/errors.ts';
import { invalidInput } from '../../core/errors.ts';
import type { Day, Instant } from '../../core/values.ts';
import type { Recurrence, RecurrenceDraft } from './repeat.ts';
import { everMatches } from './repeat.ts';
import { isSameRule } from './repeat-rule.ts';

/** The fields of a todo that say when it is due. Each but the first needs another. */
export interface Schedule {
  readonly dueDate: Day | null;
  readonly dueTime: ClockTime | null;
  readonly timeZone: string | null;
  readonly recurrence: Recurrence | null;
}

type SchedulePatch = Partial<Omit<Schedule, 'recurrence'>> & { readonly recurrence?: RecurrenceDraft | null };

export function dueAtOf({ dueDate, dueTime, timeZone }: Omit<Schedule, 'recurrence'>): Instant | null {
  return dueDate && dueTime && timeZone ? instantOf(dueDate, dueTime, timeZone) : null;
}

/** A todo's schedule after a patch. Clearing a field clears those that need it, so a client need not know them. */
export function scheduleOf(
  todo: Schedule & { readonly parentId: string | null },
  patch: SchedulePatch,
  path: InputPath,
): Schedule {
  const refuse = (field: string, message: string): never => {
    throw invalidInput([{ path: [...path, ...field.split('.')], message }]);
  };
  const { dueDate = todo.dueDate } = patch;
  const { dueTime = dueDate && todo.dueTime } = patch;
  const { timeZone = dueTime && todo.timeZone } = patch;
  if (dueTime && !dueDate) refuse('dueTime', 'Needs a dueDate.');
  if (timeZone && !dueTime) refuse('timeZone', 'Needs a dueTime.');
  const due = { dueDate, dueTime, timeZone };
  if (timeZone && !dueAtOf(due)) refuse('dueDate', 'Must be in the years 1 to 9999, in UTC too.');

  if (!patch.recurrence)
    return { ...due, recurrence: dueDate && patch.recurrence === undefined ? todo.recurrence : null };
  if (!dueDate) return refuse('recurrence', 'Needs a dueDate.');
  if (todo.parentId) refuse('recurrence', 'Only a top-level todo can repeat.');
  const { rule } = patch.recurrence;
  const from = patch.recurrence.from ?? 'DUE_DATE';
  // A form that sends back what it was given must not restart the series.
  if (todo.recurrence && isSameRule(rule, todo.recurrence.rule) && dueDate === todo.dueDate) {
    return { ...due, recurrence: { ...todo.recurrence, from } };
  }
  if (!everMatches(rule, { ...due, dueDate })) refuse('recurrence.rule', 'Matches no day from the due date on.');
  return { ...due, recurrence: { rule, from, start: dueDate } };
}
