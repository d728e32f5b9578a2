import { z } from 'zod';
import type { ClockTime } from '../calendar.ts';
import { clockTimeInput } from '../calendar.ts';
import { textOfLength } from '../text/text.ts';
import type { Day } from '../values.ts';
import { dayInput } from '../values.ts';

export const MAX_RULE_LENGTH = 500;
const MAX_DAYS = 15;
export const WEEKDAYS = ['SU', 'MO', 'TU', 'WE', 'TH', 'FR', 'SA'];
/** The part of a rule that selects Monday to Friday. */
export const ON_WORKDAYS = 'BYDAY=MO,TU,WE,TH,FR';
const FREQUENCIES: Readonly<Record<string, string>> = { d: 'DAILY', w: 'WEEKLY', m: 'MONTHLY', y: 'YEARLY' };

/** The parts of an RRULE, by name. */
export type RuleParts = Readonly<Record<string, string | undefined>>;

function numbers(max: number, signed: boolean): (value: string) => boolean {
  const shape = signed ? /^[+-]?\d{1,3}$/ : /^\d{1,2}$/;
  return (value) =>
    value.split(',').every((item) => shape.test(item) && Number(item) !== 0 && Math.abs(Number(item)) <= max);
}

const isWeekNumber = numbers(53, true);
const isCount = (value: string): boolean => /^\d{1,9}$/.test(value) && Number(value) > 0;

const IS_VALID = new Map<string, (value: string) => boolean>([
  ['FREQ', (value) => /^(DAILY|WEEKLY|MONTHLY|YEARLY)$/.test(value)],
  ['INTERVAL', isCount],
  ['COUNT', isCount],
  ['UNTIL', (value) => readUntil(value) !== undefined],
  ['WKST', (value) => WEEKDAYS.includes(value)],
  [
    'BYDAY',
    (value) =>
      value.split(',').every((day) => WEEKDAYS.includes(day.slice(-2)) && isWeekNumber(day.slice(0, -2) || '1')),
  ],
  ['BYMONTH', numbers(12, false)],
  ['BYMONTHDAY', numbers(31, true)],
  ['BYYEARDAY', numbers(366, true)],
  ['BYWEEKNO', isWeekNumber],
  ['BYSETPOS', numbers(366, true)],
]);

export function readUntil(value: string): { day: Day; time?: ClockTime; inUtc: boolean } | undefined {
  const [, day, time, utc] = /^(\d{8})(?:T(\d{6})(Z)?)?$/.exec(value) ?? [];
  const until = {
    day: day?.replace(/(..)(..)$/, '-$1-$2') ?? '',
    time: time?.replace(/(..)(..)$/, ':$1:$2'),
    inUtc: Boolean(utc),
  };
  return dayInput.safeParse(until.day).success && (!until.time || clockTimeInput.safeParse(until.time).success)
    ? until
    : undefined;
}

export function partsOf(rule: string): RuleParts {
  return Object.fromEntries(rule.split(';').map((part) => part.split('=')));
}

/**
 * Returns why a rule is refused, or undefined if it is accepted. A rule is refused if RFC 5545 forbids it, if it
 * repeats within a day, or if it would take too long to expand.
 */
function faultOf(rule: string): string | undefined {
  if (/FREQ=(HOUR|MINUTE|SECOND)LY|BY(HOUR|MINUTE|SECOND)=/.test(rule))
    return 'Must repeat daily at most. Give the time as dueTime.';
  const pairs = rule.split(';').map((part) => part.split('='));
  const bad = pairs.find(([name = '', value = '', ...more]) => more.length > 0 || !IS_VALID.get(name)?.(value));
  const { FREQ, COUNT, UNTIL, BYDAY = '', BYMONTHDAY, BYYEARDAY, BYWEEKNO, BYSETPOS } = partsOf(rule);
  if (bad || !FREQ)
    return `Must be an RRULE such as FREQ=WEEKLY;BYDAY=MO,TH.${bad ? ` "${bad.join('=').slice(0, 40)}" is no part of one.` : ''}`;
  if (new Set(pairs.map(([name]) => name)).size < pairs.length) return 'Must have each part once.';
  if (COUNT && UNTIL) return 'Must not have both COUNT and UNTIL.';
  if ((BYYEARDAY || BYWEEKNO) && FREQ !== 'YEARLY') return 'BYYEARDAY and BYWEEKNO need FREQ=YEARLY.';
  if ([BYWEEKNO, BYYEARDAY, BYMONTHDAY].filter(Boolean).length > 1 || (BYYEARDAY && /\d/.test(BYDAY)))
    return 'Must pick its days by only one of BYWEEKNO, BYYEARDAY and BYMONTHDAY, and BYYEARDAY with no numbered BYDAY.';
  if (BYMONTHDAY && FREQ === 'WEEKLY') return 'BYMONTHDAY does not go with FREQ=WEEKLY.';
  if (/\d/.test(BYDAY) && (FREQ === 'DAILY' || FREQ === 'WEEKLY' || BYWEEKNO))
    return 'A numbered BYDAY needs FREQ=MONTHLY or YEARLY, and no BYWEEKNO.';
  if ([BYDAY, BYYEARDAY ?? ''].some((days) => new Set(days.split(',')).size > MAX_DAYS))
    return `BYDAY and BYYEARDAY may have ${MAX_DAYS} days at most.`;
  if (BYSETPOS && !/BY(?!SETPOS)/.test(rule)) return 'BYSETPOS needs another BY… part.';
  return undefined;
}

/** Validates a rule, and normalises it to upper case without the `RRULE:` prefix. */
export const ruleInput = z
  .string()
  .trim()
  .toUpperCase()
  .overwrite((text) => text.replace(/^RRULE:|;$/g, ''))
  .pipe(textOfLength(1, MAX_RULE_LENGTH))
  .pipe(
    z.string().superRefine((rule, context) => {
      const message = faultOf(rule);
      if (message) context.addIssue({ code: 'custom', message });
    }),
  );

export function isSameRule(one: string, other: string): boolean {
  const canonical = (rule: string): string =>
    String(
      rule
        .split(';')
        .filter((part) => part !== 'INTERVAL=1' && part !== 'WKST=MO')
        .sort(),
    );
  return canonical(one) === canonical(other);
}

/** True if two rules are the same except for the value of COUNT, the number of occurrences left. */
export function isSameSeries(one: string, other: string): boolean {
  return isSameRule(one.replace(/COUNT=\d+/, 'COUNT'), other.replace(/COUNT=\d+/, 'COUNT'));
}

/** The rule for "every `count` units". `unit` is d, w, m, q or y. */
export function ruleEvery(count: number, unit: string): string | undefined {
  if (unit === 'q') return ruleEvery(3 * count, 'm');
  return count > 0 ? `FREQ=${FREQUENCIES[unit]}${count > 1 ? `;INTERVAL=${count}` : ''}` : undefined;
}
