import type { ClockTime } from '../../core/calendar.ts';
import { addDays, instantOf } from '../../core/calendar.ts';
import type { Day } from '../../core/values.ts';
import { partsOf, readUntil } from './repeat-rule.ts';
import { firstDayFrom } from './repeat-series.ts';

export const RECURRENCE_BASES = ['DUE_DATE', 'COMPLETION'] as const;

export interface RecurrenceDraft {
  readonly rule: string;
  readonly from?: (typeof RECURRENCE_BASES)[number] | null;
}

export interface Recurrence {
  readonly rule: string;
  readonly from: (typeof RECURRENCE_BASES)[number];
  /** The day that sets the series' rhythm. It outlasts short months and postponements, as the due date does not. */
  readonly start: Day;
}

/** When one occurrence is due. */
export interface Due {
  readonly dueDate: Day;
  readonly dueTime: ClockTime | null;
  readonly timeZone: string | null;
}

/** Whether the rule, begun on the due day, has any day at all. */
export function everMatches(rule: string, due: Due): boolean {
  const dueDate = firstDayFrom(rule, due.dueDate, due.dueDate);
  return dueDate !== null && !isPastEnd(rule, { ...due, dueDate });
}

/** What follows an occurrence that is completed `today`, or null after the last. */
export function following(
  recurrence: Recurrence,
  due: Due,
  today: Day,
): { dueDate: Day; recurrence: Recurrence } | null {
  const { rule, from } = recurrence;
  const count = Number(partsOf(rule).COUNT ?? Infinity);
  const earliest = addDays(from === 'DUE_DATE' && due.dueDate > today ? due.dueDate : today, 1);
  if (count <= 1 || !earliest) return null;
  // Counted from a Monday, "every 7 days on Tuesday" has no day. It then keeps its old rhythm.
  const fromToday = from === 'COMPLETION' ? firstDayFrom(rule, today, earliest) : null;
  const start = fromToday ? today : recurrence.start;
  const dueDate = fromToday ?? firstDayFrom(rule, start, earliest);
  if (!dueDate || isPastEnd(rule, { ...due, dueDate })) return null;
  return { dueDate, recurrence: { rule: rule.replace(/COUNT=\d+/, `COUNT=${count - 1}`), from, start } };
}

function isPastEnd(rule: string, { dueDate, dueTime, timeZone }: Due): boolean {
  const until = readUntil(partsOf(rule).UNTIL ?? '');
  if (!until) return false;
  if (!until.time || !dueTime) return dueDate > until.day;
  const end = `${until.day}T${until.time}`;
  if (!until.inUtc || !timeZone) return `${dueDate}T${dueTime}` > end;
  return (instantOf(dueDate, dueTime, timeZone) ?? end) > `${end}.000Z`;
}
