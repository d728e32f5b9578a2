import { addDays, addDaysOnClock, daysBetween } from '../../src/core/calendar.ts';
import { laterDays } from '../../src/core/repeats/later-days.ts';
import { type Due, following, isDayOf, type Recurrence } from '../../src/core/repeats/repeat.ts';
import type { EditOf } from './edit.ts';
import type { Patch } from './patch.ts';
import { isDone, type Plan, type Todo } from './plan.ts';
import { descendantsOf } from './tree.ts';

// This file uses the server's own rules for repeats, which are large. Code of the first screen must import it lazily.

export interface Series {
  readonly recurrence: Recurrence;
  readonly due: Due;
}

/** Returns what the server's rules need to know of a todo, or null if it does not repeat. */
export function seriesOf({ recurrence, dueDate, dueTime, timeZone }: Todo): Series | null {
  if (!recurrence || !dueDate) return null;
  const { rule, from, start, leadDays, excludedDates: excluded } = recurrence;
  return {
    recurrence: { rule, from, start, excluded, ...(leadDays > 0 && { lead: { days: leadDays, time: null } }) },
    due: { dueDate, dueTime, timeZone },
  };
}

/**
 * Returns the edit that skips a todo's present occurrence, or null if that is the last. The API does not say from which
 * day an occurrence was postponed, so the server may then move its subtasks further than the edit shows.
 */
export function skipOf(plan: Plan, todo: Todo, userZone: string): EditOf<'skip'> | null {
  const series = seriesOf(todo);
  const next = series && following(series.recurrence, series.due, series.due.dueDate);
  if (!next) return null;
  const { dueDate } = series.due;
  const { rule, from, start, lead, excluded = [] } = next.recurrence;
  const days = daysBetween(dueDate, next.dueDate);
  const subtasks = descendantsOf(plan, todo.id).filter((each) => !isDone(each));
  return {
    kind: 'skip',
    todoId: todo.id,
    dueDate,
    recurrence: { rule, from, start, leadDays: lead?.days ?? 0, excludedDates: excluded },
    dates: Object.fromEntries(
      [todo, ...subtasks].map((each) => [each.id, datesAfter(each, days, todo.timeZone ?? userZone)]),
    ),
    canRestart: canRestart(series),
  };
}

/** A fixed reminder keeps its time on the clock. A relative one follows the due date by itself. */
function datesAfter({ startDate, dueDate, remindAt, remindBefore, timeZone }: Todo, days: number, zone: string): Patch {
  return {
    ...(startDate && { startDate: addDays(startDate, days) }),
    ...(dueDate && { dueDate: addDays(dueDate, days) }),
    ...(remindAt && remindBefore === null && { remindAt: addDaysOnClock(remindAt, days, timeZone ?? zone) }),
  };
}

/** This many occurrences of a yearly series include a leap year. */
const COMPARED_DAYS = 5;

function canRestart({ recurrence, due }: Series): boolean {
  if (recurrence.lead || recurrence.excluded?.length) return false;
  if (recurrence.start === due.dueDate || recurrence.from === 'COMPLETION') return true;
  const daysFrom = (start: string): string =>
    [...laterDays({ ...recurrence, start }, due, { until: '9999-12-31', most: COMPARED_DAYS })].flat().join();
  return isDayOf(recurrence, due.dueDate) && daysFrom(due.dueDate) === daysFrom(recurrence.start);
}
