import type { Slice } from '../../core/paging.ts';
import { searchWords } from '../../core/text.ts';
import { eachCall } from '../../platform/database/merge-calls.ts';
import { containing, Parameters } from '../../platform/database/sql.ts';
import { isFiltered, TODO_PRIORITIES, type TodoFilter, type TodoOrder } from './todo.ts';
import type { TodoPosition } from './todo-position.ts';
import { TODO_FIELDS } from './todo-row.sql.ts';

const FIELDS = `${TODO_FIELDS}, created_seq::float8 as "createdSeq"`;

// Todos in two parts, so that a filter finds the first, which is nearly all, in todos_for_filters alone.
const PARTS = ['not oversized', 'oversized'];

interface Sql {
  readonly text: string;
  readonly values: unknown[];
}

/** The first pages of many owners. It takes an array of owners and an array of sizes. */
export function firstPagesSql(order: TodoOrder, slice: Slice<TodoPosition>): string {
  const { orderBy } = sliceSql(order, slice, new Parameters());
  return `select call::int, page.* from ${eachCall({ owner: 'uuid', size: 'int' })}, lateral (
    select ${FIELDS} from todos where owner_id = owner and deleted_at is null order by ${orderBy} limit size) as page`;
}

/** Any page. It is `reusable` if its text is one of a few, whose best plan does not depend on the values. */
export function pageSql(
  ownerId: string,
  filter: TodoFilter,
  order: TodoOrder,
  slice: Slice<TodoPosition>,
): Sql & { reusable: boolean } {
  const parameters = new Parameters();
  const { conditions, orderBy } = sliceSql(order, slice, parameters);
  const where = [...filterSql(ownerId, filter, parameters), ...conditions].join(' and ');
  const { search, ...others } = filter;
  const reusable = order.field === 'CREATED_AT' && !isFiltered(others) && searchWords(search).length <= 2;
  // PostgreSQL keeps a plan only if it is no worse than one made for the values, so it must not see this one.
  const limit = reusable ? `(select ${parameters.add(slice.limit)}::int)` : parameters.add(slice.limit);
  const select = (fields: string, condition: string): string =>
    `select ${fields} from todos where ${condition} order by ${orderBy} limit ${limit}`;

  const ids = PARTS.map((part) => `array(${select('id', `${where} and ${part}`)})`).join(' || ');
  const text = select(FIELDS, isFiltered(filter) ? `id = any(${ids})` : where);
  return { text, values: parameters.values, reusable };
}

export function countSql(ownerId: string, filter: TodoFilter): Sql {
  const parameters = new Parameters();
  const where = filterSql(ownerId, filter, parameters).join(' and ');
  const counts = PARTS.map((part) => `(select count(*)::int from todos where ${where} and ${part})`);
  return { text: `select ${counts.join(' + ')} as count`, values: parameters.values };
}

function filterSql(ownerId: string, filter: TodoFilter, parameters: Parameters): string[] {
  const conditions = [`owner_id = ${parameters.add(ownerId)}`, `deleted_at is ${filter.trashed ? 'not null' : 'null'}`];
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
function sliceSql(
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
