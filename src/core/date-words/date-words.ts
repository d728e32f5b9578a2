import type { ClockTime } from '../calendar.ts';
import type { Day } from '../values.ts';
import type { Occasion } from './day-words.ts';
import { readDayWords } from './day-words.ts';
import type { Repeat } from './repeat-words.ts';
import { readRepeatWords } from './repeat-words.ts';
import { splitTime } from './time-words.ts';

// The one reader of dates in English words. Quick add, filters and the imports of Todoist and Markdown all use it.

export const MAX_WORDS_LENGTH = 150;

export interface DateWords extends Partial<Omit<Repeat, 'dueDate'>> {
  /** Null if the words name only a time. */
  readonly dueDate: Day | null;
  readonly dueTime: ClockTime | null;
  /** True if the time stands for a part of the day, such as "evening". */
  readonly isRoughTime: boolean;
}

/** Reads a day, a time, a repeat, or a time with either. Returns undefined unless all the words are understood. */
export function readDateWords(text: string, occasion: Occasion): DateWords | undefined {
  if (text.length > MAX_WORDS_LENGTH) return undefined;
  const split = splitTime(text.trim().toLowerCase().replace(/\s+/g, ' ').replaceAll('’', "'"), occasion.isTyped);
  if (!split) return undefined;
  const time = { dueTime: split.time, isRoughTime: split.isRough };
  if (split.rest === '') return split.time && !split.isRough ? { dueDate: null, ...time } : undefined;
  // In "turn the heating on tomorrow", "on" is no part of the date.
  const dueDate = readDayWords(split.rest.replace(/^on (?!to|tmr|in |this |next |yesterday)/, ''), occasion);
  if (dueDate) return { dueDate, ...time };
  const repeat = readRepeatWords(split.rest, occasion);
  return repeat && { ...repeat, ...time };
}
