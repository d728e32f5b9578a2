import { type Expression, sql } from 'kysely';
import type { Slice } from '../../core/paging.ts';
import { searchWords } from '../../core/text.ts';
import type { Database, Queries } from '../../platform/database/database.ts';
import { allOf, anyOf, unseen } from '../../platform/database/expressions.ts';
import { mergeQuery } from '../../platform/database/merge-calls.ts';
import type { UserId } from '../lists/access.sql.ts';
import { seesTodo, WANTED_USER } from '../lists/access.sql.ts';
import type { ListEntity } from '../lists/list.entity.ts';
import type { MemberEntity } from '../lists/member.entity.ts';
import type { TodoEntity } from './todo.entity.ts';
import type { TodoRecord } from './todo.record.ts';
import { selectTodo, toTodo } from './todo.record.ts';
import type { TodoFilter, TodoOrder } from './todo.ts';
import { isFiltered } from './todo.ts';
import type { ListedTodo, TodoCursor } from './todo-cursor.ts';
import type { Todos } from './todo-filter.sql.ts';
import { inSight, sliced } from './todo-filter.sql.ts';
import { heldBy } from './todo-place.repository.ts';

/** The arguments of a merged read of one todo's subtasks. */
interface Beyond {
  readonly userId: string;
  readonly parentId: string;
  readonly position: string;
  readonly seq: number;
  readonly limit: number;
}

/** Todos by filter and order. */
export class TodoPageRepository {
  readonly #database: Database;
  readonly #db: Queries<typeof TodoEntity | typeof ListEntity | typeof MemberEntity>;
  readonly #todo: ReturnType<typeof selectTodo>;
  readonly #firstPages = new Map<string, (wanted: { userId: string; limit: number }) => Promise<TodoRecord[]>>();
  readonly #subtasks: Record<'after' | 'upTo', (wanted: Beyond) => Promise<TodoRecord[]>>;
  readonly #countSubtasks: (wanted: { userId: string; parentId: string }) => Promise<{ count: number | null }[]>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
    this.#todo = selectTodo(database);

    const subtasks = this.#db()
      .selectFrom('todos')
      .where(seesTodo(WANTED_USER))
      .where(heldBy(sql.ref('wanted.parentId')))
      .where('deleted_at', 'is', null);
    const beyond = (operator: '>' | '<=', direction: 'asc' | 'desc') =>
      mergeQuery(
        database,
        { userId: 'uuid', parentId: 'uuid', position: 'text', seq: 'bigint', limit: 'int' },
        (wanted) => {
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
        },
      );
    this.#subtasks = { after: beyond('>', 'asc'), upTo: beyond('<=', 'desc') };
    this.#countSubtasks = mergeQuery(database, { userId: 'uuid', parentId: 'uuid' }, (wanted) =>
      this.#db()
        .selectFrom(wanted)
        .select(['wanted.call', subtasks.select(({ fn }) => fn.countAll<number>().as('count')).as('count')]),
    );
  }

  async list(userId: string, filter: TodoFilter, order: TodoOrder, slice: Slice<TodoCursor>): Promise<ListedTodo[]> {
    // A filter may take long to satisfy, so it gets a statement of its own and holds nobody up.
    const records = await (slice.after || slice.before || isFiltered(filter)
      ? this.#page(userId, filter, order, slice)
      : this.#firstPage(userId, order, slice));
    return records.map(toTodo);
  }

  async count(userId: string, filter: TodoFilter): Promise<number> {
    const parts = inSight(this.#db(), userId, filter, undefined, (todos) =>
      todos.select(({ fn }) => fn.countAll<number>().as('count')),
    );
    const counts = await parts.reduce((all, part) => all.unionAll(part)).execute();
    return counts.reduce((sum, { count }) => sum + count, 0);
  }

  /** By position, after a cursor or back from one. The todos of a page ask together, and so share one statement. */
  async subtasks(userId: string, parentId: string, { after, before, limit }: Slice<TodoCursor>): Promise<ListedTodo[]> {
    const [, position = '', seq = 0] = after ?? before ?? [];
    const read = before ? this.#subtasks.upTo : this.#subtasks.after;
    return (await read({ userId, parentId, position: String(position), seq, limit })).map(toTodo);
  }

  async countSubtasks(userId: string, parentId: string): Promise<number> {
    return (await this.#countSubtasks({ userId, parentId }))[0]?.count ?? 0;
  }

  #firstPage(userId: string, order: TodoOrder, slice: Slice<TodoCursor>): Promise<TodoRecord[]> {
    const key = `${order.field} ${order.direction} ${slice.backward}`;
    const read =
      this.#firstPages.get(key) ??
      mergeQuery(this.#database, { userId: 'uuid', limit: 'int' }, (wanted) => {
        const page = this.#merged(WANTED_USER, {}, order, slice, sql.ref('wanted.limit'));
        return this.#db().selectFrom(wanted).crossJoinLateral(page.as('page')).select('wanted.call').selectAll('page');
      });
    this.#firstPages.set(key, read);
    return read({ userId, limit: slice.limit });
  }

  #page(userId: string, filter: TodoFilter, order: TodoOrder, slice: Slice<TodoCursor>): Promise<TodoRecord[]> {
    // The text is then one of a few, whose best plan does not depend on the values.
    const { search, ...others } = filter;
    const reusable = order.field === 'CREATED_AT' && !isFiltered(others) && searchWords(search).length <= 2;
    const limit = reusable ? unseen(slice.limit) : slice.limit;
    const query = this.#merged(userId, filter, order, slice, limit);
    return reusable ? this.#database.keepingPlan(query) : query.execute();
  }

  /** Takes a page from each part of the user's sight, and the first of them all. */
  #merged(
    userId: UserId,
    filter: TodoFilter,
    order: TodoOrder,
    slice: Slice<TodoCursor>,
    limit: number | Expression<number>,
  ): Todos<TodoRecord> {
    const db = this.#db();
    const pages = <Row>(take: (page: Todos) => Todos<Row>): Todos<Row>[] =>
      inSight(db, userId, filter, order, (todos) => take(sliced(todos, order, slice).limit(limit)));

    // A filter passes over many rows, and so reads them from an index that has little but the id to give.
    const candidates =
      isFiltered(filter) && !filter.listId && !filter.parentId
        ? db.selectFrom('todos').where('id', '=', anyOf(...pages((page) => page.select('id'))))
        : db.selectFrom(allOf(pages((page) => page.selectAll())).as('todos'));
    return sliced(candidates as Todos, order, { backward: slice.backward, limit: slice.limit })
      .limit(limit)
      .select(this.#todo);
  }
}
