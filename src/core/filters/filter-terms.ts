import { addDays } from '../calendar.ts';
import { readDateWords } from '../date-words/date-words.ts';
import { foldTag, searchWords } from '../text/folding.ts';
import { nameKey } from '../text/names.ts';
import { NUMBERED_PRIORITIES } from '../todo-limits.ts';
import type { Day } from '../values.ts';
import type { Flag, Term } from './filter.ts';
import { FilterError } from './filter.ts';

const FIRST_DAY = '0001-01-01';
const LAST_DAY = '9999-12-31';
const FLAGS = new Map<string, Flag>([
  ['no date', 'noDate'],
  ['no tags', 'noTags'],
  ['assigned', 'assigned'],
  ['shared', 'shared'],
  ['completed', 'completed'],
  ['recurring', 'recurring'],
  ['subtask', 'subtask'],
]);
const SIGNS = { '@': 'tag', '#': 'list', '/': 'section' } as const;

/** Reads the text between two operators. */
export function readTerm(text: string, today: Day): Term {
  const [, label, value = ''] = /^(due(?:\s+before|\s+after)?|assigned\s+to|search)\s*:\s*(.*)$/is.exec(text) ?? [];
  if (label) return readLabelled(nameKey(label), value, text, today);
  const kind = SIGNS[text[0] as keyof typeof SIGNS];
  if (kind) return { kind, key: (kind === 'tag' ? foldTag : nameKey)(nameIn(text.slice(1), text, kind === 'tag')) };

  const words = nameKey(text);
  const flag = FLAGS.get(words);
  if (flag) return { kind: 'flag', flag };
  if (words === 'started') return { kind: 'started', today };
  if (words === 'overdue') return dueBefore(today);
  if (words === 'today' || words === 'tomorrow') return readLabelled('due', words, text, today);
  const priority = NUMBERED_PRIORITIES[Number(/^p([1-4])$/.exec(words)?.[1]) - 1];
  if (priority) return { kind: 'priority', priority };
  const days = Number(/^(?:next )?([1-9]\d{0,3}) days?$/.exec(words)?.[1]);
  if (days) return { kind: 'due', from: today, to: addDays(today, days - 1) ?? LAST_DAY };
  throw new FilterError(`“${text}” is not a term of a filter. To look for these words, write “search:” before them.`);
}

function readLabelled(label: string, value: string, term: string, today: Day): Term {
  if (label === 'search') {
    const words = searchWords(unquoted(value) ?? value);
    if (words.length === 0) throw new FilterError(`“${term}” needs some words after it.`);
    return { kind: 'search', words };
  }
  if (label === 'assigned to') {
    // In quotes, "me" is somebody's name.
    if (value.toLowerCase() === 'me') return { kind: 'flag', flag: 'assignedToMe' };
    return { kind: 'assignee', key: nameKey(nameIn(value, term, false)) };
  }
  if (!value) throw new FilterError(`“${term}” needs a day after it.`);
  const { dueDate: day, dueTime, recurrence } = readDateWords(value, { today, isTyped: true }) ?? {};
  if (!day || dueTime || recurrence)
    throw new FilterError(`“${value}” is not a day. Write one such as “friday”, “5 March” or “in 2 weeks”.`);
  if (label === 'due') return { kind: 'due', from: day, to: day };
  return label === 'due before' ? dueBefore(day) : dueWithin(addDays(day, 1), LAST_DAY);
}

function dueBefore(day: Day): Term {
  return dueWithin(FIRST_DAY, addDays(day, -1));
}

/** Null is a day outside the calendar, and gives a range with no day in it. */
function dueWithin(from: Day | null, to: Day | null): Term {
  return from && to ? { kind: 'due', from, to } : { kind: 'due', from: LAST_DAY, to: FIRST_DAY };
}

function unquoted(text: string): string | undefined {
  return /^["“„]([^"“”„]*)["“”]$/.exec(text)?.[1];
}

/** "#Home @waiting" would name a list that does not exist and so match nothing, when an operator was forgotten. */
function nameIn(text: string, term: string, isOneWord: boolean): string {
  const name = (unquoted(text) ?? text).trim();
  if (!name) throw new FilterError(`“${term}” needs a name after it.`);
  const [, next] = (unquoted(text) === undefined && (isOneWord ? /\s(\S+)/ : /\s(!?[@#]\p{L}\S*)/u).exec(name)) || [];
  if (next) throw new FilterError(`Put & or | before “${next}”. If it is part of the name, put the name in quotes.`);
  return name;
}
