import type { RecurrenceDraft } from '../repeats/repeat.ts';
import { ON_WORKDAYS, ruleEvery, ruleInput } from '../repeats/repeat-rule.ts';
import { firstDayFrom } from '../repeats/repeat-series.ts';
import type { Day } from '../values.ts';
import type { Occasion } from './day-words.ts';
import { readDayWords } from './day-words.ts';

// A repeat in English words, such as "every 2 weeks on monday until 1 March".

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

export interface Repeat {
  /** The first occurrence from today on. */
  readonly dueDate: Day;
  readonly recurrence: Required<Pick<RecurrenceDraft, 'rule' | 'from'>>;
  /** False if the words fit a series that begins on any day, as "every 2 weeks" does. */
  readonly namesItsDays: boolean;
}

/** Reads words in lower case, with no time of day. Returns undefined unless all are understood. */
export function readRepeatWords(words: string, occasion: Occasion): Repeat | undefined {
  const { today } = occasion;
  const [head = '', ...clauses] = words.split(/,? (starting|from|until|ending)(?: on)? /);
  const spelt = head.replace(/^[a-z]+/, (word) => (Object.hasOwn(ADVERBS, word) ? `every ${ADVERBS[word]}` : word));
  const [, bang, after, body] = /^(?:(?:every|ev)(!)? ?|(after) )(.*)$/.exec(spelt) ?? [];
  const pattern = body && ruleOf(body, today);
  if (!pattern) return undefined;

  let start: Day | undefined;
  let until: Day | undefined;
  for (let index = 0; index < clauses.length; index += 2) {
    const day = readDayWords(clauses[index + 1] ?? '', occasion);
    if (!day) return undefined;
    if (/starting|from/.test(clauses[index] ?? '')) start = day;
    else until = day;
  }
  const rule = until ? `${pattern};UNTIL=${until.replaceAll('-', '')}` : pattern;
  const dueDate =
    ruleInput.safeParse(rule).success && firstDayFrom(rule, start ?? today, start && start > today ? start : today);
  if (!dueDate) return undefined;
  return {
    dueDate,
    recurrence: { rule, from: bang || after ? 'COMPLETION' : 'DUE_DATE' },
    namesItsDays: start !== undefined || (!pattern.includes('INTERVAL') && /BY|DAILY/.test(pattern)),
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
  if (/^(week|work) ?days?$/.test(body)) return ['w', ON_WORKDAYS];
  if (body === 'weekend') return ['w', 'BYDAY=SA'];

  const weekdayOf = (word = ''): string | undefined => WEEKDAY.exec(word)?.[1]?.toUpperCase();
  const list = body.split(/ ?, ?(?:and )?| and | & /);
  const weekdays = list.map(weekdayOf);
  if (weekdays.every(Boolean)) return ['w', `BYDAY=${weekdays}`];
  const days = list.map((word) => (/^last( day)?$/.test(word) ? -1 : /^(\d\d?)(?:st|nd|rd|th)?$/.exec(word)?.[1]));
  if (days.every(Boolean)) return ['m', `BYMONTHDAY=${days}`];

  const [, ordinal = '', kind = ''] = /^(\S+) (.+)$/.exec(body) ?? [];
  const nth =
    ordinal === 'last' ? -1 : ORDINALS.indexOf(ordinal) + 1 || Number(/^(\d\d?)(st|nd|rd|th)$/.exec(ordinal)?.[1]);
  if (nth && nth <= 5 && weekdayOf(kind)) return ['m', `BYDAY=${nth}${weekdayOf(kind)}`];
  if (nth && /^(week|work|business) ?day$/.test(kind)) return ['m', `${ON_WORKDAYS};BYSETPOS=${nth}`];
  if (nth && kind === 'day') return ['m', `BYMONTHDAY=${nth}`];

  // Parses the date in 2024, a leap year, so that 29 February is valid.
  const [, month, day] = readDayWords(`${body} 2024`, { today, isTyped: false })?.split('-').map(Number) ?? [];
  return day ? ['y', `BYMONTH=${month};BYMONTHDAY=${day}`] : undefined;
}
