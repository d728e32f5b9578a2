import { Temporal } from '@js-temporal/polyfill';
import type { Day } from '../values.ts';
import { dayInput } from '../values.ts';

// One day in English words: "tomorrow", "next friday", "in 2 weeks", "5 March".

/** Where some words come from, and when they are read. */
export interface Occasion {
  readonly today: Day;
  /** True for what a person is typing now, which looks ahead. False for what another program has written. */
  readonly isTyped: boolean;
}

const WEEKDAY_NAMES = [
  'mon(?:day)?',
  'tue(?:s|sday)?',
  'wed(?:s|nesday)?',
  'thu(?:r|rs|rsday)?',
  'fri(?:day)?',
  'sat(?:urday)?',
  'sun(?:day)?',
];
const MONTH_NAMES = [
  'jan(?:uary)?',
  'feb(?:ruary)?',
  'mar(?:ch)?',
  'apr(?:il)?',
  'may',
  'june?',
  'july?',
  'aug(?:ust)?',
  'sep(?:t|tember)?',
  'oct(?:ober)?',
  'nov(?:ember)?',
  'dec(?:ember)?',
];
const NUMBER_NAMES = [
  'an?|one',
  'two',
  'three',
  'four',
  'five',
  'six',
  'seven',
  'eight',
  'nine',
  'ten',
  'eleven',
  'twelve',
];

/** These three are parts of regular expressions. */
export const WEEKDAY = `(?:${WEEKDAY_NAMES.join('|')})`;
export const MONTH = `(?:${MONTH_NAMES.join('|')})`;
export const NUMBER = `(?:\\d{1,4}|${NUMBER_NAMES.join('|')})`;
const NTH = '(\\d\\d?)(?:st|nd|rd|th)';

const NEAR_DAYS = new Map([
  ['yesterday', -1],
  ['today', 0],
  ['tomorrow', 1],
  ['tmrw', 1],
  ['tmr', 1],
  ['day after tomorrow', 2],
  ['the day after tomorrow', 2],
]);
const SATURDAY = 6;

type PlainDate = Temporal.PlainDate;
type Form = readonly [
  pattern: string,
  read: (parts: string[], today: PlainDate, isTyped: boolean) => PlainDate | undefined,
];

const FORMS: readonly Form[] = [
  [`(?:this |this coming )?(${WEEKDAY})(?: this week)?`, ([name], today) => coming(weekdayNamed(name), today)],
  [`next (?:week,? (?:on )?)?(${WEEKDAY})`, ([name], today) => inNextWeek(weekdayNamed(name), today)],
  [`(${WEEKDAY}) next week`, ([name], today) => inNextWeek(weekdayNamed(name), today)],
  ['next week', (_, today) => inNextWeek(1, today)],
  ['this weekend', (_, today) => (today.dayOfWeek >= SATURDAY ? today : coming(SATURDAY, today))],
  ['next weekend', (_, today) => inNextWeek(SATURDAY, today)],
  ['next month', (_, today) => today.add({ months: 1 })],
  ['(?:the )?end of (?:the |this )?month', (_, today) => today.with({ day: today.daysInMonth })],
  [`in (${NUMBER}) (day|week|month|year)s?`, ([count, unit], today) => today.add({ [`${unit}s`]: numberNamed(count) })],
  [
    `(${NUMBER}) (day|week|month|year)s? ago`,
    ([count, unit], today) => today.subtract({ [`${unit}s`]: numberNamed(count) }),
  ],
  [`the ${NTH}`, ([day], today) => comingDayOfMonth(Number(day), today)],
  ['(\\d{4})-(\\d\\d)-(\\d\\d)', ([year, month, day], today) => dayOfYear({ year, month, day }, today, false)],
  [
    `(?:(${WEEKDAY}),? )?(?:the )?(?:${NTH}|(\\d\\d?)) (?:of )?(${MONTH})\\.?(?:,? (\\d{4}))?`,
    ([weekday, nth, day = nth, month, year], today, isTyped) =>
      onWeekday(weekday, dayOfYear({ year, month: placeIn(MONTH_NAMES, month), day }, today, isTyped)),
  ],
  [
    `(?:(${WEEKDAY}),? )?(${MONTH})\\.? (?:(?:the )?${NTH}|(\\d\\d?))(?:,? (\\d{4}))?`,
    ([weekday, month, nth, day = nth, year], today, isTyped) =>
      onWeekday(weekday, dayOfYear({ year, month: placeIn(MONTH_NAMES, month), day }, today, isTyped)),
  ],
  [
    '(\\d\\d?)[./](\\d\\d?)(?:[./](\\d{4}))?',
    ([first, second, year], today, isTyped) => {
      const [month = 0, day = 0] = [Number(first), Number(second)].sort((one, other) => one - other);
      // 03/04 may be in March or in April. With no year, a typed 24/7 or 2.5 is seldom a date.
      return (day > 12 || day === month) && (year || !isTyped)
        ? dayOfYear({ year, month, day }, today, false)
        : undefined;
    },
  ],
];
const READERS = FORMS.map(([pattern, read]) => [new RegExp(`^${pattern}$`), read] as const);

/** Reads words in lower case. Returns undefined unless all are understood, and name one day that exists. */
export function readDayWords(words: string, { today, isTyped }: Occasion): Day | undefined {
  const days = NEAR_DAYS.get(words);
  if (days !== undefined) return dayOf(Temporal.PlainDate.from(today).add({ days }));
  for (const [pattern, read] of READERS) {
    const parts = pattern.exec(words)?.slice(1);
    if (parts) return dayOf(read(parts, Temporal.PlainDate.from(today), isTyped));
  }
  return undefined;
}

/** Reads what `NUMBER` matches. */
export function numberNamed(word = ''): number {
  return placeIn(NUMBER_NAMES, word) || Number(word);
}

function dayOf(date: PlainDate | undefined): Day | undefined {
  return dayInput.safeParse(date?.toString()).data;
}

/** Returns the place of the pattern that matches the word, from 1, or 0 if none does. */
function placeIn(patterns: readonly string[], word = ''): number {
  return patterns.findIndex((pattern) => new RegExp(`^(?:${pattern})$`).test(word)) + 1;
}

/** 1 is Monday, and 7 is Sunday. */
function weekdayNamed(word: string | undefined): number {
  return placeIn(WEEKDAY_NAMES, word);
}

/** Today is included. */
function coming(weekday: number, today: PlainDate): PlainDate {
  return today.add({ days: (weekday - today.dayOfWeek + 7) % 7 });
}

/** A week begins on Monday. */
function inNextWeek(weekday: number, today: PlainDate): PlainDate {
  return today.add({ days: 7 - today.dayOfWeek + weekday });
}

function comingDayOfMonth(day: number, today: PlainDate): PlainDate | undefined {
  const months = [0, 1, 2].slice(day < today.day ? 1 : 0).map((count) => today.add({ months: count }));
  return day > 0 ? months.find(({ daysInMonth }) => day <= daysInMonth)?.with({ day }) : undefined;
}

/** With no year, a typed day is the next such day. Todoist leaves out only the current year. */
function dayOfYear(
  { year, month, day }: Partial<Record<'year' | 'month' | 'day', string | number>>,
  today: PlainDate,
  looksAhead: boolean,
): PlainDate | undefined {
  const inYear = (each: string | number): Day | undefined =>
    dayInput.safeParse([each, month, day].map((part) => String(part).padStart(2, '0')).join('-')).data;
  // The next 29 February may be eight years away.
  const comingDays = (): (Day | undefined)[] => Array.from({ length: 9 }, (_, index) => inYear(today.year + index));
  const found =
    year || !looksAhead ? inYear(year ?? today.year) : comingDays().find((each) => each && each >= today.toString());
  return found ? Temporal.PlainDate.from(found) : undefined;
}

/** "Friday 5 March" names no day if 5 March is a Thursday. */
function onWeekday(weekday: string | undefined, date: PlainDate | undefined): PlainDate | undefined {
  return !weekday || weekdayNamed(weekday) === date?.dayOfWeek ? date : undefined;
}
