import { clockAt, instantOf } from '../dates/calendar.ts';
import type { Todo } from '../plan/plan.ts';
import { dayHeading } from './dated-rows.ts';
import { LATEST_DONE_FIRST, sorted } from './orders.ts';
import { doneAt, latestDoneFirst, type Row, type ViewInputs } from './rows.ts';

/** Names the inbox where the logbook is narrowed to one list. */
export const INBOX = 'inbox';

/** The completed todos under the days on which they were ticked. `only` is a list's id, `INBOX`, or empty for all. */
export function logbookRows(inputs: ViewInputs, only = ''): Row[] {
  const { plan, zone, now, order = LATEST_DONE_FIRST } = inputs;
  const done = [...plan.todos.values()].filter(
    (todo) => doneAt(inputs, todo) && (!only || (todo.listId ?? INBOX) === only),
  );
  const isByTime = order.by === 'done';
  const isOldestFirst = isByTime && order.isReversed;
  const days = byDay(inputs, latestDoneFirst(inputs, done));
  const rows: Row[] = [];
  for (const { day, todos } of isOldestFirst ? days.reverse() : days) {
    rows.push(Object.assign(dayHeading(day, now.day), { day: undefined, count: todos.length }));
    for (const todo of isOldestFirst ? todos.reverse() : isByTime ? todos : sorted(todos, order, zone))
      rows.push({ kind: 'todo', key: todo.id, todo, depth: 0, doneAt: doneAt(inputs, todo) ?? undefined });
  }
  return rows;
}

/** Converting to the user's zone is slow, so it is done once for each day, and not for each todo. */
function byDay(inputs: ViewInputs, latestFirst: readonly Todo[]): { day: string; todos: Todo[] }[] {
  const days: { day: string; todos: Todo[] }[] = [];
  let midnight = '~';
  for (const todo of latestFirst) {
    const at = doneAt(inputs, todo) ?? '';
    if (at < midnight) {
      const { day } = clockAt(Date.parse(at), inputs.zone);
      midnight = instantOf({ day, time: '00:00:00' }, inputs.zone);
      days.push({ day, todos: [] });
    }
    days.at(-1)?.todos.push(todo);
  }
  return days;
}
