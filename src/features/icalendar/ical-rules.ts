import { addDays, daysBetween, instantOf, weekdayOf } from '../../core/calendar.ts';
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
 *
 * A rule that is moved to other days has no BY… part. Some apps, such as todoman, apply a rule to DUE as well as to
 * DTSTART, and would find wrong due days if it named the days of DTSTART.
 */
export function shiftedRule(rule: string, from: ItemDue, to: ItemDue): string | undefined {
  if (!from.dueDate || !to.dueDate) return undefined;
  const parts = partsOf(rule);
  const days = daysBetween(from.dueDate, to.dueDate);
  const moved = days === 0 ? parts : withoutOwnDay(parts, from.dueDate);
  if (days !== 0 && !keepsDistance(moved, from.dueDate, to.dueDate)) return undefined;
  const lastDay = parts.UNTIL && lastDayOf(parts.UNTIL, from);
  const until = lastDay && addDays(lastDay, days);
  if (parts.UNTIL && !until) return undefined;
  const shifted = Object.entries({ ...moved, ...(until && { UNTIL: compact(until) }) });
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

/** Drops the BY… parts if they only name what the rule would take from its first day anyway. */
function withoutOwnDay(parts: RuleParts, first: Day): RuleParts {
  const [, BYMONTH, BYMONTHDAY] = first.split('-').map((number) => `${Number(number)}`);
  const implied: Record<string, RuleParts> = {
    WEEKLY: { BYDAY: WEEKDAYS[weekdayOf(first)] },
    MONTHLY: { BYMONTHDAY },
    YEARLY: { BYMONTH, BYMONTHDAY },
  };
  const own = implied[parts.FREQ ?? ''] ?? {};
  if (Object.keys(own).some((name) => parts[name] !== own[name])) return parts;
  return Object.fromEntries(Object.entries(parts).filter(([name]) => !(name in own)));
}

/** True if the rule, begun on `from` and on `to`, gives two series that always stay as far apart as those days. */
function keepsDistance(parts: RuleParts, from: Day, to: Day): boolean {
  if (Object.keys(parts).some((name) => name.startsWith('BY'))) return false;
  if (parts.FREQ === 'MONTHLY')
    return from.slice(0, 7) === to.slice(0, 7) && [from, to].every((day) => Number(day.slice(8)) <= SHORTEST_MONTH);
  if (parts.FREQ !== 'YEARLY') return true;
  return SAMPLE_YEARS.every((year) => {
    const day = readDay(year + from.slice(4));
    return day && addDays(day, daysBetween(from, to))?.slice(4) === to.slice(4);
  });
}
