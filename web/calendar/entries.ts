import { type DayRange, type Due, dueOf } from '../dates/calendar.ts';
import { compareTexts, isArchived, type Plan, type Todo } from '../plan/plan.ts';
import { soonestFirst } from '../views/dated-rows.ts';

/** A todo on a day of the calendar, on the user's clocks. A `later` entry is an occurrence that does not exist yet. */
export interface Entry extends Due {
  readonly kind: 'due' | 'start' | 'later';
  readonly todo: Todo;
}

export type EntriesByDay = ReadonlyMap<string, readonly Entry[]>;

/** Returns the open todos outside archived lists. One that was ticked a moment ago counts as it was before. */
export function openTodosOf(plan: Plan, lingering: ReadonlyMap<string, string | null>): Todo[] {
  return [...plan.todos.values()].filter(
    ({ id, listId, completedAt }) => !(completedAt && lingering.get(id) !== null) && !isArchived(plan, listId),
  );
}

/** A todo stands on its due day, or else on its start day. With neither, it is not in the calendar. */
export function entryOf(todo: Todo, zone: string): Entry | null {
  const due = dueOf(todo, zone);
  if (due) return { kind: 'due', todo, day: due.day, time: due.time };
  return todo.startDate ? { kind: 'start', todo, day: todo.startDate, time: null } : null;
}

/** Groups the todos of a range by day, in the order that Today and Upcoming have. */
export function entriesByDay(todos: readonly Todo[], { first, last }: DayRange, zone: string): EntriesByDay {
  const inRange = todos.filter((todo) => {
    const day = entryOf(todo, zone)?.day ?? '';
    return day >= first && day <= last;
  });
  const entries = soonestFirst(inRange, zone).flatMap((todo) => entryOf(todo, zone) ?? []);
  return Map.groupBy(entries, ({ day }) => day);
}

/** Puts each day's later occurrences after its todos, so that they never push a real todo out of a full day. */
export function withLater(real: EntriesByDay, later: readonly Entry[]): EntriesByDay {
  const days = new Map(real);
  for (const [day, entries] of Map.groupBy(later, (entry) => entry.day)) {
    entries.sort((one, other) => compareTexts(one.time ?? '~', other.time ?? '~'));
    days.set(day, [...(real.get(day) ?? []), ...entries]);
  }
  return days;
}

/** Returns the entries that a day with room for `lines` shows. If some are left out, one line says how many. */
export function fitted(entries: readonly Entry[], lines: number): { shown: readonly Entry[]; more: number } {
  const shown = entries.length <= lines ? entries : entries.slice(0, Math.max(0, lines - 1));
  return { shown, more: entries.length - shown.length };
}

export function keyOf({ kind, todo, day }: Entry): string {
  return kind === 'later' ? `${todo.id} ${day}` : todo.id;
}
