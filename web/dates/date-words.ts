import { type Clock, type Due, daysBetween } from './calendar.ts';

// Days and times are already on the user's clocks, so they are formatted as UTC, which shifts nothing.
const formatOf = (options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
  new Intl.DateTimeFormat(undefined, { ...options, timeZone: 'UTC' });

const WEEKDAY = formatOf({ weekday: 'long' });
const SHORT_WEEKDAY = formatOf({ weekday: 'short' });
const THIS_YEAR = formatOf({ day: 'numeric', month: 'short' });
const OTHER_YEAR = formatOf({ day: 'numeric', month: 'short', year: 'numeric' });
const FULL = formatOf({ weekday: 'long', day: 'numeric', month: 'long' });
const TIME = formatOf({ timeStyle: 'short' });
// These two head the calendar's grid, which is Gregorian even where the locale's own months are not.
const MONTH = formatOf({ month: 'long', year: 'numeric', calendar: 'gregory' });
const RANGE = formatOf({ day: 'numeric', month: 'short', year: 'numeric', calendar: 'gregory' });

const NEAR_DAYS: Readonly<Record<number, string>> = { [-1]: 'Yesterday', 0: 'Today', 1: 'Tomorrow' };

/** Such as "8 Apr", with the year unless that is the present one. */
export function formatDate(day: string, today: string): string {
  return (day.slice(0, 4) === today.slice(0, 4) ? THIS_YEAR : OTHER_YEAR).format(new Date(day));
}

/** Such as "Today", "Friday" within the coming week, or else a date. */
export function formatDay(day: string, today: string): string {
  const ahead = daysBetween(today, day);
  return NEAR_DAYS[ahead] ?? (ahead > 0 && ahead < 7 ? WEEKDAY.format(new Date(day)) : formatDate(day, today));
}

/** Like `formatDay`, for the middle of a sentence: "today", but "Friday". */
export function formatDayInSentence(day: string, today: string): string {
  return NEAR_DAYS[daysBetween(today, day)]?.toLowerCase() ?? formatDay(day, today);
}

export function formatWeekday(day: string): string {
  return SHORT_WEEKDAY.format(new Date(day));
}

/** Such as "Thursday 8 April". */
export function formatFullDay(day: string): string {
  return FULL.format(new Date(day));
}

/** Such as "April 2027". */
export function formatMonth(day: string): string {
  return MONTH.format(new Date(day));
}

/** Such as "5 – 11 Apr 2027". */
export function formatRange(first: string, last: string): string {
  return RANGE.formatRange(new Date(first), new Date(last));
}

export function formatTime(time: string): string {
  return TIME.format(new Date(`2000-01-01T${time}Z`));
}

export function formatDue({ day, time }: Due | Clock, today: string): string {
  return time ? `${formatDay(day, today)} ${formatTime(time)}` : formatDay(day, today);
}
