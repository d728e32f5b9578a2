import { addDays, addDaysOnClock, daysBetween } from '../../../core/calendar.ts';
import type { Due, Recurrence } from '../../../core/repeats/repeat.ts';
import { following } from '../../../core/repeats/repeat.ts';
import type { Day } from '../../../core/values.ts';
import type { ShownTodo, Todo } from './todo.ts';
import { dueAtOf, startGapOf } from './todo-schedule.ts';

/** What a repeating todo becomes on the next day of its series. */
export interface Occurrence {
  /** The same todo, with the dates, reminder and recurrence of that day. */
  readonly todo: Todo;
  /** How many days the series has moved on. The dates of subtasks move by as many. */
  readonly days: number;
}

/** Returns when a repeating todo is due, at the time of day of its series. Returns undefined for any other todo. */
export function dueInSeries({ recurrence, dueDate, dueTime, timeZone = null }: ShownTodo): Due | undefined {
  return recurrence && dueDate ? { dueTime, timeZone, ...recurrence.postponed?.time, dueDate } : undefined;
}

/**
 * Returns the occurrence that follows a todo which is completed `today`, or undefined if its series ends. A fixed
 * reminder keeps its time on the clocks of the todo's zone, or else of `zone`.
 */
export function occurrenceAfter(todo: Todo, today: Day, zone: string): Occurrence | undefined {
  const { recurrence } = todo;
  const due = dueInSeries(todo);
  const next = recurrence && due && following(recurrence, due, today);
  if (!next) return undefined;
  const days = daysBetween(recurrence.postponed?.from ?? due.dueDate, next.dueDate);
  return { todo: { ...shifted(unpostponed(todo, recurrence, zone), days, zone), recurrence: next.recurrence }, days };
}

/** Returns a todo with its dates and its reminder `days` days later. */
export function shifted(todo: Todo, days: number, zone: string): Todo {
  const dueDate = todo.dueDate && addDays(todo.dueDate, days);
  const dueTime = dueDate && todo.dueTime;
  return {
    ...todo,
    startDate: todo.startDate && addDays(todo.startDate, days),
    dueDate,
    dueTime,
    timeZone: dueAtOf({ ...todo, dueDate, dueTime }) && todo.timeZone,
    remindAt: todo.remindAt && addDaysOnClock(todo.remindAt, days, todo.timeZone ?? zone),
    remindBefore: dueDate ? todo.remindBefore : null,
  };
}

/**
 * Returns a postponed occurrence as it was on its original day in the series. The start and the reminder keep the
 * distances that they had from the due day for which they were set.
 */
function unpostponed(todo: Todo, { postponed }: Recurrence, zone: string): Todo {
  if (!postponed || !todo.dueDate) return todo;
  const { from, time, reminder = { at: todo.remindAt, dueDate: todo.dueDate, before: todo.remindBefore } } = postponed;
  const { startGap = startGapOf(todo) } = postponed;
  const startDate = todo.startDate && addDays(from, -(startGap ?? 0));
  const remindAt = reminder.at && addDaysOnClock(reminder.at, daysBetween(reminder.dueDate, from), zone);
  return { ...todo, ...time, startDate, dueDate: from, remindAt, remindBefore: reminder.before ?? null };
}
