import type { InferKyselyDB } from '@mikro-orm/postgresql';
import { type Expression, expressionBuilder, type Kysely, type SelectQueryBuilder, type SqlBool, sql } from 'kysely';
import { foldTag, searchWords } from '../../../core/text/folding.ts';
import { containing } from '../../../core/text/text.ts';
import { anyOf, oneOf } from '../../../platform/database/expressions.ts';
import type { UserId } from '../../lists/storage/access.sql.ts';
import { seesList, seesTodo } from '../../lists/storage/access.sql.ts';
import type { ListEntity } from '../../lists/storage/list.entity.ts';
import type { MemberEntity } from '../../lists/storage/member.entity.ts';
import type { SectionEntity } from '../../lists/storage/section.entity.ts';
import type { TodoFilter, TodoOrder } from '../model/todo.ts';
import { isFiltered, TODO_PRIORITIES } from '../model/todo.ts';
import type { TodoEntity } from '../storage/todo.entity.ts';
import { heldBy } from '../storage/todo-tree.sql.ts';
import { passes } from './todo-query.sql.ts';

// Filters, as parts of typed queries. A condition on a todo's own row needs only a line in `matching`.

export type FilterEntities = typeof TodoEntity | typeof ListEntity | typeof MemberEntity | typeof SectionEntity;
export type FilterTables = InferKyselyDB<FilterEntities>;
export type Todos<Row = object> = SelectQueryBuilder<FilterTables, 'todos', Row>;

type Text = string | Expression<string>;

/** A filter whose search has become LIKE patterns. The patterns and the list may be arguments of a prepared query. */
export interface Conditions extends Omit<TodoFilter, 'listId' | 'search'> {
  readonly listId?: Text | null;
  readonly patterns: readonly Text[];
}

export function conditionsOf({ search, ...others }: TodoFilter): Omit<TodoFilter, 'search'> & { patterns: string[] } {
  return { ...others, patterns: searchWords(search).map(containing) };
}

const eb = expressionBuilder<FilterTables, 'todos'>();

/**
 * Returns queries that together give the visible todos that pass a filter: the user's own, and those of the lists in which
 * the user is a guest. Each query can use an index.
 */
export function visibleTo(db: Kysely<FilterTables>, userId: UserId, filter: Conditions, order?: TodoOrder): Todos[] {
  if (namesPlace(filter)) return [atPlace(db, matchingWithTags(db, userId, filter), userId, filter, order)];
  const own = ownedBy(db, userId, filter);
  if (filter.inbox) return own;
  const [shared, listIds] = [matchingWithTags(db, userId, filter), sharedLists(db, userId, filter).select('list_id')];
  if (!filter.query) return [...own, shared.where('list_id', '=', anyOf(listIds))];
  // With the ids as values, the planner knows how many todos it must test, and can test many in parallel. The subquery
  // still checks permission, and `is true` keeps it out of the estimate.
  const isPermitted = eb(eb.parens(eb('list_id', 'in', listIds)), 'is', true);
  return [...own, shared.where('list_id', '=', oneOf(filter.query.joinedListIds)).where(isPermitted)];
}

/** True if a filter names a list, a section or a parent. All its todos then have the same owner and members. */
export function namesPlace({ listId, sectionId, parentId }: Conditions): boolean {
  return Boolean(listId || sectionId || parentId);
}

/** Returns queries that together give the user's own todos that pass a filter, which must name no place. */
export function ownedBy(db: Kysely<FilterTables>, userId: UserId, filter: Conditions): Todos[] {
  // Query oversized rows separately. The index todos_for_filters covers all other rows, which are nearly all, so their
  // query does not read the table.
  const sizes = isFiltered(filter) ? [eb.not(eb.ref('oversized')), eb.ref('oversized')] : [eb.and([])];
  const byTags = filter.tags?.length ? tagParts(filter.tags) : undefined;
  const parts = byTags ? [...sizes.map((size) => eb.and([size, byTags[0]])), byTags[1]] : sizes;
  return parts.map((part) => matching(db, userId, filter).where('owner_id', '=', userId).where(part));
}

/** Returns what `take` keeps of the todos that pass a filter, from each list in which the user is a guest. */
export function fromEachSharedList(
  db: Kysely<FilterTables>,
  userId: UserId,
  filter: Conditions,
  take: (ofOneList: Todos) => Todos,
): Todos {
  const ofList = take(matchingWithTags(db, userId, filter).where('list_id', '=', sql.ref<string>('members.list_id')));
  const lists = sharedLists(db, userId, filter).crossJoinLateral(ofList.selectAll().as('todos'));
  return lists.selectAll('todos') as unknown as Todos;
}

function sharedLists(
  db: Kysely<FilterTables>,
  userId: UserId,
  { archived }: Conditions,
): SelectQueryBuilder<FilterTables, 'members', object> {
  const lists = db.selectFrom('members').where('user_id', '=', userId);
  // `matching` has this condition too. Here it saves reading the todos of the other lists.
  return archived == null ? lists : lists.where('archived', '=', archived);
}

// Limits a query to the filter's list, section or parent. A user who can see that place can see its todos, so permission
// is checked once. A check on each row would keep the planner from using the right index.
function atPlace(db: Kysely<FilterTables>, all: Todos, userId: UserId, filter: Conditions, order?: TodoOrder): Todos {
  const { listId, sectionId, parentId } = filter;
  let todos = all;
  if (listId) {
    const list = db.selectFrom('lists').select('id').where('id', '=', listId).where(seesList(userId));
    // `heldBy` matches the index todos_among_siblings, so the scan finds top-level todos without skipping subtasks.
    const isIn =
      order?.field === 'POSITION' && filter.topLevel && !filter.trashed ? heldBy(listId) : eb('list_id', '=', listId);
    todos = todos.where(isIn).where(eb.exists(list));
  }
  if (sectionId) {
    const section = db.selectFrom('sections').innerJoin('lists', 'lists.id', 'sections.list_id').select('sections.id');
    const visible = section.where('sections.id', '=', sectionId).where(seesList(userId));
    todos = todos.where('section_id', '=', sectionId).where(eb.exists(visible));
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

function matchingWithTags(db: Kysely<FilterTables>, userId: UserId, filter: Conditions): Todos {
  const todos = matching(db, userId, filter);
  return filter.tags?.length ? todos.where(eb.or(tagParts(filter.tags))) : todos;
}

/** Applies all of a filter except its tags and its place. */
function matching(db: Kysely<FilterTables>, userId: UserId, filter: Conditions): Todos {
  const { inbox, topLevel, hasDueDate, assigneeId, assigned, archived, completedFrom, completedTo } = filter;
  let todos = db.selectFrom('todos').where('deleted_at', filter.trashed ? 'is not' : 'is', null);
  if (assigneeId) todos = todos.where('assignee_id', '=', assigneeId);
  if (assigned != null) todos = todos.where('assignee_id', assigned ? 'is not' : 'is', null);
  if (archived != null) todos = todos.where(isInArchivedList(db, userId), archived ? 'is' : 'is not', true);
  if (completedFrom) todos = todos.where('completed_at', '>=', completedFrom);
  if (completedTo) todos = todos.where('completed_at', '<=', completedTo);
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
  if (filter.query) todos = todos.where(passes(filter.query));
  for (const pattern of filter.patterns) todos = todos.where('search_text', 'like', pattern);
  return todos;
}

/** May be null for a todo in the inbox. PostgreSQL reads the user's archived lists once, into a hash table. */
function isInArchivedList(db: Kysely<FilterTables>, userId: UserId): Expression<SqlBool | null> {
  const own = db.selectFrom('lists').select('id').where('owner_id', '=', userId).where('archived', '=', true);
  const shared = db.selectFrom('members').select('list_id as id').where('user_id', '=', userId);
  return eb.parens(eb('list_id', 'in', own.unionAll(shared.where('archived', '=', true))));
}

/** Two conditions: rows whose stored tags match, and the few whose tags match only after folding. */
function tagParts(wanted: readonly string[]): [Expression<SqlBool>, Expression<SqlBool>] {
  const tags = eb.val(wanted.map(foldTag));
  const asTheyStand = eb('tags', '@>', tags);
  return [asTheyStand, eb.and([eb('folded_tags', '@>', tags), eb.not(asTheyStand)])];
}

export function dueDateOr(none: 'infinity' | '-infinity'): Expression<string> {
  return eb.fn.coalesce('due_date', sql.lit(none));
}
