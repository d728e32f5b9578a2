import { containing, Parameters } from '../database/sql.ts';
import type { Slice } from '../paging.ts';
import { searchWords } from '../text.ts';
import { TODO_PRIORITIES, type TodoFilter, type TodoOrder } from './todo.ts';
import type { TodoPosition } from './todo-position.ts';

/** Todos in two parts, so that a filter finds the first, which is nearly all, in todos_for_filters alone. */
export const BY_INDEX = ['not oversized', 'oversized'];

export function isFiltered(filter: TodoFilter): boolean {
  return filter.trashed === true || filterSql(filter, new Parameters()).length > 1;
}

/** The conditions of a filter, apart from the owner. */
export function filterSql(filter: TodoFilter, parameters: Parameters): string[] {
  const conditions = [filter.trashed ? 'deleted_at is not null' : 'deleted_at is null'];
  if (filter.status?.length) conditions.push(`status = any(${parameters.add(filter.status)})`);
  if (filter.priority?.length) {
    const ranks = filter.priority.map((priority) => TODO_PRIORITIES.indexOf(priority));
    conditions.push(`priority = any(${parameters.add(ranks)})`);
  }
  if (filter.tags?.length) conditions.push(`tags @> ${parameters.add(filter.tags)}`);
  if (filter.dueFrom || filter.dueTo) {
    // Written as the index is, where a missing due date is 'infinity'.
    const [from, to] = [parameters.add(filter.dueFrom ?? '0001-01-01'), parameters.add(filter.dueTo ?? '9999-12-31')];
    conditions.push(`coalesce(due_date, 'infinity') between ${from} and ${to}`);
  }
  for (const word of searchWords(filter.search))
    conditions.push(`search_text like ${parameters.add(containing(word))}`);
  return conditions;
}

/** The conditions that keep to a slice, and the order in which to read it. Each order has its index. */
export function sliceSql(
  order: TodoOrder,
  slice: Slice<TodoPosition>,
  parameters: Parameters,
): { conditions: string[]; orderBy: string } {
  const ascending = order.direction === 'ASC';
  // Standing in for null, this puts todos without a due date last, and lets row comparison see them.
  const last = ascending ? 'infinity' : '-infinity';
  const key = {
    CREATED_AT: 'created_at',
    UPDATED_AT: 'updated_at',
    DUE_DATE: `coalesce(due_date, '${last}')`,
    PRIORITY: 'todos.priority',
  }[order.field];

  const beyond = ([, value, createdSeq]: TodoPosition, greater: boolean): string => {
    const operator = (greater ? '>' : '<') + (slice.inclusive ? '=' : '');
    return `(${key}, created_seq) ${operator} (${parameters.add(value ?? last)}, ${parameters.add(createdSeq)})`;
  };
  const conditions: string[] = [];
  if (slice.after) conditions.push(beyond(slice.after, ascending));
  if (slice.before) conditions.push(beyond(slice.before, !ascending));

  const direction = ascending === slice.backward ? 'desc' : 'asc';
  return { conditions, orderBy: `${key} ${direction}, created_seq ${direction}` };
}
