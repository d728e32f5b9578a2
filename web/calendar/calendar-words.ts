import type { DayRange } from '../dates/calendar.ts';
import { formatFullDay, formatMonth, formatRange, formatTime } from '../dates/date-words.ts';
import { listName, type Plan } from '../plan/plan.ts';
import { counted } from '../ui/counted.ts';
import type { Entry } from './entries.ts';
import type { Period } from './period.ts';

export function periodTitle({ span, day }: Period, { first, last }: DayRange): string {
  return span === 'month' ? formatMonth(day) : formatRange(first, last);
}

/** Names a day for a screen reader: "Thursday 8 April, 2 todos, 1 later occurrence". */
export function dayLabel(day: string, entries: readonly Entry[]): string {
  const real = entries.findLastIndex(({ kind }) => kind !== 'later') + 1;
  const later = entries.length - real;
  return [formatFullDay(day), real > 0 && counted(real, 'todo'), later > 0 && counted(later, 'later occurrence')]
    .filter(Boolean)
    .join(', ');
}

const KIND_WORDS: Readonly<Record<Entry['kind'], string>> = { due: '', start: 'starts', later: 'later occurrence' };

/** Says in words what an entry shows by its colour and shape. */
export function entryLabel({ kind, todo, time }: Entry, plan: Plan): string {
  return [todo.title, time && formatTime(time), listName(plan, todo.listId), KIND_WORDS[kind]]
    .filter(Boolean)
    .join(', ');
}
