import { dayFault, WEEKDAYS, weekdayOf } from '../../dates/calendar.ts';
import { itemsOf, partsOf, type Recurrence, type RuleParts, ruleOf, untilDay, WEEK } from './rule.ts';

/** A repeat as the custom editor holds it. Numbers are text, because they may be half typed. */
export interface RepeatForm {
  readonly frequency: string;
  readonly interval: string;
  /** With none, a weekly repeat keeps the weekday on which it starts. */
  readonly weekdays: readonly string[];
  readonly monthlyBy: 'start' | 'day' | 'weekday';
  readonly dayOfMonth: string;
  readonly nth: string;
  readonly nthWeekday: string;
  /** Parts that choose the days in a way that the editor has no fields for. They replace the fields above. */
  readonly otherDays: RuleParts | null;
  readonly weekStart: string | undefined;
  readonly from: Recurrence['from'];
  readonly ends: 'never' | 'until' | 'count';
  readonly until: string;
  /** What followed the day in the rule's UNTIL, such as T120000Z. */
  readonly untilTime: string;
  readonly count: string;
}

const MOST_INTERVAL = 999;

/** Fills the editor from a repeat. What the repeat does not say is suggested from the due day. */
export function formOf(recurrence: Recurrence | null, day: string): RepeatForm {
  const { FREQ = '', INTERVAL = '1', COUNT, UNTIL, WKST, ...days } = partsOf(recurrence?.rule ?? 'FREQ=WEEKLY');
  const week = Math.ceil(Number(day.slice(8)) / 7);
  return {
    frequency: FREQ,
    interval: INTERVAL,
    weekdays: [],
    monthlyBy: 'start',
    dayOfMonth: String(Number(day.slice(8))),
    nth: String(week === 5 ? -1 : week),
    nthWeekday: WEEKDAYS[weekdayOf(day)] ?? '',
    otherDays: null,
    weekStart: WKST,
    from: recurrence?.from ?? 'DUE_DATE',
    ends: COUNT ? 'count' : UNTIL ? 'until' : 'never',
    until: UNTIL ? untilDay(UNTIL) : '',
    untilTime: UNTIL?.slice(8) ?? '',
    count: COUNT ?? '10',
    ...dayFieldsOf(FREQ, days),
  };
}

function dayFieldsOf(frequency: string, days: RuleParts): Partial<RepeatForm> {
  const text = ruleOf(days);
  if (!text) return {};
  if (frequency === 'WEEKLY' && /^BYDAY=[A-Z,]+$/.test(text)) return { weekdays: itemsOf(days.BYDAY) };
  const [, dayOfMonth] = /^BYMONTHDAY=([1-9]\d?|-1)$/.exec(text) ?? [];
  if (frequency === 'MONTHLY' && dayOfMonth) return { monthlyBy: 'day', dayOfMonth };
  const [, nth, nthWeekday] = /^BYDAY=([1-4]|-1)([A-Z]{2})$/.exec(text) ?? [];
  if (frequency === 'MONTHLY' && nth && nthWeekday) return { monthlyBy: 'weekday', nth, nthWeekday };
  return { otherDays: days };
}

export function recurrenceOf(form: RepeatForm): Recurrence {
  const rule = ruleOf({
    FREQ: form.frequency,
    INTERVAL: Number(form.interval) > 1 ? String(Number(form.interval)) : undefined,
    ...(form.otherDays ?? dayPartsOf(form)),
    WKST: form.weekStart,
    UNTIL: form.ends === 'until' ? form.until.replaceAll('-', '') + form.untilTime : undefined,
    COUNT: form.ends === 'count' ? String(Number(form.count)) : undefined,
  });
  return { rule, from: form.from };
}

function dayPartsOf({ frequency, weekdays, monthlyBy, dayOfMonth, nth, nthWeekday }: RepeatForm): RuleParts {
  if (frequency === 'WEEKLY') return { BYDAY: WEEK.filter((code) => weekdays.includes(code)).join(',') };
  if (frequency !== 'MONTHLY' || monthlyBy === 'start') return {};
  return monthlyBy === 'day' ? { BYMONTHDAY: dayOfMonth } : { BYDAY: nth + nthWeekday };
}

/** Says what is wrong with the editor's fields, for a todo that is due on `day`, or returns null. */
export function formFault({ interval, ends, until, count }: RepeatForm, day: string): string | null {
  const isCount = (text: string): boolean => /^\d{1,9}$/.test(text) && Number(text) > 0;
  if (!isCount(interval) || Number(interval) > MOST_INTERVAL)
    return `Say how often with a whole number from 1 to ${MOST_INTERVAL}.`;
  if (ends === 'count' && !isCount(count)) return 'Say how many times with a whole number, 1 or more.';
  if (ends !== 'until') return null;
  return dayFault(until) ?? (until < day ? 'The last day cannot be before the todo is due.' : null);
}

/** True if both repeats mean the same. Sending an equivalent rule could restart the series. */
export function isSameRepeat(one: Recurrence | null, other: Recurrence | null, day: string): boolean {
  const spelt = (recurrence: Recurrence | null): string =>
    JSON.stringify(recurrence && recurrenceOf(formOf(recurrence, day)));
  return spelt(one) === spelt(other);
}
