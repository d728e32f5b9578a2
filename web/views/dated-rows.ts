import { addDays, clockAt, daysBetween, dueOf, instantOf } from '../dates/calendar.ts';
import { formatDate, formatDay, formatWeekday } from '../dates/date-words.ts';
import type { Priority, Todo } from '../plan/plan.ts';
import { compareTexts } from '../plan/plan.ts';
import { doneAt, foldRow, type HeadingRow, latestDoneFirst, type Row, todoRow, type ViewInputs } from './rows.ts';

const RANKS: Readonly<Record<Priority, number>> = { HIGH: 0, MEDIUM: 1, LOW: 2, NONE: 3 };

/** Sorts by day, then time, then priority, then the user's own order. Todos with no day or time come last. */
export function soonestFirst(todos: readonly Todo[], zone: string): Todo[] {
  const keyed = todos.map((todo) => {
    const due = dueOf(todo, zone);
    return { todo, day: due?.day ?? '~', time: due?.time ?? '~' };
  });
  keyed.sort(
    (one, other) =>
      compareTexts(one.day, other.day) ||
      compareTexts(one.time, other.time) ||
      RANKS[one.todo.priority] - RANKS[other.todo.priority] ||
      compareTexts(one.todo.position, other.todo.position),
  );
  return keyed.map(({ todo }) => todo);
}

function dayHeading(day: string, today: string): HeadingRow {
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

/** Groups the open todos that have a date by that day, up to `lastDay`. Earlier days than today are grouped as ''. */
function openByDay(inputs: ViewInputs, lastDay: string): Map<string, Todo[]> {
  const { plan, zone, now } = inputs;
  const dayOf = (todo: Todo): string => dueOf(todo, zone)?.day ?? '~';
  const due = [...plan.todos.values()].filter(
    (todo) => todo.dueDate && dayOf(todo) <= lastDay && !doneAt(inputs, todo),
  );
  return Map.groupBy(soonestFirst(due, zone), (todo) => (dayOf(todo) < now.day ? '' : dayOf(todo)));
}

function overdueRows(overdue: readonly Todo[] = []): Row[] {
  if (overdue.length === 0) return [];
  return [{ kind: 'heading', key: 'overdue', title: 'Overdue', overdue }, ...overdue.map((todo) => todoRow(todo))];
}

export function todayRows(inputs: ViewInputs): Row[] {
  const { plan, zone, now, showsDone } = inputs;
  const days = openByDay(inputs, now.day);
  const today = days.get(now.day) ?? [];
  const midnight = instantOf({ day: now.day, time: '00:00:00' }, zone);
  const done = [...plan.todos.values()].filter(
    (todo) => (doneAt(inputs, todo) ?? '') >= midnight && (dueOf(todo, zone)?.day ?? '~') <= now.day,
  );
  return [
    ...overdueRows(days.get('')),
    ...(days.has('') && today.length > 0 ? [dayHeading(now.day, now.day)] : []),
    ...today.map((todo) => todoRow(todo, now.day)),
    ...foldRow(done.length),
    ...(showsDone ? latestDoneFirst(inputs, done).map((todo) => todoRow(todo)) : []),
  ];
}

/** The coming week has a heading for each day, even an empty one, so that a todo can be dropped there. */
export function upcomingRows(inputs: ViewInputs): Row[] {
  const today = inputs.now.day;
  const days = openByDay(inputs, '9999-12-31');
  if (days.size === 0) return [];
  const week = Array.from({ length: 7 }, (_, ahead) => addDays(today, ahead));
  const shown = [...new Set([...week, ...days.keys()])].filter(Boolean);
  return [
    ...overdueRows(days.get('')),
    ...shown.flatMap((day) => [dayHeading(day, today), ...(days.get(day) ?? []).map((todo) => todoRow(todo, day))]),
  ];
}

export function completedRows(inputs: ViewInputs): Row[] {
  const { plan, zone, now } = inputs;
  const rows: Row[] = [];
  let midnight = '~';
  for (const todo of latestDoneFirst(
    inputs,
    [...plan.todos.values()].filter((each) => doneAt(inputs, each)),
  )) {
    const at = doneAt(inputs, todo) ?? '';
    if (at < midnight) {
      const { day } = clockAt(Date.parse(at), zone);
      midnight = instantOf({ day, time: '00:00:00' }, zone);
      rows.push(Object.assign(dayHeading(day, now.day), { day: undefined }));
    }
    rows.push(todoRow(todo));
  }
  return rows;
}
