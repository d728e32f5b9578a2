import { WEEKDAYS } from '../../dates/calendar.ts';
import { formatDate } from '../../dates/date-words.ts';
import { listed } from '../../ui/words.ts';
import { itemsOf, partsOf, type Recurrence, type RuleParts, UNITS, untilDay, WEEK, WORKDAYS } from './rule.ts';

const PLURALS = new Intl.PluralRules('en', { type: 'ordinal' });
const SUFFIXES: Readonly<Record<string, string>> = { one: 'st', two: 'nd', few: 'rd' };
const OR = new Intl.ListFormat('en-GB', { type: 'disjunction' });

export function weekdayName(code: string, weekday: 'long' | 'short' = 'long'): string {
  // 1 January 2023 was a Sunday.
  return new Date(2023, 0, 1 + WEEKDAYS.indexOf(code)).toLocaleDateString(undefined, { weekday });
}

function monthName(month: number): string {
  return new Date(2023, month - 1, 1).toLocaleDateString(undefined, { month: 'long' });
}

/** Such as "2nd". A negative number counts from the end: "last", "2nd to last". */
export function ordinal(number: number): string {
  if (number < 0) return number === -1 ? 'last' : `${ordinal(-number)} to last`;
  return `${number}${SUFFIXES[PLURALS.select(number)] ?? 'th'}`;
}

/** Says any rule that the server accepts, such as "Every 2 weeks on Monday and Thursday, until 8 Apr". */
export function repeatInWords({ rule, from }: Recurrence, today: string): string {
  const parts = partsOf(rule);
  const { COUNT, UNTIL } = parts;
  const times = Number(COUNT);
  return [
    patternInWords(parts),
    from === 'COMPLETION' && 'counted from when it is done',
    UNTIL && `until ${formatDate(untilDay(UNTIL), today)}`,
    COUNT && (times === 1 ? 'for the last time' : `${times.toLocaleString()} times with this one`),
  ]
    .filter(Boolean)
    .join(', ');
}

function patternInWords(parts: RuleParts): string {
  const { FREQ = '', INTERVAL = '1', BYDAY, BYMONTH, BYMONTHDAY, BYSETPOS, BYWEEKNO } = parts;
  const interval = Number(INTERVAL);
  const unit = UNITS[FREQ] ?? 'period';
  const months = BYMONTH ? ` in ${listed(numbersOf(BYMONTH).map(monthName))}` : '';
  const isPlainWeek = interval === 1 && (FREQ === 'DAILY' || FREQ === 'WEEKLY') && !BYMONTHDAY && !BYSETPOS;
  if (isPlainWeek && isWorkdays(itemsOf(BYDAY))) return `Every weekday${months}`;

  const every = interval === 1 ? `Every ${unit}` : `Every ${interval.toLocaleString()} ${unit}s`;
  const weeks = BYWEEKNO ? ` in the ${ordinals(BYWEEKNO)} week of the year` : '';
  const days = daysInWords(parts);
  if (!BYSETPOS) return `${every}${days && ` on ${days}`}${weeks}${months}`;
  const isByWeekday = BYDAY && !/\d/.test(BYDAY) && !BYMONTHDAY && !parts.BYYEARDAY;
  if (isByWeekday) return `${every} on the ${ordinals(BYSETPOS)} ${anyWeekday(itemsOf(BYDAY))}${weeks}${months}`;
  return `${every}${days && ` on ${days}`}${weeks}${months}, but only the ${ordinals(BYSETPOS)} of those`;
}

function daysInWords({ FREQ, BYDAY, BYMONTH, BYMONTHDAY, BYYEARDAY }: RuleParts): string {
  const weekdays = itemsOf(BYDAY);
  const isWholeYear = FREQ === 'YEARLY' && !BYMONTH;
  const counted = BYYEARDAY
    ? `the ${ordinals(BYYEARDAY)} day of the year`
    : BYMONTHDAY &&
      `the ${ordinals(BYMONTHDAY)}${BYMONTHDAY.includes('-') ? ' day' : ''}${isWholeYear ? ' of each month' : ''}`;
  if (counted && weekdays.length > 0) {
    const kinds = /\d/.test(BYDAY ?? '') ? OR.format(weekdays.map(weekdayInWords)) : `a ${anyWeekday(weekdays)}`;
    return `${counted} if that is ${kinds}`;
  }
  return counted || (isWorkdays(weekdays) ? 'weekdays' : listed(inWeekOrder(weekdays).map(weekdayInWords)));
}

/** Such as "Monday" for MO, and "the last Friday" for -1FR. */
function weekdayInWords(item: string): string {
  const name = weekdayName(item.slice(-2));
  return item.length > 2 ? `the ${ordinal(Number(item.slice(0, -2)))} ${name}` : name;
}

function anyWeekday(codes: readonly string[]): string {
  if (codes.length === WEEK.length) return 'day';
  return isWorkdays(codes) ? 'weekday' : OR.format(inWeekOrder(codes).map((code) => weekdayName(code)));
}

function isWorkdays(codes: readonly string[]): boolean {
  return String(inWeekOrder(codes)) === String(WORKDAYS);
}

function inWeekOrder(items: readonly string[]): string[] {
  return items.toSorted((one, other) => WEEK.indexOf(one.slice(-2)) - WEEK.indexOf(other.slice(-2)));
}

/** Returns the numbers in the order of the calendar, with those that count from the end last. */
function numbersOf(list: string): number[] {
  return [...new Set(itemsOf(list).map(Number))].sort(
    (one, other) => Number(one < 0) - Number(other < 0) || one - other,
  );
}

function ordinals(list: string): string {
  return listed(numbersOf(list).map(ordinal));
}
