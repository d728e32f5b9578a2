import type { InferKyselyDB } from '@mikro-orm/postgresql';
import { type Expression, expressionBuilder, type Kysely, type SelectQueryBuilder, type SqlBool, sql } from 'kysely';
import { foldTag, searchWords } from '../../../core/folding.ts';
import type { Slice } from '../../../core/paging.ts';
import { containing } from '../../../core/text.ts';
import { oneOf } from '../../../platform/database/expressions.ts';
import type { UserId } from '../../lists/storage/access.sql.ts';
import { seesList, seesTodo } from '../../lists/storage/access.sql.ts';
import type { ListEntity } from '../../lists/storage/list.entity.ts';
import type { MemberEntity } from '../../lists/storage/member.entity.ts';
import type { TodoFilter, TodoOrder } from '../model/todo.ts';
import { isFiltered, TODO_PRIORITIES } from '../model/todo.ts';
import type { TodoCursor } from '../model/todo-cursor.ts';
import type { TodoEntity } from './todo.entity.ts';

// Filters and orders, as parts of typed queries.

export type FilterEntities = typeof TodoEntity | typeof ListEntity | typeof MemberEntity;
type Tables = InferKyselyDB<FilterEntities>;
export type Todos<Row = object> = SelectQueryBuilder<Tables, 'todos', Row>;

type Text = string | Expression<string>;

/** A filter whose search has become LIKE patterns. The patterns and the list may be arguments of a prepared query. */
export interface Conditions extends Omit<TodoFilter, 'listId' | 'search'> {
  readonly listId?: Text | null;
  readonly patterns: readonly Text[];
}

export function conditionsOf({ search, ...others }: TodoFilter): Omit<TodoFilter, 'search'> & { patterns: string[] } {
  return { ...others, patterns: searchWords(search).map(containing) };
}

const eb = expressionBuilder<Tables, 'todos'>();

/**
 * Returns queries that together give the visible todos that pass a filter: the user's own, and those of each list in
 * which the user is a guest. Each query can use an index. `take` says what to select.
 */
export function visibleTo<Row>(
  db: Kysely<Tables>,
  userId: UserId,
  filter: Conditions,
  order: TodoOrder | undefined,
  take: (todos: Todos) => Todos<Row>,
): Todos<Row>[] {
  const todos = matching(db, filter);
  const tagged = filter.tags?.length ? todos.where(eb.or(tagParts(filter.tags))) : todos;
  if (filter.listId || filter.parentId) return [take(atPlace(db, tagged, userId, filter, order))];

  const own = ownedBy(db, userId, filter).map(take);
  if (filter.inbox) return own;

  const ofList = take(tagged.where('list_id', '=', sql.ref<string>('members.list_id')));
  const shared = db.selectFrom('members').where('user_id', '=', userId).crossJoinLateral(ofList.as('todos'));
  return [...own, shared.selectAll('todos') as unknown as Todos<Row>];
}

/** Returns queries that together give the user's own todos that pass a filter, which names no list or parent. */
export function ownedBy(db: Kysely<Tables>, userId: UserId, filter: Conditions): Todos[] {
  // Query oversized rows separately. The index todos_for_filters covers all other rows, which are nearly all, so their
  // query does not read the table.
  const sizes = isFiltered(filter) ? [eb.not(eb.ref('oversized')), eb.ref('oversized')] : [eb.and([])];
  const byTags = filter.tags?.length ? tagParts(filter.tags) : undefined;
  const parts = byTags ? [...sizes.map((size) => eb.and([size, byTags[0]])), byTags[1]] : sizes;
  return parts.map((part) => matching(db, filter).where('owner_id', '=', userId).where(part));
}

// Limits a query to the filter's list or parent. A user who can see the list or parent can see its todos, so permission
// is checked once. A check on each row would keep the planner from using the right index.
function atPlace(db: Kysely<Tables>, all: Todos, userId: UserId, filter: Conditions, order?: TodoOrder): Todos {
  const { listId, parentId } = filter;
  let todos = all;
  if (listId) {
    const list = db.selectFrom('lists').select('id').where('id', '=', listId).where(seesList(userId));
    // `heldBy` matches the index todos_among_siblings, so the scan finds top-level todos without skipping subtasks.
    const isIn =
      order?.field === 'POSITION' && filter.topLevel && !filter.trashed ? heldBy(listId) : eb('list_id', '=', listId);
    todos = todos.where(isIn).where(eb.exists(list));
  }
  if (parentId) {
    // Both conditions give the same rows. `heldBy` matches the index by position, and `parent_id` the index by
    // creation.
    const isUnder = order?.field === 'POSITION' && !filter.trashed ? heldBy(parentId) : eb('parent_id', '=', parentId);
    const parent = db.selectFrom('todos').select('id').where('id', '=', parentId).where(seesTodo(userId));
    todos = todos.where(isUnder).where(eb.exists(parent));
  }
  return todos;
}

/** Applies all of a filter except its tags, list and parent. */
function matching(db: Kysely<Tables>, filter: Conditions): Todos {
  const { inbox, topLevel, hasDueDate, assigneeId } = filter;
  let todos = db.selectFrom('todos').where('deleted_at', filter.trashed ? 'is not' : 'is', null);
  if (assigneeId) todos = todos.where('assignee_id', '=', assigneeId);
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
  for (const pattern of filter.patterns) todos = todos.where('search_text', 'like', pattern);
  return todos;
}

/** Two conditions: rows whose stored tags match, and the few whose tags match only after folding. */
function tagParts(wanted: readonly string[]): [Expression<SqlBool>, Expression<SqlBool>] {
  const tags = eb.val(wanted.map(foldTag));
  const asTheyStand = eb('tags', '@>', tags);
  return [asTheyStand, eb.and([eb('folded_tags', '@>', tags), eb.not(asTheyStand)])];
}

/** Sorts a query, and keeps only the rows between the slice's cursors. Each sort order has matching indexes. */
export function sliced(todos: Todos, order: TodoOrder, slice: Slice<TodoCursor>): Todos {
  const ascending = order.direction === 'ASC';
  // These replace null, so that todos with no day or no time sort last and a row comparison includes them.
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
    const [field, key, createdSeq, id] = cursor;
    const [day = noDay, time = noTime] = key === null ? [] : String(key).split(' ');
    const row = sql`(${sql.join(keys)})`;
    const bound = sql`(${sql.join([...(field === 'DUE_DATE' ? [day, time] : [key]), createdSeq])})`;
    const breaksTie = id
      ? eb('todos.id', slice.inclusive ? `${operator}=` : operator, id)
      : eb.lit(Boolean(slice.inclusive));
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

function dueDateOr(none: 'infinity' | '-infinity'): Expression<string> {
  return eb.fn.coalesce('due_date', sql.lit(none));
}

/**
 * True for the todos directly in `holder`, in the form that matches the index todos_among_siblings. `holder` is the id
 * of a parent or, for top-level todos, of a list or of an inbox's owner.
 */
export function heldBy(holder: string | Expression<string>): Expression<SqlBool> {
  return eb(eb.fn.coalesce('todos.parent_id', 'todos.list_id', 'todos.owner_id'), '=', holder);
}
