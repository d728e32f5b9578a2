import type { InferKyselyDB } from '@mikro-orm/postgresql';
import { type Expression, expressionBuilder, type Kysely, type SelectQueryBuilder, type SqlBool, sql } from 'kysely';
import type { Slice } from '../../core/paging.ts';
import { containing, foldTag, searchWords } from '../../core/text.ts';
import { oneOf } from '../../platform/database/expressions.ts';
import type { ListEntity } from '../lists/list.entity.ts';
import type { TodoEntity } from './todo.entity.ts';
import type { TodoFilter, TodoOrder } from './todo.ts';
import { TODO_PRIORITIES } from './todo.ts';
import type { TodoCursor } from './todo-cursor.ts';
import { heldBy } from './todo-place.repository.ts';

// Filters and orders, as parts of typed queries.

type Tables = InferKyselyDB<typeof TodoEntity | typeof ListEntity>;
type Todos = SelectQueryBuilder<Tables, 'todos', object>;

const eb = expressionBuilder<Tables, 'todos'>();

/** By all of a filter but its tags, which `filterParts` adds. */
export function matching(
  db: Kysely<Tables>,
  ownerId: string | Expression<string>,
  filter: TodoFilter,
  order?: TodoOrder,
): Todos {
  const { listId, parentId, inbox, topLevel, hasDueDate } = filter;
  let todos = db.selectFrom('todos').where('deleted_at', filter.trashed ? 'is not' : 'is', null);

  // What is in a list, or under a todo, has that one's owner. Asked of each row, it would draw the planner from their indexes.
  const isOwn = (table: 'lists' | 'todos', id: string): Expression<SqlBool> =>
    eb.exists(db.selectFrom(table).select('id').where('id', '=', id).where('owner_id', '=', ownerId));
  if (listId) todos = todos.where('list_id', '=', listId).where(isOwn('lists', listId));
  if (parentId) {
    // The same rows either way, named as the index for this order has them.
    const isUnder = order?.field === 'POSITION' && !filter.trashed ? heldBy(parentId) : eb('parent_id', '=', parentId);
    todos = todos.where(isUnder).where(isOwn('todos', parentId));
  }
  if (!listId && !parentId) todos = todos.where('owner_id', '=', ownerId);

  if (inbox != null) todos = todos.where('list_id', inbox ? 'is' : 'is not', null);
  if (topLevel != null) todos = todos.where('parent_id', topLevel ? 'is' : 'is not', null);
  if (hasDueDate != null) todos = todos.where('due_date', hasDueDate ? 'is not' : 'is', null);
  if (filter.status?.length) todos = todos.where('status', '=', oneOf(filter.status));
  if (filter.priority?.length) {
    todos = todos.where('priority', '=', oneOf(filter.priority.map((name) => TODO_PRIORITIES.indexOf(name))));
  }
  if (filter.dueFrom || filter.dueTo) {
    todos = todos.where(
      eb.between(dueDateOr('infinity'), filter.dueFrom ?? '0001-01-01', filter.dueTo ?? '9999-12-31'),
    );
  }
  for (const word of searchWords(filter.search)) todos = todos.where('search_text', 'like', containing(word));
  return todos;
}

/** The todos with a filter's tags, in parts, so that the first, which is nearly all, is found in todos_for_filters alone. */
export function filterParts(filter: TodoFilter): Expression<SqlBool>[] {
  // A list and a parent have indexes of their own.
  const bySize = filter.listId || filter.parentId ? [eb.lit(true)] : [eb.not(eb.ref('oversized')), eb.ref('oversized')];
  if (!filter.tags?.length) return bySize;
  const tags = eb.val(filter.tags.map(foldTag));
  const asTheyStand = eb('tags', '@>', tags);
  return [
    ...bySize.map((part) => eb.and([part, asTheyStand])),
    eb.and([eb('folded_tags', '@>', tags), eb.not(asTheyStand)]),
  ];
}

/** Keeps to a slice, and reads it in order. Each order has its indexes. */
export function sliced(todos: Todos, order: TodoOrder, slice: Slice<TodoCursor>): Todos {
  const ascending = order.direction === 'ASC';
  // Standing in for null, these put what has no day or no time last, and let row comparison see it.
  const [noDay, noTime] = ascending ? (['infinity', '24:00'] as const) : (['-infinity', '-01:00'] as const);
  const keys: Expression<unknown>[] = [
    ...{
      CREATED_AT: [eb.ref('todos.created_at')],
      UPDATED_AT: [eb.ref('todos.updated_at')],
      DUE_DATE: [dueDateOr(noDay), eb.fn.coalesce(eb.cast('due_time', sql`interval`), sql.lit(noTime))],
      PRIORITY: [eb.ref('todos.priority')],
      POSITION: [eb.ref('todos.position')],
    }[order.field],
    eb.ref('todos.created_seq'),
  ];

  const beyond = (query: Todos, cursor: TodoCursor | undefined, operator: '<' | '>'): Todos => {
    if (!cursor) return query;
    const [field, key, createdSeq] = cursor;
    const [day = noDay, time = noTime] = key === null ? [] : String(key).split(' ');
    const bound = [...(field === 'DUE_DATE' ? [day, time] : [key]), createdSeq];
    return query.where(
      sql`(${sql.join(keys)})`,
      slice.inclusive ? `${operator}=` : operator,
      sql`(${sql.join(bound)})`,
    );
  };
  const bounded = beyond(beyond(todos, slice.after, ascending ? '>' : '<'), slice.before, ascending ? '<' : '>');
  return keys.reduce<Todos>((query, key) => query.orderBy(key, ascending === slice.backward ? 'desc' : 'asc'), bounded);
}

function dueDateOr(none: 'infinity' | '-infinity'): Expression<string> {
  return eb.fn.coalesce('due_date', sql.lit(none));
}
