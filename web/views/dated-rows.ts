import { addDays, daysBetween, dueOf, instantOf } from '../dates/calendar.ts';
import { formatDate, formatDay, formatWeekday } from '../dates/date-words.ts';
import { isArchived, type Todo } from '../plan/plan.ts';
import { SOONEST_FIRST, sorted } from './orders.ts';
import { doneAt, doneRows, type HeadingRow, type Row, todoRow, type ViewInputs } from './rows.ts';

/** Sorts by day, then time, then priority, then the user's own order. Todos with no day or time come last. */
export function soonestFirst(todos: readonly Todo[], zone: string): Todo[] {
  return sorted(todos, SOONEST_FIRST, zone);
}

export function dayHeading(day: string, today: string): HeadingRow {
  const isNamed = daysBetween(today, day) >= -1 && daysBetween(today, day) < 7;
  return {
    kind: 'heading',
    key: day,
    // A view may have thousands of headings, and formatting is slow. So only those that are drawn are formatted.
    get title() {
      return formatDay(day, today);
    },
    get note() {
      return isNamed ? formatDate(day, today) : formatWeekday(day);
    },
    day,
  };
}

/** Stands for all the days before today. */
const OVERDUE = '';

/** Groups the open todos by the day that `dayOf` gives each, and sorts each day. Archived lists are left out. */
function openByDay(inputs: ViewInputs, dayOf: (todo: Todo) => string | null): Map<string, Todo[]> {
  const { plan, zone, now, order = SOONEST_FIRST } = inputs;
  const days = new Map<string, Todo[]>();
  for (const todo of plan.todos.values()) {
    const day = doneAt(inputs, todo) ? null : dayOf(todo);
    if (!day || isArchived(plan, todo.listId)) continue;
    const key = day < now.day ? OVERDUE : day;
    days.get(key)?.push(todo) ?? days.set(key, [todo]);
  }
  for (const [day, todos] of days) days.set(day, sorted(todos, order, zone));
  return days;
}

function overdueRows(overdue: readonly Todo[] = []): Row[] {
  if (overdue.length === 0) return [];
  return [{ kind: 'heading', key: 'overdue', title: 'Overdue', overdue }, ...overdue.map((todo) => todoRow(todo))];
}

/** Returns the day for which Today shows a todo: its due day if that has come, or else its start day if that is today. */
export function dayInToday(todo: Todo, today: string, zone: string): string | null {
  const day = dueOf(todo, zone)?.day;
  if (day && day <= today) return day;
  return todo.startDate === today ? today : null;
}

export function todayRows(inputs: ViewInputs): Row[] {
  const { plan, zone, now } = inputs;
  const dayOf = (todo: Todo): string | null => dayInToday(todo, now.day, zone);
  const days = openByDay(inputs, dayOf);
  const today = days.get(now.day) ?? [];
  const midnight = instantOf({ day: now.day, time: '00:00:00' }, zone);
  const done = [...plan.todos.values()].filter(
    (todo) => (doneAt(inputs, todo) ?? '') >= midnight && dayOf(todo) && !isArchived(plan, todo.listId),
  );
  return [
    ...overdueRows(days.get(OVERDUE)),
    ...(days.has(OVERDUE) && today.length > 0 ? [dayHeading(now.day, now.day)] : []),
    ...today.map((todo) => todoRow(todo, now.day)),
    ...doneRows(inputs, done),
  ];
}

/**
 * A todo with no due day stands under its start day, until that has passed. The coming week has a heading for each day,
 * even an empty one, so that a todo can be dropped there.
 */
export function upcomingRows(inputs: ViewInputs): Row[] {
  const today = inputs.now.day;
  const days = openByDay(
    inputs,
    (todo) => dueOf(todo, inputs.zone)?.day ?? (todo.startDate && todo.startDate >= today ? todo.startDate : null),
  );
  if (days.size === 0) return [];
  const week = Array.from({ length: 7 }, (_, ahead) => addDays(today, ahead));
  const shown = [...new Set([...week, ...days.keys()])].filter((day) => day !== OVERDUE).sort();
  return [
    ...overdueRows(days.get(OVERDUE)),
    ...shown.flatMap((day) => [dayHeading(day, today), ...(days.get(day) ?? []).map((todo) => todoRow(todo, day))]),
  ];
}
