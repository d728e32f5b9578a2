import { sql } from 'kysely';
import type { Slice } from '../../core/paging.ts';
import { searchWords } from '../../core/text.ts';
import type { Database, Queries } from '../../platform/database/database.ts';
import { anyOf, unseen } from '../../platform/database/expressions.ts';
import { mergeQuery } from '../../platform/database/merge-calls.ts';
import type { ListEntity } from '../lists/list.entity.ts';
import type { TodoEntity } from './todo.entity.ts';
import type { TodoRecord } from './todo.record.ts';
import { selectTodo, toTodo } from './todo.record.ts';
import type { TodoFilter, TodoOrder } from './todo.ts';
import { isFiltered } from './todo.ts';
import type { ListedTodo, TodoCursor } from './todo-cursor.ts';
import { filterParts, matching, sliced } from './todo-filter.sql.ts';
import { heldBy } from './todo-place.repository.ts';

/** The arguments of a merged read of one todo's subtasks. */
interface Beyond {
  readonly parentId: string;
  readonly position: string;
  readonly seq: number;
  readonly limit: number;
}

/** Todos by filter and order. */
export class TodoPageRepository {
  readonly #database: Database;
  readonly #db: Queries<typeof TodoEntity | typeof ListEntity>;
  readonly #todo: ReturnType<typeof selectTodo>;
  readonly #firstPages = new Map<string, (wanted: { ownerId: string; limit: number }) => Promise<TodoRecord[]>>();
  readonly #subtasks: Record<'after' | 'upTo', (wanted: Beyond) => Promise<TodoRecord[]>>;
  readonly #countSubtasks: (wanted: { parentId: string }) => Promise<{ count: number | null }[]>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
    this.#todo = selectTodo(database);

    const subtasks = this.#db()
      .selectFrom('todos')
      .where(heldBy(sql.ref('wanted.parentId')))
      .where('deleted_at', 'is', null);
    const beyond = (operator: '>' | '<=', direction: 'asc' | 'desc') =>
      mergeQuery(database, { parentId: 'uuid', position: 'text', seq: 'bigint', limit: 'int' }, (wanted) => {
        const page = subtasks
          .where((eb) =>
            eb(eb.refTuple('todos.position', 'created_seq'), operator, sql<never>`(wanted.position, wanted.seq)`),
          )
          .orderBy('todos.position', direction)
          .orderBy('created_seq', direction)
          .limit(sql.ref<number>('wanted.limit'));
        return this.#db()
          .selectFrom(wanted)
          .crossJoinLateral(page.select(this.#todo).as('page'))
          .select('wanted.call')
          .selectAll('page');
      });
    this.#subtasks = { after: beyond('>', 'asc'), upTo: beyond('<=', 'desc') };
    this.#countSubtasks = mergeQuery(database, { parentId: 'uuid' }, (wanted) =>
      this.#db()
        .selectFrom(wanted)
        .select(['wanted.call', subtasks.select(({ fn }) => fn.countAll<number>().as('count')).as('count')]),
    );
  }

  async list(ownerId: string, filter: TodoFilter, order: TodoOrder, slice: Slice<TodoCursor>): Promise<ListedTodo[]> {
    // A filter may take long to satisfy, so it gets a statement of its own and holds nobody up.
    const records = await (slice.after || slice.before || isFiltered(filter)
      ? this.#page(ownerId, filter, order, slice)
      : this.#firstPage(ownerId, order, slice));
    return records.map(toTodo);
  }

  async count(ownerId: string, filter: TodoFilter): Promise<number> {
    const todos = matching(this.#db(), ownerId, filter).select(({ fn }) => fn.countAll<number>().as('count'));
    const counts = await this.#db()
      .selectNoFrom(filterParts(filter).map((part, index) => todos.where(part).as(`part${index}`)))
      .executeTakeFirstOrThrow();
    return Object.values(counts).reduce((sum: number, count) => sum + (count ?? 0), 0);
  }

  /** By position, after a cursor or back from one. The todos of a page ask together, and so share one statement. */
  async subtasks(parentId: string, { after, before, limit }: Slice<TodoCursor>): Promise<ListedTodo[]> {
    const [, position = '', seq = 0] = after ?? before ?? [];
    const read = before ? this.#subtasks.upTo : this.#subtasks.after;
    return (await read({ parentId, position: String(position), seq, limit })).map(toTodo);
  }

  async countSubtasks(parentId: string): Promise<number> {
    return (await this.#countSubtasks({ parentId }))[0]?.count ?? 0;
  }

  #firstPage(ownerId: string, order: TodoOrder, slice: Slice<TodoCursor>): Promise<TodoRecord[]> {
    const key = `${order.field} ${order.direction} ${slice.backward}`;
    const read =
      this.#firstPages.get(key) ??
      mergeQuery(this.#database, { ownerId: 'uuid', limit: 'int' }, (wanted) => {
        const page = sliced(matching(this.#db(), sql.ref('wanted.ownerId'), {}), order, slice).select(this.#todo);
        return this.#db()
          .selectFrom(wanted)
          .crossJoinLateral(page.limit(sql.ref<number>('wanted.limit')).as('page'))
          .select('wanted.call')
          .selectAll('page');
      });
    this.#firstPages.set(key, read);
    return read({ ownerId, limit: slice.limit });
  }

  #page(ownerId: string, filter: TodoFilter, order: TodoOrder, slice: Slice<TodoCursor>): Promise<TodoRecord[]> {
    // The text is then one of a few, whose best plan does not depend on the values.
    const { search, ...others } = filter;
    const reusable = order.field === 'CREATED_AT' && !isFiltered(others) && searchWords(search).length <= 2;
    const limit = reusable ? unseen(slice.limit) : slice.limit;

    const sorted = sliced(matching(this.#db(), ownerId, filter, order), order, slice).limit(limit);
    const parts = isFiltered(filter) ? filterParts(filter).map((part) => sorted.where(part)) : [];
    const page =
      parts.length > 1
        ? sorted.clearWhere().where('id', '=', anyOf(...parts.map((part) => part.select('id'))))
        : (parts[0] ?? sorted);
    const query = page.select(this.#todo);
    return reusable ? this.#database.keepingPlan(query) : query.execute();
  }
}
