import { addDays, daysBetween, instantOf } from '../../core/calendar.ts';
import type { RuleParts } from '../../core/repeats/repeat-rule.ts';
import { partsOf, readUntil, WEEKDAYS } from '../../core/repeats/repeat-rule.ts';
import type { Day } from '../../core/values.ts';
import type { ItemDue } from '../items/item.ts';
import { compact, dueFor, readDay, stamp } from '../items/times.ts';

// An RRULE names the days of DTSTART. This file rewrites a rule for the DTSTART that it is written with.

const SHORTEST_MONTH = 28;
/** Four years in a row, so that one is a leap year. */
const SAMPLE_YEARS = [2001, 2002, 2003, 2004];

/**
 * Converts UNTIL to the form that RFC 5545, 3.3.10 requires: a date if DTSTART is a date, a floating time if DTSTART is
 * floating, and otherwise a UTC time.
 */
export function withUntilFor(rule: string, { dueTime, timeZone }: ItemDue): string {
  return rule.replace(/(?<=UNTIL=)\w+/, (given) => {
    const { day, time = '23:59:59', inUtc } = readUntil(given) ?? {};
    if (!day) return given;
    if (!dueTime) return compact(day);
    if (!timeZone) return compact(`${day}T${time}`);
    return inUtc ? given : (stamp(instantOf(day, time, timeZone)) ?? '99991231T235959Z');
  });
}

/**
 * Takes a rule whose series begins at `from`, and returns one whose series begins at `to`, with every occurrence moved
 * by the same number of days. Returns undefined if no such rule is known.
 */
export function shiftedRule(rule: string, from: ItemDue, to: ItemDue): string | undefined {
  if (!from.dueDate || !to.dueDate) return undefined;
  const parts = partsOf(rule);
  const days = daysBetween(from.dueDate, to.dueDate);
  const shift = parts.FREQ === 'DAILY' || parts.FREQ === 'WEEKLY' ? shiftWeekdays : shiftMonthDays;
  const changed = days === 0 ? {} : shift(parts, from.dueDate, to.dueDate);
  const lastDay = parts.UNTIL && lastDayOf(parts.UNTIL, from);
  const until = lastDay && addDays(lastDay, days);
  if (!changed || (parts.UNTIL && !until)) return undefined;
  const shifted = Object.entries({ ...parts, ...changed, ...(until && { UNTIL: compact(until) }) });
  return shifted.map((part) => part.join('=')).join(';');
}

/** The last day on which an occurrence may begin, at the time of day of `start`. */
function lastDayOf(text: string, { dueTime, timeZone }: ItemDue): Day | null {
  const until = readUntil(text);
  if (!until?.time || !dueTime) return until?.day ?? null;
  const end =
    until.inUtc && timeZone
      ? dueFor(`${until.day}T${until.time}.000Z`, timeZone)
      : { dueDate: until.day, dueTime: until.time };
  const day = readDay(end.dueDate ?? '');
  return day ? addDays(day, (end.dueTime ?? '') < dueTime ? -1 : 0) : null;
}

function shiftWeekdays(parts: RuleParts, from: Day, to: Day): RuleParts | undefined {
  const { FREQ, INTERVAL = '1', BYDAY, BYMONTH, BYMONTHDAY, BYSETPOS, WKST = 'MO' } = parts;
  if (BYMONTH || BYMONTHDAY) return undefined;
  if (!BYDAY) return {};
  const moved = (weekday: string): string | undefined =>
    WEEKDAYS.at((WEEKDAYS.indexOf(weekday) + daysBetween(from, to)) % 7);
  // Where it matters which days share a week, the week's first day moves too.
  const countsWeeks = FREQ === 'WEEKLY' && (Number(INTERVAL) > 1 || BYSETPOS);
  return { BYDAY: BYDAY.split(',').map(moved).join(), ...(countsWeeks && { WKST: moved(WKST) }) };
}

function shiftMonthDays(parts: RuleParts, from: Day, to: Day): RuleParts | undefined {
  const { FREQ, INTERVAL = '1', BYDAY, BYMONTH, BYMONTHDAY, BYYEARDAY, BYWEEKNO, BYSETPOS } = parts;
  if (BYDAY || BYYEARDAY || BYWEEKNO || BYSETPOS) return undefined;
  const days = daysBetween(from, to);
  if (FREQ === 'YEARLY' && !BYMONTH && !BYMONTHDAY) {
    const isSameEachYear = SAMPLE_YEARS.every((year) => {
      const day = readDay(year + from.slice(4));
      return day && addDays(day, days)?.slice(4) === to.slice(4);
    });
    return isSameEachYear ? {} : undefined;
  }

  const given = (BYMONTHDAY ?? from.slice(8)).split(',').map(Number);
  const moved = given.flatMap((day) => shiftedMonthDay(day, days) ?? []);
  if (moved.length < given.length) return undefined;
  const keepsMonth = from.slice(0, 7) === to.slice(0, 7) && moved.every((day, at) => day * (given[at] ?? 0) > 0);
  if (keepsMonth) return BYMONTHDAY ? { BYMONTHDAY: moved.join() } : {};
  // A day may move to a neighbouring month only if the rule takes all months, or if DTSTART's month moves with it.
  const isOwnDay = given.length === 1 && given[0] === Number(from.slice(8));
  const mayLeaveMonth = FREQ === 'MONTHLY' && !BYMONTH && (Number(INTERVAL) === 1 || isOwnDay);
  return mayLeaveMonth ? { BYMONTHDAY: moved.join() } : undefined;
}

/**
 * Moves a value of BYMONTHDAY, in which -1 is the day before 1. Returns undefined unless every month has both the old
 * day and the new one.
 */
function shiftedMonthDay(day: number, days: number): number | undefined {
  const offset = (day > 0 ? day - 1 : day) + days;
  const moved = offset >= 0 ? offset + 1 : offset;
  return Math.abs(day) <= SHORTEST_MONTH && Math.abs(moved) <= SHORTEST_MONTH ? moved : undefined;
}
