import { pacer } from '../../../core/pacing/pace.ts';
import type { Day } from '../../../core/values.ts';
import type { Todo } from '../model/todo.ts';
import { revised } from '../model/todo.ts';
import { occurrenceAfter, shifted } from '../model/todo-occurrence.ts';
import type { TodoChangeSet } from './todo-change-set.ts';
import { refuse } from './todo-placing.ts';

/**
 * Moves a repeating todo on to the next day of its series, and the dates of its open subtasks along with it. Nothing
 * changes unless the todo is due on `day`, so a retry does not skip twice.
 */
export async function skip(changes: TodoChangeSet, todo: Todo, day: Day): Promise<void> {
  const { forest, stores, tx, userId, at } = changes;
  if (todo.dueDate !== day) return;
  if (!todo.recurrence || todo.status === 'COMPLETED') refuse([], 'id', 'Must be an open todo that repeats.');
  const zone = todo.timeZone ?? (await stores.todos.timeZoneOf(tx, userId));
  const next = occurrenceAfter(todo, day, zone) ?? refuse([], 'dueDate', 'The last occurrence cannot be skipped.');

  await changes.loadUnder([todo]);
  changes.moveOn(revised(next.todo, at));
  const pace = pacer();
  for (const each of forest.under(todo.id).filter(isOpenAndDated)) {
    await pace();
    changes.moveOn(revised(shifted(each, next.days, zone), at));
  }
}

function isOpenAndDated({ status, startDate, dueDate, remindAt }: Todo): boolean {
  return status !== 'COMPLETED' && (startDate ?? dueDate ?? remindAt) !== null;
}
