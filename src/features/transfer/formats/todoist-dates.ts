import type { Component } from 'chrono-node';
import * as english from 'chrono-node/en';
import type { Day } from '../../../core/values.ts';
import type { RecurrenceDraft } from '../../todos/repeat.ts';
import { ruleInput } from '../../todos/repeat-rule.ts';
import { firstDayFrom } from '../../todos/repeat-series.ts';
import { quoted } from './format.ts';
import type { ItemDue } from './item.ts';
import { ruleEvery, WORKDAYS } from './rules.ts';
import { compact, readDay } from './times.ts';

// Todoist exports a date as the words that were typed.

const LANGUAGES = /^(de|es|fi|fr|it|ja|nl|pt|ru|sv|uk|zh)$/;
const MAX_LENGTH = 150;
const ADVERBS: Readonly<Record<string, string>> = {
  daily: 'day',
  everyday: 'day',
  weekly: 'week',
  monthly: 'month',
  quarterly: 'quarter',
  yearly: 'year',
};
const ORDINALS = ['first', 'second', 'third', 'fourth', 'fifth'];
const WEEKDAY = /^(su|mo|tu|we|th|fr|sa)(n|nday|e|es|esday|d|dnesday|u|ur|urs|ursday|i|iday|t|turday)?s?$/;
const TIME =
  / (?:(?:at|@) ?(\d{1,2}(?::\d\d)? ?(?:[ap]m)?|noon|midnight)|(\d{1,2}:\d\d ?(?:[ap]m)?|\d{1,2} ?[ap]m))(?= |$)/;

export interface Words extends ItemDue {
  readonly recurrence?: RecurrenceDraft;
  /** What was taken for granted. */
  readonly guess?: string;
}

export type Language = Pick<typeof english, 'parse'> | undefined;

/** For DATE_LANG. Each language is loaded when it is first met. */
export async function languageOf(name: string): Promise<Language> {
  const code = name.slice(0, 2).toLowerCase() || 'en';
  return code === 'en' ? english : LANGUAGES.test(code) ? import(`chrono-node/${code}`) : undefined;
}

/** Undefined unless all the words are understood. Repeats are, in English alone. */
export function readWords(text: string, language: Language, today: Day): Words | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const words = text.replace(/\s+/g, ' ');
  return readRepeat(words.toLowerCase(), today) ?? readOnce(words, language, today);
}

function readOnce(words: string, language: Language, today: Day): Words | undefined {
  const reference = { instant: new Date(`${today}T12:00:00Z`), timezone: 0 };
  const [result] = (/^\d{4}-/.test(words) ? english : language)?.parse(words, reference) ?? [];
  if (!result || result.end || result.text.length < words.replace(/\.$/, '').length) return undefined;
  // 03/04 follows a setting that the file does not hold.
  const pair = language === english ? /(?:^| )(\d\d?)[./-](\d\d?)\b/ : /(?:^| )(\d\d?)\/(\d\d?)\b/;
  const [, first, second] = pair.exec(words)?.map(Number) ?? [];
  if (first && second && first !== second && Math.max(first, second) <= 12) return undefined;

  const { start } = result;
  const padded = (parts: readonly Component[]): string[] =>
    parts.map((part) => `${start.get(part) ?? 0}`.padStart(2, '0'));
  const named = readDay(padded(['year', 'month', 'day']).join('-'));
  if (!named) return undefined;
  const dueTime = start.isCertain('hour') ? padded(['hour', 'minute', 'second']).join(':') : null;
  if (/\d{4}/.test(words)) return { dueDate: named, dueTime };
  // Todoist leaves out the year while it is the present one. chrono would take the nearest.
  const inThisYear =
    !start.isCertain('year') && start.isCertain('month') && readDay(today.slice(0, 4) + named.slice(4));
  const dueDate = inThisYear || named;
  return { dueDate, dueTime, guess: `${quoted(words)} names no year, and was taken as ${dueDate}.` };
}

function readRepeat(words: string, today: Day): Words | undefined {
  const [clock = '', time = '', bareTime] = TIME.exec(words) ?? [];
  const [head = '', ...clauses] = words.replace(clock, '').split(/ (starting|from|until|ending)(?: on)? /);
  const [, every, bang, after, body = ''] =
    /^(?:(every|ev)(!)? ?|(after) )?(.*)$/.exec(head.replace(/^everyday\b/, 'daily')) ?? [];
  const adverb = Object.hasOwn(ADVERBS, body) ? ADVERBS[body] : undefined;
  const pattern = every || after || adverb ? ruleOf(adverb ?? body, today) : undefined;
  const dueTime = clock ? readOnce(`${today} at ${bareTime ?? time}`, english, today)?.dueTime : null;
  if (!pattern || (clock && !dueTime)) return undefined;

  let [rule, start] = [pattern, today];
  for (let index = 0; index < clauses.length; index += 2) {
    const day = readOnce(clauses[index + 1] ?? '', english, today)?.dueDate;
    if (!day) return undefined;
    if (/starting|from/.test(clauses[index] ?? '')) start = day;
    else rule += `;UNTIL=${compact(day)}`;
  }
  const dueDate = ruleInput.safeParse(rule).success && firstDayFrom(rule, start, start > today ? start : today);
  return dueDate
    ? { dueDate, dueTime, recurrence: { rule, from: bang || after ? 'COMPLETION' : 'DUE_DATE' } }
    : undefined;
}

/** For what follows "every". */
function ruleOf(body: string, today: Day): string | undefined {
  if (/^(week|work) ?days?$/.test(body)) return WORKDAYS;
  if (body === 'weekend') return 'FREQ=WEEKLY;BYDAY=SA';
  if (body === 'last day') return 'FREQ=MONTHLY;BYMONTHDAY=-1';
  const [, times, unit] = /^(?:(\d{1,4}|other) ?)?(day|week|month|quarter|year)s?$/.exec(body) ?? [];
  if (unit) return ruleEvery(times === 'other' ? 2 : Number(times ?? 1), unit.charAt(0));

  const weekdayOf = (word = ''): string | undefined => WEEKDAY.exec(word)?.[1]?.toUpperCase();
  const list = body.replace(/^other /, '').split(/ ?, ?(?:and )?| and /);
  const weekdays = list.map(weekdayOf);
  if (weekdays.every(Boolean)) return `${ruleEvery(body.startsWith('other ') ? 2 : 1, 'w')};BYDAY=${weekdays}`;
  const days = list.map((word) => /^(\d\d?)(?:st|nd|rd|th)?$/.exec(word)?.[1]);
  if (days.every(Boolean) && !body.startsWith('other ')) return `FREQ=MONTHLY;BYMONTHDAY=${days}`;

  const [ordinal = '', weekday, ...more] = body.split(' ');
  const nth =
    ordinal === 'last' ? -1 : ORDINALS.indexOf(ordinal) + 1 || Number(/^([1-5])(st|nd|rd|th)$/.exec(ordinal)?.[1]);
  if (nth && weekdayOf(weekday) && more.length === 0) return `FREQ=MONTHLY;BYDAY=${nth}${weekdayOf(weekday)}`;
  const isDayOfYear = /^(\d\d?(st|nd|rd|th)? [a-z]+|[a-z]+ \d\d?(st|nd|rd|th)?)$/.test(body);
  const [, month, day] =
    (isDayOfYear && readOnce(`${body} 2024`, english, today)?.dueDate?.split('-').map(Number)) || [];
  return day ? `FREQ=YEARLY;BYMONTH=${month};BYMONTHDAY=${day}` : undefined;
}
