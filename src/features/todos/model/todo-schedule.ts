import type { ClockTime } from '../../../core/calendar.ts';
import { daysBetween, instantOf } from '../../../core/calendar.ts';
import type { InputPath } from '../../../core/errors.ts';
import { invalidInput } from '../../../core/errors.ts';
import type { Recurrence, RecurrenceDraft } from '../../../core/repeats/repeat.ts';
import { everMatches, recurrenceOf } from '../../../core/repeats/repeat.ts';
import { isSameRule } from '../../../core/repeats/repeat-rule.ts';
import type { Day, Instant } from '../../../core/values.ts';
import type { Reminder } from './todo-reminder.ts';
import { reminderOf } from './todo-reminder.ts';

/** When a todo is due. `dueTime` needs `dueDate`, and `timeZone` needs `dueTime`. */
interface DueFields {
  readonly dueDate: Day | null;
  readonly dueTime: ClockTime | null;
  readonly timeZone: string | null;
}

/** When a todo starts, is due and repeats. `recurrence` needs `dueDate`. */
export interface Schedule extends DueFields {
  readonly startDate: Day | null;
  readonly recurrence: Recurrence | null;
}

type SchedulePatch = Partial<Omit<Schedule, 'recurrence'> & Reminder> & {
  readonly recurrence?: RecurrenceDraft | null;
};
type Scheduled = Schedule & Reminder & { readonly parentId: string | null };

export function dueAtOf({ dueDate, dueTime, timeZone }: DueFields): Instant | null {
  return dueDate && dueTime && timeZone ? instantOf(dueDate, dueTime, timeZone) : null;
}

/**
 * Returns a todo's schedule and reminder after a patch. Clearing a field also clears the fields that need it, so a
 * client does not have to know those dependencies.
 */
export function scheduleOf(todo: Scheduled, patch: SchedulePatch, path: InputPath): Schedule & Reminder {
  const refuse = (field: string, message: string): never => {
    throw invalidInput([{ path: [...path, ...field.split('.')], message }]);
  };
  const { dueDate = todo.dueDate } = patch;
  const { dueTime = dueDate && todo.dueTime } = patch;
  const { timeZone = dueTime && todo.timeZone } = patch;
  if (dueTime && !dueDate) refuse('dueTime', 'Needs a dueDate.');
  if (timeZone && !dueTime) refuse('timeZone', 'Needs a dueTime.');
  if (patch.remindBefore != null && !dueDate) refuse('remindBefore', 'Needs a dueDate.');
  if (patch.startDate && dueDate && patch.startDate > dueDate) refuse('startDate', 'Must not be after dueDate.');
  const { startDate = startFor(todo.startDate, dueDate) } = patch;
  const due = { startDate, dueDate, dueTime, timeZone, ...reminderOf(todo, patch, dueDate !== null) };
  if (timeZone && !dueAtOf(due)) refuse('dueDate', 'Must be in the years 1 to 9999, in UTC too.');

  if (!patch.recurrence)
    return { ...due, recurrence: patch.recurrence === undefined ? keptRecurrence(todo, due) : null };
  if (!dueDate) return refuse('recurrence', 'Needs a dueDate.');
  if (todo.parentId) refuse('recurrence', 'Only a top-level todo can repeat.');
  const { rule, start = dueDate, lead } = patch.recurrence;
  const from = patch.recurrence.from ?? 'DUE_DATE';
  // The rule and the due date are unchanged, as when a form sends back all its fields. Do not restart the series.
  if (todo.recurrence && isSameRule(rule, todo.recurrence.rule) && dueDate === todo.dueDate) {
    return {
      ...due,
      recurrence: keptRecurrence({ ...todo, recurrence: { ...todo.recurrence, from } }, due),
    };
  }
  if (!everMatches(rule, { ...due, dueDate: start }, lead))
    refuse('recurrence.rule', 'Matches no day from the due date on.');
  return { ...due, recurrence: recurrenceOf(patch.recurrence, dueDate) };
}

/** Returns how many days before its due day a todo starts, if it has both days. */
export function startGapOf({ startDate, dueDate }: Pick<Schedule, 'startDate' | 'dueDate'>): number | undefined {
  return startDate && dueDate ? daysBetween(startDate, dueDate) : undefined;
}

/** A due date that is moved before the start date takes the start date along. */
function startFor(startDate: Day | null, dueDate: Day | null): Day | null {
  return startDate && dueDate && dueDate < startDate ? dueDate : startDate;
}

/**
 * Returns the recurrence after a patch that keeps the rule. A new due date moves only this occurrence, so `postponed`
 * records its original schedule. A new time, start or reminder applies to later occurrences too.
 */
function keptRecurrence(todo: Scheduled, due: Omit<Schedule, 'recurrence'> & Reminder): Recurrence | null {
  const { recurrence, dueDate: before } = todo;
  if (!recurrence || !before || !due.dueDate) return null;
  const { remindAt, remindBefore } = due;
  // A relative reminder follows the due date by itself, so its original time need not be recorded.
  const fixed = remindAt && remindBefore === null ? { at: remindAt, dueDate: before } : undefined;
  const { from = before, time, reminder = fixed, startGap = startGapOf(todo) } = recurrence.postponed ?? {};
  const keepsReminder = remindAt === todo.remindAt && remindBefore === todo.remindBefore;
  const isAsBefore = reminder?.dueDate === due.dueDate && reminder.at === remindAt;
  const keepsStart = due.startDate === startFor(todo.startDate, due.dueDate);
  const postponed = {
    from,
    ...(reminder && keepsReminder && !isAsBefore && { reminder }),
    ...(time && due.dueTime === todo.dueTime && due.timeZone === todo.timeZone && { time }),
    ...(startGap !== undefined && keepsStart && startGap !== startGapOf(due) && { startGap }),
  };
  const isMoved = from !== due.dueDate || Object.keys(postponed).length > 1;
  return recurrenceOf({ ...recurrence, postponed: isMoved ? postponed : undefined }, before);
}
