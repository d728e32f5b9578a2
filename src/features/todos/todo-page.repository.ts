import type { InferKyselyDB } from '@mikro-orm/postgresql';
import { type Expression, expressionBuilder, type SelectQueryBuilder, type SqlBool, sql } from 'kysely';
import type { Slice } from '../../core/paging.ts';
import { containing, foldTag, searchWords } from '../../core/text.ts';
import type { Database, Queries } from '../../platform/database/database.ts';
import { anyOf, oneOf, unseen } from '../../platform/database/expressions.ts';
import { mergeQuery } from '../../platform/database/merge-calls.ts';
import type { TodoEntity } from './todo.entity.ts';
import type { TodoRecord } from './todo.record.ts';
import { selectTodo, toTodo } from './todo.record.ts';
import type { TodoFilter, TodoOrder } from './todo.ts';
import { isFiltered, TODO_PRIORITIES } from './todo.ts';
import type { ListedTodo, TodoPosition } from './todo-position.ts';

type Tables = InferKyselyDB<typeof TodoEntity>;
type Todos<Row = object> = SelectQueryBuilder<Tables, 'todos', Row>;

const eb = expressionBuilder<Tables, 'todos'>();

/** Todos by filter and order. */
export class TodoPageRepository {
  readonly #database: Database;
  readonly #db: Queries<typeof TodoEntity>;
  readonly #todo: ReturnType<typeof selectTodo>;
  readonly #firstPages = new Map<string, (wanted: { ownerId: string; limit: number }) => Promise<TodoRecord[]>>();

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
    this.#todo = selectTodo(database);
  }

  async list(ownerId: string, filter: TodoFilter, order: TodoOrder, slice: Slice<TodoPosition>): Promise<ListedTodo[]> {
    // A filter may take long to satisfy, so it gets a statement of its own and holds nobody up.
    const records = await (slice.after || slice.before || isFiltered(filter)
      ? this.#page(ownerId, filter, order, slice)
      : this.#firstPage(ownerId, order, slice));
    return records.map(toTodo);
  }

  async count(ownerId: string, filter: TodoFilter): Promise<number> {
    const matching = this.#matching(ownerId, filter).select(eb.fn.countAll<number>().as('count'));
    const counts = await this.#db()
      .selectNoFrom(partsOf(filter).map((part, index) => matching.where(part).as(`part${index}`)))
      .executeTakeFirstOrThrow();
    return Object.values(counts).reduce((sum: number, count) => sum + (count ?? 0), 0);
  }

  #firstPage(ownerId: string, order: TodoOrder, slice: Slice<TodoPosition>): Promise<TodoRecord[]> {
    const key = `${order.field} ${order.direction} ${slice.backward}`;
    const read =
      this.#firstPages.get(key) ??
      mergeQuery(this.#database, { ownerId: 'uuid', limit: 'int' }, (wanted) => {
        const page = sliced(this.#matching(sql.ref('wanted.ownerId'), {}), order, slice).select(this.#todo);
        return this.#db()
          .selectFrom(wanted)
          .crossJoinLateral(page.limit(sql.ref<number>('wanted.limit')).as('page'))
          .select('wanted.call')
          .selectAll('page');
      });
    this.#firstPages.set(key, read);
    return read({ ownerId, limit: slice.limit });
  }

  #page(ownerId: string, filter: TodoFilter, order: TodoOrder, slice: Slice<TodoPosition>): Promise<TodoRecord[]> {
    // The text is then one of a few, whose best plan does not depend on the values.
    const { search, ...others } = filter;
    const reusable = order.field === 'CREATED_AT' && !isFiltered(others) && searchWords(search).length <= 2;
    const limit = reusable ? unseen(slice.limit) : slice.limit;

    let page = sliced(this.#matching(ownerId, filter), order, slice).limit(limit);
    if (isFiltered(filter)) {
      const ids = anyOf(...partsOf(filter).map((part) => page.where(part).select('id')));
      page = page.clearWhere().where('id', '=', ids);
    }
    const query = page.select(this.#todo);
    return reusable ? this.#database.keepingPlan(query) : query.execute();
  }

  /** By all of a filter but its tags, which `partsOf` adds. */
  #matching(ownerId: string | Expression<string>, filter: TodoFilter): Todos {
    let todos = this.#db()
      .selectFrom('todos')
      .where('owner_id', '=', ownerId)
      .where('deleted_at', filter.trashed ? 'is not' : 'is', null);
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
}

/** The todos with a filter's tags, in parts, so that the first, which is nearly all, is found in todos_for_filters alone. */
function partsOf(filter: TodoFilter): Expression<SqlBool>[] {
  const bySize = [eb.not(eb.ref('oversized')), eb.ref('oversized')];
  if (!filter.tags?.length) return bySize;
  const tags = eb.val(filter.tags.map(foldTag));
  const asTheyStand = eb('tags', '@>', tags);
  return [
    ...bySize.map((part) => eb.and([part, asTheyStand])),
    eb.and([eb('folded_tags', '@>', tags), eb.not(asTheyStand)]),
  ];
}

/** Keeps to a slice, and reads it in order. Each order has its index. */
function sliced(todos: Todos, order: TodoOrder, slice: Slice<TodoPosition>): Todos {
  const ascending = order.direction === 'ASC';
  const last = ascending ? 'infinity' : '-infinity';
  const key: Expression<unknown> = {
    CREATED_AT: eb.ref('todos.created_at'),
    UPDATED_AT: eb.ref('todos.updated_at'),
    DUE_DATE: dueDateOr(last),
    PRIORITY: eb.ref('todos.priority'),
  }[order.field];

  const beyond = (query: Todos, position: TodoPosition | undefined, operator: '<' | '>'): Todos => {
    if (!position) return query;
    const [, value, createdSeq] = position;
    const bound = eb.tuple(value ?? last, createdSeq);
    return query.where(eb.refTuple(key, 'created_seq'), slice.inclusive ? `${operator}=` : operator, bound);
  };
  const direction = ascending === slice.backward ? 'desc' : 'asc';
  return beyond(beyond(todos, slice.after, ascending ? '>' : '<'), slice.before, ascending ? '<' : '>')
    .orderBy(key, direction)
    .orderBy('created_seq', direction);
}

// As the indexes have it. Standing in for null, this puts todos without a due date last, and lets row comparison see them.
function dueDateOr(last: 'infinity' | '-infinity'): Expression<string> {
  return eb.fn.coalesce('due_date', sql.lit(last));
}
