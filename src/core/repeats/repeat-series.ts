import { RRuleTemporal } from 'rrule-temporal';
import { addDays, daysBetween, weekdayOf } from '../calendar.ts';
import type { Day } from '../values.ts';
import type { RuleParts } from './repeat-rule.ts';
import { partsOf, WEEKDAYS } from './repeat-rule.ts';

// A series is expanded on days, without a time or zone. Otherwise a rule for 02:30 would skip the day on which the
// clocks go forward.

/**
 * How many periods to search before a series is treated as ended. The limits are high enough to find the next 29
 * February, and low enough that a search takes only milliseconds.
 */
const MAX_PERIODS: Record<string, number> = { DAILY: 3000, WEEKLY: 430, MONTHLY: 500, YEARLY: 60 };
const MAX_CANDIDATES = 25_000;

/** Returns a lower limit for rules that the library expands slowly, so that every search takes under 50 ms. */
function periodsToSearch({ FREQ = '', BYDAY, BYYEARDAY, BYWEEKNO, BYSETPOS }: RuleParts): number {
  const count = (list = ''): number => list.split(',').length;
  const most = MAX_PERIODS[FREQ] ?? 1;
  if (BYSETPOS && (FREQ === 'DAILY' || FREQ === 'WEEKLY')) return Math.ceil(most / 8);
  const numbered = /\d/.test(BYDAY ?? '') ? 8 * count(BYDAY) : 1;
  const slowDays = BYWEEKNO ? count(BYWEEKNO) * count(BYDAY) : BYYEARDAY ? 4 * count(BYYEARDAY) : numbered;
  return Math.min(most, Math.max(3, Math.floor((FREQ === 'YEARLY' ? 400 : 4000) / slowDays)));
}

/**
 * Returns the first day on or after `from` that matches the rule, and for which `skips` does not return true. `skips`
 * is called for each matching day, in order. Returns null if no day is found within the search limits, or by the end of
 * the year 9999.
 *
 * INTERVAL is counted from `start`, which also supplies a weekday, day or month that the rule leaves out. The series
 * extends before `start` too, so the result may be earlier. COUNT and UNTIL are ignored: the caller must apply them.
 */
export function firstDayFrom(rule: string, start: Day, from: Day, skips?: (day: Day) => boolean): Day | null {
  const { COUNT: _count, UNTIL: _until, ...parts } = spelledOut(partsOf(withoutRepeats(rule)), start);
  const text = Object.entries(parts).map((part) => part.join('='));
  let found: string | undefined;
  try {
    new RRuleTemporal({
      rruleString: `DTSTART:${periodOf(parts, start, from).replaceAll('-', '')}T000000Z\nRRULE:${text.join(';')}`,
      maxIterations: periodsToSearch(parts),
      maxCandidateEvaluations: MAX_CANDIDATES,
      cache: false,
    }).all((moment) => {
      const day = moment.toPlainDate().toString();
      if (moment.year > 9999 || (day >= from && !skips?.(day))) found = day;
      return found === undefined;
    });
  } catch (error) {
    // These errors mean "not found". The library throws when it reaches either limit above, or its latest date.
    if (!(error instanceof RangeError || /maximum/i.test(String(error)))) throw error;
  }
  return found && !found.startsWith('+') ? found : null;
}

/**
 * True if INTERVAL is above 1, and `day` is in the first period: the INTERVAL days, weeks, months or years that begin
 * with the one that contains `start`.
 */
export function isBeforeFirstInterval(rule: string, start: Day, day: Day): boolean {
  const { BYWEEKNO, ...parts } = partsOf(rule);
  // Week 1 may begin three days before its year, and those days belong to that year's period.
  const counted = (BYWEEKNO && addDays(day, 3)) || day;
  return Number(parts.INTERVAL ?? 1) > 1 && periodOf(parts, start, counted) === periodOf(parts, start, start);
}

function withoutRepeats(rule: string): string {
  return rule.replace(/(?<==)[^;]+/g, (list) => String([...new Set(list.split(','))]));
}

/** Adds the BY… parts that a rule takes from `start` by default, so that it can be expanded from another day. */
function spelledOut(parts: RuleParts, start: Day): RuleParts {
  const { FREQ, BYDAY, BYMONTHDAY, BYYEARDAY, BYWEEKNO, BYMONTH } = parts;
  if (FREQ === 'DAILY' || BYDAY || BYMONTHDAY || BYYEARDAY) return parts;
  if (FREQ === 'WEEKLY' || BYWEEKNO) return { ...parts, BYDAY: WEEKDAYS[weekdayOf(start)] };

  const [, month, day = 1] = start.split('-').map(Number);
  const inMonth = FREQ === 'YEARLY' ? { ...parts, BYMONTH: BYMONTH ?? String(month) } : parts;
  if (BYMONTH || day <= 28) return { ...inMonth, BYMONTHDAY: String(day) };
  // In a month that is too short for `day`, use the month's last day. RFC 5545 would skip that month.
  return { ...inMonth, BYMONTHDAY: String([28, 29, 30, 31].filter((each) => each <= day)), BYSETPOS: '-1' };
}

/**
 * Returns the first day of the latest period of the series that begins on or before `day`. A period is INTERVAL days,
 * weeks, months or years. Expanding from that day costs the same for an old series as for a new one.
 */
function periodOf({ FREQ, INTERVAL = '1', WKST = 'MO', BYWEEKNO }: RuleParts, start: Day, day: Day): Day {
  const whole = (units: number, step: number): number => Math.floor(units / step) * step;
  if (FREQ === 'DAILY' || FREQ === 'WEEKLY') {
    const length = FREQ === 'DAILY' ? 1 : 7;
    const intoPeriod = (weekdayOf(start) - WEEKDAYS.indexOf(WKST) + 7) % length;
    return addDays(start, whole(daysBetween(start, day) + intoPeriod, length * Number(INTERVAL)) - intoPeriod) ?? start;
  }
  const monthsOf = (each: Day): number => Number(each.slice(0, 4)) * 12 + Number(each.slice(5, 7)) - 1;
  const length = FREQ === 'MONTHLY' ? 1 : 12;
  const first = whole(monthsOf(start), length);
  // With BYWEEKNO, go back one month, because a year's last week may end in the next January.
  const latest = first + whole(monthsOf(day) - first - (BYWEEKNO ? 1 : 0), length * Number(INTERVAL));
  const months = latest < 12 ? first : latest;
  return `${String(Math.floor(months / 12)).padStart(4, '0')}-${String((months % 12) + 1).padStart(2, '0')}-01`;
}
