import type { Edit } from '../plan/edit.ts';
import { compareNames, type List, type Todo } from '../plan/plan.ts';
import { lastPosition } from '../plan/positions.ts';

// What an earlier build stored lacks the fields that were added since. These functions give each such field a value that
// can be shown and sent. The real values come with the next download.

const TODO_DEFAULTS = { createdBy: null, completedBy: null, sectionId: null, startDate: null } satisfies Partial<Todo>;

export function upgradedTodo<Stored extends Todo>(todo: Stored): Stored {
  const series = { start: todo.dueDate ?? '', leadDays: 0, excludedDates: [] };
  return { ...TODO_DEFAULTS, ...todo, recurrence: todo.recurrence && { ...series, ...todo.recurrence } };
}

function upgradedList(list: List): List {
  const defaults: Partial<List> = { sections: [], archived: false, position: lastPosition() };
  return { ...defaults, ...list };
}

/** Lists that have no position keep the order in which they were shown, which was by name. */
export function upgradedLists(lists: readonly List[]): List[] {
  return lists.toSorted((one, other) => compareNames(one.name, other.name)).map(upgradedList);
}

/** Returns null if the edit holds no todo and no list. */
export function upgradedEdit(edit: Edit): Edit | null {
  const parts = {
    ...('todo' in edit && { todo: upgradedTodo(edit.todo) }),
    ...('todos' in edit && { todos: edit.todos.map(upgradedTodo) }),
    ...('list' in edit && { list: upgradedList(edit.list) }),
  };
  return Object.keys(parts).length > 0 ? { ...edit, ...parts } : null;
}
