import type { Patch } from '../plan/patch.ts';
import type { Todo } from '../plan/plan.ts';
import { addDays, daysBetween, dueOf, inZone, WEEKDAYS, weekdayOf } from './calendar.ts';

/** A new day on the user's clocks. Without `time`, each todo keeps the time that it has. */
export interface NewDue {
  readonly day: string | null;
  readonly time?: string | null;
}

/** Returns the due fields that change. A todo that is pinned to a zone stays pinned. */
export function duePatch(todo: Todo, { day, time }: NewDue, zone: string): Patch {
  const due = day && time === undefined ? shifted(todo, day, zone) : onOwnClocks(todo, { day, time }, zone);
  return {
    ...(due.day !== todo.dueDate && { dueDate: due.day }),
    ...(due.day && due.time !== todo.dueTime && { dueTime: due.time }),
  };
}

/** Keeps the todo's own time, which may fall on another day in its zone than in the user's. */
function shifted(todo: Todo, day: string, zone: string): Required<NewDue> {
  const shown = dueOf(todo, zone);
  return { day: shown && todo.dueDate ? addDays(todo.dueDate, daysBetween(shown.day, day)) : day, time: todo.dueTime };
}

/** Converts what the user typed to the todo's zone, if it has one. */
function onOwnClocks({ timeZone }: Todo, { day, time: typed }: NewDue, zone: string): Required<NewDue> {
  const time = typed ? `${typed}:00`.slice(0, 8) : null;
  return day && time && timeZone ? inZone({ day, time }, zone, timeZone) : { day, time };
}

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
    // An occurrence that was postponed is on none of the listed days, so it is not clear which of them should move.
    return items.includes(partOf(to)) || !items.includes(partOf(from))
      ? list
      : [...items.filter((item) => item !== partOf(from)), partOf(to)].join(',');
  };
  // A rule that picks its days in these ways has no single day to move.
  if (/BYSETPOS|BYYEARDAY|BYWEEKNO/.test(rule)) return rule;
  // BYMONTHDAY would skip a month that is too short. Without it, the server takes that month's last day.
  const isLate = Number(dayOfMonth(to)) > 28 && !rule.includes('BYDAY');
  return (isLate ? rule.replace(/;BYMONTHDAY=\d+(?=;|$)/, '') : rule).replace(
    /(BYDAY|BYMONTHDAY|BYMONTH)=([^;]+)/g,
    (part, name: string, list: string) => {
      if (name === 'BYMONTH') return `${name}=${swapped(list, month)}`;
      if (name === 'BYMONTHDAY')
        return list === '-1' && dayOfMonth(addDays(to, 1)) === '1' ? part : `${name}=${swapped(list, dayOfMonth)}`;
      if (!/\d/.test(list)) return `${name}=${swapped(list, weekday)}`;
      if (list.includes(',')) return part;
      return `${name}=${week === 5 || (list.startsWith('-') && isLastWeek) ? -1 : week}${weekday(to)}`;
    },
  );
}
