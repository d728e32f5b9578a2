import { type Expression, expressionBuilder, sql } from 'kysely';
import type { Slice } from '../../../core/paging.ts';
import type { TodoOrder } from '../model/todo.ts';
import type { TodoCursor } from '../model/todo-cursor.ts';
import type { FilterTables, Todos } from './todo-filter.sql.ts';
import { dueDateOr } from './todo-filter.sql.ts';

// Orders and cursors, as parts of typed queries.

const eb = expressionBuilder<FilterTables, 'todos'>();

/** The folded title. With the collation "C", neither `lower` nor the order depends on the database's locale. */
export const TITLE_KEY = sql<string>`coalesce(todos.folded_title, lower(todos.title collate "C")) collate "C"`;

interface Sorting {
  readonly keys: readonly Expression<unknown>[];
  /** Returns the values of `keys` at a cursor's key. */
  valuesAt(key: TodoCursor[1]): readonly unknown[];
}

function sortingOf({ field, direction }: TodoOrder): Sorting {
  // These replace null, so that todos with no day or no time sort last and a row comparison includes them.
  const [never, noTime] = direction === 'ASC' ? (['infinity', '24:00'] as const) : (['-infinity', '-01:00'] as const);
  const by = (key: Expression<unknown>): Sorting => ({ keys: [key], valuesAt: (value) => [value ?? never] });
  switch (field) {
    case 'CREATED_AT':
      return by(eb.ref('todos.created_at'));
    case 'UPDATED_AT':
      return by(eb.ref('todos.updated_at'));
    case 'PRIORITY':
      return by(eb.ref('todos.priority'));
    case 'POSITION':
      return by(eb.ref('todos.position'));
    case 'TITLE':
      return by(TITLE_KEY);
    case 'COMPLETED_AT':
      return by(eb.fn.coalesce('todos.completed_at', sql.lit(never)));
    case 'DUE_DATE':
      return {
        keys: [dueDateOr(never), eb.fn.coalesce(eb.cast('due_time', sql`interval`), sql.lit(noTime))],
        valuesAt(key) {
          const [day = never, time = noTime] = key === null ? [] : String(key).split(' ');
          return [day, time];
        },
      };
  }
}

/** True if the order has indexes, which are in `ORDERS` in todo.entity.ts. A page in another order reads every match. */
export function isIndexed({ field }: TodoOrder): boolean {
  return field !== 'TITLE' && field !== 'COMPLETED_AT';
}

/** Sorts a query, and keeps only the rows between the slice's cursors. */
export function sliced(todos: Todos, order: TodoOrder, slice: Slice<TodoCursor>): Todos {
  const ascending = order.direction === 'ASC';
  const sorting = sortingOf(order);
  const keys = [...sorting.keys, eb.ref('todos.created_seq')];

  const beyond = (query: Todos, cursor: TodoCursor | undefined, operator: '<' | '>'): Todos => {
    if (!cursor) return query;
    const [, key, createdSeq, id] = cursor;
    const row = sql`(${sql.join(keys)})`;
    const values = [...sorting.valuesAt(key), createdSeq];
    const bound = sql`(${sql.join(values)})`;
    const pastId = slice.inclusive ? (`${operator}=` as const) : operator;
    // With no index to match, one comparison is best, as it computes each row's key only once.
    if (id && !isIndexed(order))
      return query.where(sql`(${sql.join(keys)}, todos.id)`, pastId, sql`(${sql.join([...values, id])})`);
    const breaksTie = id ? eb('todos.id', pastId, id) : eb.lit(Boolean(slice.inclusive));
    // Compare with `<=` or `>=`, and handle equal rows separately. The planner estimates a row comparison from its
    // first key only. With `<` or `>`, it expects no rows when all todos have the same first key, and scans the table.
    return query.where(row, `${operator}=`, bound).where(eb(row, '<>', bound).or(breaksTie));
  };
  const bounded = beyond(beyond(todos, slice.after, ascending ? '>' : '<'), slice.before, ascending ? '<' : '>');
  return [...keys, eb.ref('todos.id')].reduce<Todos>(
    (query, key) => query.orderBy(key, ascending === slice.backward ? 'desc' : 'asc'),
    bounded,
  );
}
