import type { ClockTime } from '../calendar.ts';
import { addDays, instantOf } from '../calendar.ts';
import type { Day, Instant } from '../values.ts';
import { partsOf, readUntil } from './repeat-rule.ts';
import { firstDayFrom, isBeforeFirstInterval } from './repeat-series.ts';

export const RECURRENCE_BASES = ['DUE_DATE', 'COMPLETION'] as const;

export const MAX_EXCLUDED_DAYS = 500;

/**
 * The offset between an occurrence's start and its due day. A series from iCalendar needs it, because its rule gives
 * the days on which occurrences start, not the days on which they are due.
 */
export interface Lead {
  /** How many days before its due day each occurrence starts. */
  readonly days: number;
  readonly time: ClockTime | null;
}

/** The original schedule of an occurrence that was moved without its series. The next occurrence is based on it. */
export interface Postponement {
  /** The occurrence's original due day in the series. */
  readonly from: Day;
  /** The original reminder, and the due day for which it was set. `before` is its `remindBefore`, if it had one. */
  readonly reminder?: { readonly at: Instant | null; readonly dueDate: Day; readonly before?: number };
  readonly time?: Omit<Due, 'dueDate'>;
  /** How many days before its original due day the occurrence started. */
  readonly startGap?: number;
}

/** How a todo repeats. It is stored as JSON, so any new property must be optional. All its days are due days. */
export interface Recurrence {
  readonly rule: string;
  readonly from: (typeof RECURRENCE_BASES)[number];
  /** The day from which the series is counted. Unlike the due date, short months and postponements do not move it. */
  readonly start: Day;
  readonly lead?: Lead;
  /** Future days that a calendar app has excluded from the series (EXDATE), in ascending order. */
  readonly excluded?: readonly Day[];
  readonly postponed?: Postponement;
}

/** A recurrence before its defaults are filled in. The GraphQL API sets only `rule` and `from`. */
export interface RecurrenceDraft extends Partial<Omit<Recurrence, 'from'>> {
  readonly rule: string;
  readonly from?: Recurrence['from'] | null;
}

/** Fills in a draft's defaults and omits its empty properties, so that two recurrences can be compared. */
export function recurrenceOf(
  { rule, from, start, lead, excluded, postponed }: RecurrenceDraft,
  dueDate: Day,
): Recurrence {
  return {
    rule,
    from: from ?? 'DUE_DATE',
    start: start ?? dueDate,
    ...(lead && { lead }),
    ...(excluded?.length ? { excluded: excluded.slice(0, MAX_EXCLUDED_DAYS) } : {}),
    ...(postponed && { postponed }),
  };
}

/** When one occurrence is due. */
export interface Due {
  readonly dueDate: Day;
  readonly dueTime: ClockTime | null;
  readonly timeZone: string | null;
}

type Series = Pick<Recurrence, 'rule' | 'start' | 'lead'>;

/** Like `firstDayFrom`, but takes and returns due days. It uses `lead` to convert them to start days and back. */
export function firstDueFrom({ rule, start, lead }: Series, from: Day, skips?: (dueDate: Day) => boolean): Day | null {
  const days = lead?.days ?? 0;
  const [first, earliest] = [addDays(start, -days), addDays(from, -days)];
  const day =
    first && earliest && firstDayFrom(rule, first, earliest, skips && ((each) => skips(addDays(each, days) ?? each)));
  return day ? addDays(day, days) : null;
}

export function isDayOf(series: Series, dueDate: Day): boolean {
  return firstDueFrom(series, dueDate) === dueDate;
}

/** True if the rule, started on the due date, matches at least one day before it ends. */
export function everMatches(rule: string, due: Due, lead?: Lead): boolean {
  const dueDate = firstDueFrom({ rule, start: due.dueDate, lead }, due.dueDate);
  return dueDate !== null && !isPastEnd(rule, startOf({ ...due, dueDate }, lead));
}

/** Returns the due date and recurrence that follow an occurrence completed `today`, or null if the series ends. */
export function following(
  recurrence: Recurrence,
  due: Due,
  today: Day,
): { dueDate: Day; recurrence: Recurrence } | null {
  const { rule, from, lead, excluded = [] } = recurrence;
  const earliest = addDays(from === 'DUE_DATE' && due.dueDate > today ? due.dueDate : today, 1);
  if (countOf(rule) <= 1 || !earliest) return null;
  // By RFC 5545, an excluded day still counts against COUNT. `passed` collects those days.
  const [isExcluded, passed] = [new Set(excluded), new Set<Day>()];
  const skips = (day: Day): boolean => {
    if (isExcluded.has(day) && day !== recurrence.postponed?.from) passed.add(day);
    return isExcluded.has(day);
  };
  const isTooSoon = (day: Day): boolean =>
    isBeforeFirstInterval(
      rule,
      startOf({ ...due, dueDate: today }, lead).dueDate,
      startOf({ ...due, dueDate: day }, lead).dueDate,
    );
  // A rule may match no day when it is counted from today: "every 7 days on Tuesday", from a Monday. The series then
  // continues from its old start.
  const fromToday =
    from === 'COMPLETION'
      ? firstDueFrom({ rule, start: today, lead }, earliest, (day) => isTooSoon(day) || skips(day))
      : null;
  const dueDate = fromToday ?? firstDueFrom(recurrence, earliest, skips);
  const left = countOf(rule) - 1 - passed.size;
  if (!dueDate || left < 1 || isPastEnd(rule, startOf({ ...due, dueDate }, lead))) return null;
  const start = fromToday ? today : recurrence.start;
  const coming = excluded.filter((day) => day > dueDate);
  return {
    dueDate,
    recurrence: recurrenceOf({ rule: withCount(rule, left), from, start, lead, excluded: coming }, dueDate),
  };
}

/**
 * Lowers the rule's COUNT by the occurrences that are skipped from `dueDate` (included) to `laterDay` (excluded). COUNT
 * stays at least 1.
 */
export function skippedTo(recurrence: Recurrence, dueDate: Day, laterDay: Day): Recurrence {
  const count = countOf(recurrence.rule);
  const next = addDays(dueDate, 1);
  if (count === Infinity || laterDay <= dueDate || !next) return recurrence;
  let skipped = 1;
  firstDueFrom(recurrence, next, (day) => day < laterDay && ++skipped < count);
  return { ...recurrence, rule: withCount(recurrence.rule, Math.max(1, count - skipped)) };
}

export function countOf(rule: string): number {
  return Number(partsOf(rule).COUNT ?? Infinity);
}

function withCount(rule: string, count: number): string {
  return rule.replace(/COUNT=\d+/, `COUNT=${count}`);
}

/** Converts an occurrence's due day and time to its start day and time. The rule applies to the start. */
export function startOf<Given extends Partial<Record<keyof Due, string | null>>>(
  due: Given,
  lead: Lead | undefined,
): Given {
  if (!lead || !due.dueDate) return due;
  const dueTime = due.dueTime && (lead.time ?? due.dueTime);
  return { ...due, dueDate: addDays(due.dueDate, -lead.days) ?? due.dueDate, dueTime };
}

export function isPastEnd(rule: string, { dueDate, dueTime, timeZone }: Due): boolean {
  const until = readUntil(partsOf(rule).UNTIL ?? '');
  if (!until) return false;
  if (!until.time || !dueTime) return dueDate > until.day;
  const end = `${until.day}T${until.time}`;
  if (!until.inUtc || !timeZone) return `${dueDate}T${dueTime}` > end;
  return (instantOf(dueDate, dueTime, timeZone) ?? end) > `${end}.000Z`;
}
