import { endOfMonth, endOfWeek, parseDate, startOfMonth, startOfWeek } from '@internationalized/date';
import { addDays, type DayRange, dayFault, daysBetween } from '../dates/calendar.ts';

export type Span = 'month' | 'week';

/** The month or week around a chosen day. */
export interface Period {
  readonly span: Span;
  readonly day: string;
}

const WEEK_PREFIX = 'week-';

function isDay(text: string): boolean {
  return dayFault(text) === null && new Date(text).toJSON()?.startsWith(text) === true;
}

/** Reads a route's argument: `2027-04-08` for a month, or `week-2027-04-08`. Without a valid day, today is chosen. */
export function periodOf(argument: string, today: string): Period {
  const day = argument.replace(WEEK_PREFIX, '');
  return { span: argument.startsWith('week') ? 'week' : 'month', day: isDay(day) ? day : today };
}

export function argumentOf({ span, day }: Period): string {
  return span === 'week' ? WEEK_PREFIX + day : day;
}

/** Returns the next or previous period. A month that is too short for the chosen day gives its last one. */
export function stepped(period: Period, step: 1 | -1): Period {
  const day = parseDate(period.day)
    .add(period.span === 'month' ? { months: step } : { weeks: step })
    .toString();
  return isDay(day) ? { ...period, day } : period;
}

/** Returns the whole weeks that cover a period. The locale decides on which weekday they begin. */
export function rangeOf({ span, day }: Period, locale: string): DayRange {
  const date = parseDate(day);
  const [first, last] = span === 'month' ? [startOfMonth(date), endOfMonth(date)] : [date, date];
  return { first: startOfWeek(first, locale).toString(), last: endOfWeek(last, locale).toString() };
}

export function weeksOf({ first, last }: DayRange): string[][] {
  const days = Array.from({ length: daysBetween(first, last) + 1 }, (_, index) => addDays(first, index));
  return [...Map.groupBy(days, (_, index) => Math.floor(index / 7)).values()];
}

const ARROW_STEPS: Readonly<Partial<Record<string, number>>> = {
  ArrowLeft: -1,
  ArrowRight: 1,
  ArrowUp: -7,
  ArrowDown: 7,
};

/** Returns the day to which an arrow key leads in a grid of weeks, or null for any other key. */
export function dayByArrow(day: string, key: string): string | null {
  const step = ARROW_STEPS[key];
  const next = step && addDays(day, step);
  return next && isDay(next) ? next : null;
}
