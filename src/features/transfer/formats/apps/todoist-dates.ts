import type { Component } from 'chrono-node';
import * as english from 'chrono-node/en';
import { toInstant } from '../../../../core/calendar.ts';
import { MAX_WORDS_LENGTH, readDateWords } from '../../../../core/date-words/date-words.ts';
import type { RecurrenceDraft } from '../../../../core/repeats/repeat.ts';
import type { Day, Instant } from '../../../../core/values.ts';
import type { ItemDue } from '../../../items/item.ts';
import { quoted } from '../../../items/reading.ts';
import { readDay } from '../../../items/times.ts';
import { monthNamed } from './month-names.ts';

// Todoist exports a date as the words that were typed. chrono reads what our own reader does not know: other languages,
// and times with a zone.

const CHRONO_LANGUAGES = /^(de|es|fi|fr|it|ja|nl|pt|ru|sv|uk|zh)$/;
const ENGLISH_MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
// How Todoist itself writes a date in every language: DAY MONTH [YEAR] [TIME].
const DAY_AND_MONTH =
  /^(\d\d?)\.? (?:de )?(\S+(?: \d\d?(?![\d:.]))?)(?: (?:de )?(\d{4}))?(?: (?:\p{L}{1,4}\.? )?(\d\d?[:.]\d\d(?: ?[ap]m)?))?$/iu;

export interface Words extends ItemDue {
  /** Set instead of the due fields if the words include a time with a UTC offset or a zone. */
  readonly instant?: Instant | null;
  readonly recurrence?: RecurrenceDraft;
  /** A warning about a part of the date that had to be assumed. */
  readonly guess?: string;
}

export interface Language {
  readonly code: string;
  readonly parse?: typeof english.parse;
}

const ENGLISH: Language = { code: 'en', parse: english.parse };

/** Returns the language for a value of Todoist's DATE_LANG column. Its parser is loaded on first use. */
export async function languageOf(name: string): Promise<Language> {
  const code = /^[a-z]{2,3}/.exec(name.slice(0, 3).toLowerCase())?.[0] ?? 'en';
  if (code.startsWith('en')) return ENGLISH;
  return { code, parse: CHRONO_LANGUAGES.test(code) ? (await import(`chrono-node/${code}`)).parse : undefined };
}

/** Reads a repeat or a single date. Returns undefined unless all the words are understood. */
export function readWords(text: string, language: Language, today: Day): Words | undefined {
  if (text.length > MAX_WORDS_LENGTH) return undefined;
  const words = text.replace(/\s+/g, ' ');
  const read = readDateWords(words, { today, isTyped: false });
  if (!read || (language !== ENGLISH && !read.recurrence)) return readByChrono(words, language, today);
  const { dueTime, recurrence, namesItsDays } = read;
  const dueDate = read.dueDate ?? today;
  if (!recurrence) return { dueDate, dueTime, ...(!/\d{4}/.test(words) && { guess: noYear(words, dueDate) }) };
  const guess = `${quoted(words)} does not say when it is next due, which was taken as ${dueDate}.`;
  return { dueDate, dueTime, recurrence, ...(!namesItsDays && { guess }) };
}

function noYear(words: string, dueDate: Day): string {
  return `${quoted(words)} names no year, and was taken as ${dueDate}.`;
}

function readByChrono(words: string, language: Language, today: Day): Words | undefined {
  const [, day, name, year = '', time = ''] = (language !== ENGLISH && DAY_AND_MONTH.exec(words)) || [];
  const month = name && monthNamed(name, language.code);
  if (!month) return parsed(words, words, language, today);
  const translated = [day, ENGLISH_MONTHS[month - 1], year, time.replace('.', ':')].filter(Boolean).join(' ');
  return parsed(translated, words, ENGLISH, today);
}

/** Parses `words` with chrono. `given` is the file's text before translation, and is quoted in the warning. */
function parsed(words: string, given: string, language: Language, today: Day): Words | undefined {
  const reference = { instant: new Date(`${today}T12:00:00Z`), timezone: 0 };
  const [result] = (/^\d{4}-/.test(words) ? ENGLISH : language).parse?.(words, reference) ?? [];
  if (!result || result.end || result.text.length < words.replace(/\.$/, '').length) return undefined;
  // Rejects an ambiguous date such as 03/04: the order of day and month is a setting that the file does not hold.
  const pair = language === ENGLISH ? /(?:^| )(\d\d?)[./-](\d\d?)\b/ : /(?:^| )(\d\d?)\/(\d\d?)\b/;
  const [, first, second] = pair.exec(words)?.map(Number) ?? [];
  if (first && second && first !== second && Math.max(first, second) <= 12) return undefined;

  const { start } = result;
  const padded = (parts: readonly Component[]): string[] =>
    parts.map((part) => `${start.get(part) ?? 0}`.padStart(2, '0'));
  const named = readDay(padded(['year', 'month', 'day']).join('-'));
  if (!named) return undefined;
  const dueTime = start.isCertain('hour') ? padded(['hour', 'minute', 'second']).join(':') : null;
  const offset = dueTime && start.isCertain('timezoneOffset') ? start.get('timezoneOffset') : null;
  const on = (dueDate: Day): Words =>
    offset === null
      ? { dueDate, dueTime }
      : { instant: toInstant(Date.parse(`${dueDate}T${dueTime}Z`) - offset * 60_000) };
  if (/\d{4}/.test(words)) return on(named);
  // A date with no year gets the current year, because Todoist omits that year. chrono would pick the nearest year.
  const inThisYear =
    !start.isCertain('year') && start.isCertain('month') && readDay(today.slice(0, 4) + named.slice(4));
  const dueDate = inThisYear || named;
  return { ...on(dueDate), guess: noYear(given, dueDate) };
}
