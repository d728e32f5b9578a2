import type { ClockTime } from '../calendar.ts';
import { addDays, clockTimeAt, dayAt, toInstant } from '../calendar.ts';
import type { DateWords } from '../date-words/date-words.ts';
import { readDateWords } from '../date-words/date-words.ts';
import { NUMBER, numberNamed } from '../date-words/day-words.ts';
import type { Recurrence } from '../repeats/repeat.ts';
import { everMatches, recurrenceOf } from '../repeats/repeat.ts';
import { ON_WORKDAYS } from '../repeats/repeat-rule.ts';
import { firstDayFrom } from '../repeats/repeat-series.ts';
import type { Day, Instant } from '../values.ts';
import { isInDoubt } from './doubts.ts';
import type { Found } from './named.ts';
import type { Word } from './words.ts';
import { textOf } from './words.ts';

const MAX_WORDS = 20;
const SPELT_INTERVAL = new RegExp(`(?<=^every!? )${NUMBER}(?= (?:day|week|month|year)s\\b)`);
const SOON = new RegExp(`^in (?:(${NUMBER})|(half an?)) ?(?:(h|hrs?|hours?)|mins?|minutes?)$`);
/** The import knows these forms of a repeat, but typed they mean something else: "follow up after 3 days". */
const NO_REPEAT = /^(?:after |ev\b|every!? ?(?:\d+|last)$)/;
/** Matches the RRULEs that "every day" and "every weekday" are read as. */
const EVERY_DAY = new RegExp(`^FREQ=(?:DAILY|WEEKLY;${ON_WORKDAYS})(?:;UNTIL|$)`);
/** In "drop by tomorrow", the word "by" belongs to the verb. */
const TAKES_BY = /^(?:come|drop|go|pass|pop|stop|swing)$/i;
/** A title that begins like this says which half of the day "at 7" is in. */
const PARTS_OF_DAY: readonly (readonly [RegExp, string])[] = [
  [/^(?:breakfast|wake|get up|morning|(?:set (?:an |the |my )?)?alarm)\b/i, 'morning'],
  [/^(?:dinner|supper|drinks|evening|(?:date|movie) night)\b/i, 'evening'],
];
const BARE_HOUR = /(?:^| )(?:(?:at|@) ?(?:[4-9]|1[01])(?:[:.]\d\d)?|(?:[4-9]|1[01]):\d\d)(?= |$)(?! [ap]\.?m)/;
const OTHER_SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/\b(?:tomm?orr?ow|tmw)\b/, 'tomorrow'],
  [/^(?:eod|(?:the )?end of (?:the )?day)$/, 'today'],
  [/^coming /, 'this '],
  [/^on (?=\d\d?(?:st|nd|rd|th)(?:$| at ))/, 'on the '],
  [/(?:^| )(?:at )?around (?=\d\d?(?::\d\d)? ?[ap]m\b)/, ' at '],
  [/\b12 noon\b/, 'noon'],
  [/^in a fortnight\b/, 'in 2 weeks'],
  [new RegExp(`^(${NUMBER} (?:day|week|month)s?) from (?:now|today)\\b`), 'in $1'],
  [/^(in \S+ (?:day|week|month)s?)['’]?s? time\b/, '$1'],
  [/^each (?=(?:mon|tues|wednes|thurs|fri|satur|sun)day\b)/, 'every '],
  [/^every mon(?:day)?(?: ?[-–] ?| to )fri(?:day)?\b/, 'every weekday'],
  [/^on the (\d\d?(?:st|nd|rd|th)|last day) (?:of )?(?:every|each) month\b/, 'every month on the $1'],
  [/^annually\b/, 'yearly'],
  [/^(?:fortnightly|every fortnight)\b/, 'every 2 weeks'],
  [/^on weekdays\b/, 'every weekday'],
  [/^on ((?:mon|tues|wednes|thurs|fri|satur|sun)day)s\b/, 'every $1'],
];

export interface Now {
  readonly now: Instant;
  readonly timeZone: string;
}

export interface Schedule {
  readonly dueDate: Day;
  readonly dueTime: ClockTime | null;
  readonly recurrence: Recurrence | null;
}

/** Finds the longest phrase at the end of `words` that is a date, and leaves a title. */
export function findDate(words: readonly Word[], { now, timeZone }: Now): Found<Schedule> | undefined {
  const [today, time] = [dayAt(now, timeZone), clockTimeAt(now, timeZone)];
  const earliest = Math.max(words.length - MAX_WORDS, words.findLastIndex(({ isLiteral }) => isLiteral) + 1);
  for (let first = earliest; first < words.length; first++) {
    const [before, phrase] = [words.slice(0, first), words.slice(first)];
    const text = withPartOfDay(plain(textOf(phrase), before.at(-1)), textOf(before));
    const read =
      soon(text, { now, timeZone }) ??
      (NO_REPEAT.test(text) ? undefined : readDateWords(text, { today, isTyped: true }));
    if (!read) continue;
    // A shorter phrase is not tried after a doubt: "move it to Friday at 5" must not become today at 5.
    if (first === 0 || isInDoubt(before, phrase, read.dueDate !== null)) return undefined;
    const value = scheduleOf(read, today, time);
    // A comma or a dash before the date goes with it.
    const hasDash = first > 1 && /^[-–—,]$/.test(before.at(-1)?.text ?? '') && !before.at(-1)?.isLiteral;
    return value && { value, words: words.slice(hasDash ? first - 1 : first) };
  }
  return undefined;
}

/** Returns a phrase as the reader knows it: in lower case, and without "due", "by" or a full stop. */
function plain(phrase: string, previous: Word | undefined): string {
  const lead = TAKES_BY.test(previous?.text ?? '')
    ? /^due:? /
    : /^(?:due:? )?(?:by (?!\d\d?(?::|\.\d\d ?[ap]| ?[ap]\.?m)|noon|mid))?/;
  const words = phrase
    .toLowerCase()
    .replace(/(?:\.|!{1,3})$/, '')
    .replace(lead, '')
    .replace(SPELT_INTERVAL, (word) => String(numberNamed(word)));
  return OTHER_SPELLINGS.reduce((text, [pattern, spelling]) => text.replace(pattern, spelling), words);
}

function withPartOfDay(phrase: string, title: string): string {
  const part = PARTS_OF_DAY.find(([start]) => start.test(title))?.[1];
  const isUnclear = BARE_HOUR.test(phrase) && !/morning|afternoon|evening|night/.test(phrase);
  return part && isUnclear ? `${phrase} in the ${part}` : phrase;
}

/** Reads "in 2 hours". The clocks may change meanwhile, so it is counted in real time. */
function soon(text: string, { now, timeZone }: Now): DateWords | undefined {
  const [found, count, half, hours] = SOON.exec(text) ?? [];
  const minutes = (half ? 0.5 : numberNamed(count)) * (hours ? 60 : 1);
  const due = found && toInstant(Date.parse(now) + minutes * 60_000);
  if (!due) return undefined;
  return { dueDate: dayAt(due, timeZone), dueTime: `${clockTimeAt(due, timeZone).slice(0, 5)}:00`, isRoughTime: false };
}

/** Returns undefined for a day that has passed, which says what a todo is about: "scan receipts 3 March 2024". */
function scheduleOf(read: DateWords, today: Day, time: ClockTime): Schedule | undefined {
  const { recurrence, isRoughTime } = read;
  const hasPassed =
    (read.dueDate ?? today) === today && read.dueTime !== null && read.dueTime < `${time.slice(0, 5)}:00`;
  // A time that has passed means the next day's, unless the words name today or its weekday.
  const isNextDay = hasPassed && (read.dueDate === null || EVERY_DAY.test(recurrence?.rule ?? ''));
  const dueDate = isNextDay ? dayAfter(today, recurrence?.rule) : (read.dueDate ?? today);
  if (!dueDate || dueDate < today) return undefined;
  if (!recurrence) return { dueDate, dueTime: hasPassed && isRoughTime ? null : read.dueTime, recurrence: null };
  const due = { dueDate, dueTime: read.dueTime };
  return everMatches(recurrence.rule, { ...due, timeZone: null })
    ? { ...due, recurrence: recurrenceOf(recurrence, dueDate) }
    : undefined;
}

function dayAfter(today: Day, rule: string | undefined): Day | null {
  const tomorrow = addDays(today, 1);
  return tomorrow && rule ? firstDayFrom(rule, today, tomorrow) : tomorrow;
}
