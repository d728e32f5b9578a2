import { addDays, clockTimeInput, daysBetween } from '../../core/calendar.ts';
import type { RecurrenceDraft } from '../../core/repeats/repeat.ts';
import { isSameRule, ON_WORKDAYS, partsOf, ruleEvery } from '../../core/repeats/repeat-rule.ts';
import type { Day } from '../../core/values.ts';
import { readDay } from './times.ts';

// Converts between RRULEs and the simple repeats of todo.txt, Taskwarrior and Todoist.

export const WORKDAYS = `FREQ=WEEKLY;${ON_WORKDAYS}`;

/** The reverse of `ruleEvery`, with the unit b for workdays. Returns undefined for a more complex rule. */
export function everyOf(rule: string): { count: number; unit: string } | undefined {
  if (isSameRule(rule, WORKDAYS)) return { count: 1, unit: 'b' };
  const { FREQ = '', INTERVAL = '1' } = partsOf(rule);
  const every = { count: Number(INTERVAL), unit: FREQ.charAt(0).toLowerCase() };
  return every.count < 10_000 && isSameRule(rule, ruleEvery(every.count, every.unit) ?? '') ? every : undefined;
}

/**
 * Formats the day from which a series counts. If occurrences start before they are due (`lead`), the result is an ISO
 * interval from the start to the due day: `2027-01-11T09:00:00/2027-01-13`.
 */
export function seriesStartText({ start, lead }: RecurrenceDraft): string | undefined {
  return start && lead ? `${addDays(start, -lead.days)}${lead.time ? `T${lead.time}` : ''}/${start}` : start;
}

export function readSeriesStart(
  text: string,
  dayOf: (text: string) => Day | null | undefined = readDay,
): Pick<RecurrenceDraft, 'start' | 'lead'> {
  const [, first = '', time, last = ''] = /^(\d{4}-\d\d-\d\d)(?:T([\d:]{8}))?\/(\d{4}-\d\d-\d\d)$/.exec(text) ?? [];
  if (!readDay(first) || !readDay(last) || first > last) return { start: dayOf(text) ?? undefined };
  return { start: last, lead: { days: daysBetween(first, last), time: clockTimeInput.safeParse(time).data ?? null } };
}
