import { ruleInput } from '../../../../core/repeats/repeat-rule.ts';
import { firstDayFrom } from '../../../../core/repeats/repeat-series.ts';
import type { Day } from '../../../../core/values.ts';
import { quoted } from '../../../items/reading.ts';
import { ruleEvery } from '../../../items/rules.ts';
import { compact } from '../../../items/times.ts';
import type { Language, Words } from './todoist-dates.ts';
import { ENGLISH, MAX_WORDS_LENGTH, readDate } from './todoist-dates.ts';

// Repeats in English words, such as "every 2 weeks on monday at 9am".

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

const WORKDAYS = 'BYDAY=MO,TU,WE,TH,FR';
// The hour that Todoist uses for each part of the day.
const PARTS_OF_DAY: Readonly<Record<string, string>> = { morning: '9', afternoon: '12', evening: '19', night: '22' };

/** Reads a repeat or a single date. Returns undefined unless all the words are understood. */
export function readWords(text: string, language: Language, today: Day): Words | undefined {
  if (text.length > MAX_WORDS_LENGTH) return undefined;
  const words = text.replace(/\s+/g, ' ');
  return readRepeat(words.toLowerCase(), today) ?? readDate(words, language, today);
}

/** Reads a repeat, such as "every monday". `given` must be in lower case. */
export function readRepeat(given: string, today: Day): Words | undefined {
  if (given.length > MAX_WORDS_LENGTH) return undefined;
  const words = given.replace(
    /(?<=^ev(?:ery)?!? )(morning|afternoon|evening|night)$/,
    (part) => `day at ${PARTS_OF_DAY[part]}:00`,
  );
  const [clock = '', time = '', bareTime] = TIME.exec(words) ?? [];
  const [head = '', ...clauses] = words.replace(clock, '').split(/ (starting|from|until|ending)(?: on)? /);
  const spelt = head.replace(/^[a-z]+/, (word) => (Object.hasOwn(ADVERBS, word) ? `every ${ADVERBS[word]}` : word));
  const [, bang, after, body] = /^(?:(?:every|ev)(!)? ?|(after) )(.*)$/.exec(spelt) ?? [];
  const pattern = body && ruleOf(body, today);
  const dueTime = clock ? readDate(`${today} at ${bareTime ?? time}`, ENGLISH, today)?.dueTime : null;
  if (!pattern || (clock && !dueTime)) return undefined;

  let [rule, start]: [string, Day?] = [pattern];
  for (let index = 0; index < clauses.length; index += 2) {
    const day = readDate(clauses[index + 1] ?? '', ENGLISH, today)?.dueDate;
    if (!day) return undefined;
    if (/starting|from/.test(clauses[index] ?? '')) start = day;
    else rule += `;UNTIL=${compact(day)}`;
  }
  const dueDate =
    ruleInput.safeParse(rule).success && firstDayFrom(rule, start ?? today, start && start > today ? start : today);
  if (!dueDate) return undefined;
  const namesItsDays = start || (!pattern.includes('INTERVAL') && /BY|DAILY/.test(pattern));
  return {
    dueDate,
    dueTime,
    recurrence: { rule, from: bang || after ? 'COMPLETION' : 'DUE_DATE' },
    ...(!namesItsDays && {
      guess: `${quoted(given)} does not say when it is next due, which was taken as ${dueDate}.`,
    }),
  };
}

/** Returns the RRULE for the words after "every": a period ("2 weeks"), days ("monday"), or both. */
function ruleOf(body: string, today: Day): string | undefined {
  const [, times = '1', period, rest] =
    /^(?:(\d{1,4}|other) ?)?(day|week|month|quarter|year)s?(?: (?:on )?(?:the )?(.+))?$/.exec(body) ?? [];
  const count = times === 'other' || (!period && body.startsWith('other ')) ? 2 : Number(times);
  if (period && !rest) return ruleEvery(count, period.charAt(0));

  const [unit, days] = daysOf(rest ?? body.replace(/^other /, ''), today) ?? [];
  const given = period?.charAt(0) ?? unit;
  const every = unit && given?.replace('q', 'm') === unit && ruleEvery(count, given);
  return every ? `${every};${days}` : undefined;
}

/** Returns whether `text` names days of a week, a month or a year, and the RRULE parts that select those days. */
function daysOf(text: string, today: Day): [unit: 'w' | 'm' | 'y', parts: string] | undefined {
  const body = text.replace(/ of (the|every|each) month$/, '');
  if (/^(week|work) ?days?$/.test(body)) return ['w', WORKDAYS];
  if (body === 'weekend') return ['w', 'BYDAY=SA'];

  const weekdayOf = (word = ''): string | undefined => WEEKDAY.exec(word)?.[1]?.toUpperCase();
  const list = body.split(/ ?, ?(?:and )?| and /);
  const weekdays = list.map(weekdayOf);
  if (weekdays.every(Boolean)) return ['w', `BYDAY=${weekdays}`];
  const days = list.map((word) => (/^last( day)?$/.test(word) ? -1 : /^(\d\d?)(?:st|nd|rd|th)?$/.exec(word)?.[1]));
  if (days.every(Boolean)) return ['m', `BYMONTHDAY=${days}`];

  const [, ordinal = '', kind = ''] = /^(\S+) (.+)$/.exec(body) ?? [];
  const nth =
    ordinal === 'last' ? -1 : ORDINALS.indexOf(ordinal) + 1 || Number(/^(\d\d?)(st|nd|rd|th)$/.exec(ordinal)?.[1]);
  if (nth && nth <= 5 && weekdayOf(kind)) return ['m', `BYDAY=${nth}${weekdayOf(kind)}`];
  if (nth && /^(week|work|business) ?day$/.test(kind)) return ['m', `${WORKDAYS};BYSETPOS=${nth}`];
  if (nth && kind === 'day') return ['m', `BYMONTHDAY=${nth}`];

  const isDayOfYear = /^(\d\d?(st|nd|rd|th)? (of )?[a-z]+|[a-z]+ \d\d?(st|nd|rd|th)?)$/.test(body);
  // Parses the date in 2024, a leap year, so that 29 February is valid.
  const [, month, day] =
    (isDayOfYear && readDate(`${body} 2024`, ENGLISH, today)?.dueDate?.split('-').map(Number)) || [];
  return day ? ['y', `BYMONTH=${month};BYMONTHDAY=${day}`] : undefined;
}
