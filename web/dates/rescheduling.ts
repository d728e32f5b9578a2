import type { Patch } from '../plan/edit.ts';
import type { Todo } from '../plan/plan.ts';
import { addDays, dueOf, inZone, weekdayOf } from './calendar.ts';

/** A new day on the user's clocks. Without `time`, each todo keeps the time that it has. */
export interface NewDue {
  readonly day: string | null;
  readonly time?: string | null;
}

/** Returns the due fields that change. A todo that is pinned to a zone stays pinned. */
export function duePatch(todo: Todo, { day, time }: NewDue, zone: string): Patch {
  const wanted = time === undefined ? (dueOf(todo, zone)?.time ?? null) : time && `${time}:00`.slice(0, 8);
  const due =
    day && wanted && todo.timeZone ? inZone({ day, time: wanted }, zone, todo.timeZone) : { day, time: wanted };
  return {
    ...(due.day !== todo.dueDate && { dueDate: due.day }),
    ...(due.day && due.time !== todo.dueTime && { dueTime: due.time }),
  };
}

const WEEKDAYS = ['SU', 'MO', 'TU', 'WE', 'TH', 'FR', 'SA'];

/** Rewrites a rule for a series that moves from one day to another. "Every Monday" becomes "every Tuesday". */
export function movedRule(rule: string, from: string, to: string): string {
  const dayOfMonth = (day: string): string => String(Number(day.slice(8)));
  const month = (day: string): string => String(Number(day.slice(5, 7)));
  const weekday = (day: string): string => WEEKDAYS[weekdayOf(day)] ?? '';
  const isLastWeek = month(addDays(to, 7)) !== month(to);
  const week = Math.ceil(Number(dayOfMonth(to)) / 7);

  const swapped = (list: string, partOf: (day: string) => string): string => {
    const items = list.split(',');
    if (items.length === 1) return partOf(to);
    return items.includes(partOf(to)) ? list : [...items.filter((item) => item !== partOf(from)), partOf(to)].join(',');
  };
  // A rule that picks its days in these ways has no single day to move.
  if (/BYSETPOS|BYYEARDAY|BYWEEKNO/.test(rule)) return rule;
  return rule.replace(/(BYDAY|BYMONTHDAY|BYMONTH)=([^;]+)/g, (part, name: string, list: string) => {
    if (name === 'BYMONTH') return `${name}=${swapped(list, month)}`;
    if (name === 'BYMONTHDAY')
      return list === '-1' && dayOfMonth(addDays(to, 1)) === '1' ? part : `${name}=${swapped(list, dayOfMonth)}`;
    if (!/\d/.test(list)) return `${name}=${swapped(list, weekday)}`;
    if (list.includes(',')) return part;
    return `${name}=${week === 5 || (list.startsWith('-') && isLastWeek) ? -1 : week}${weekday(to)}`;
  });
}
