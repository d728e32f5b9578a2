import { type Expression, sql } from 'kysely';
import type { Slice } from '../../../core/paging.ts';
import type { Database, Queries } from '../../../platform/database/database.ts';
import { allOf, anyOf } from '../../../platform/database/expressions.ts';
import { mergeQuery } from '../../../platform/database/merge-query.ts';
import type { Arguments, Slots } from '../../../platform/database/prepared-query.ts';
import { preparedQuery, variantsOf } from '../../../platform/database/prepared-query.ts';
import type { UserEntity } from '../../accounts/users/user.entity.ts';
import type { UserId } from '../../lists/storage/access.sql.ts';
import { seesTodo, WANTED_USER } from '../../lists/storage/access.sql.ts';
import type { ShownTodo, TodoFilter, TodoOrder } from '../model/todo.ts';
import { BRIEF_FIELDS, isFiltered } from '../model/todo.ts';
import type { ListedTodo, TodoCursor } from '../model/todo-cursor.ts';
import type { ShownRecord, TodoRecord } from '../storage/todo.record.ts';
import { selectTodo, toTodo } from '../storage/todo.record.ts';
import { heldBy } from '../storage/todo-tree.sql.ts';
import type { Conditions, FilterEntities, Todos } from './todo-filter.sql.ts';
import { conditionsOf, fromEachSharedList, namesPlace, ownedBy, visibleTo } from './todo-filter.sql.ts';
import { isIndexed, sliced, TITLE_KEY } from './todo-order.sql.ts';

// Searches of up to this many words use a prepared statement. Longer searches are rare, and are planned each time.
const PREPARED_WORDS = 2;

// A search through this many todos takes a few milliseconds at most.
const SMALL_ACCOUNT = 20_000;
const SEARCH = { userId: 'uuid', one: 'text', other: 'text', limit: 'int' } as const;

const BRIEF_COLUMNS = new Set<unknown>([...BRIEF_FIELDS, 'createdSeq']);

type Read<Wanted, Row = ShownRecord> = (wanted: Partial<Wanted>) => Promise<Row[]>;

/** The parts of a page's query other than the user, the conditions and the limit. */
interface Shape {
  readonly order: TodoOrder;
  readonly slice: Slice<TodoCursor>;
  readonly brief?: boolean;
}

/**
 * Reads pages of todos by filter and order. The most common pages use prepared statements, because planning them takes
 * longer than running them.
 */
export class TodoPageRepository {
  readonly #database: Database;
  readonly #db: Queries<FilterEntities | typeof UserEntity>;
  readonly #firstPages = variantsOf<Read<{ userId: string; listId?: string; limit: number }>>();
  readonly #searches = variantsOf<Read<Arguments<typeof SEARCH>>>();
  readonly #subtasks =
    variantsOf<Read<{ userId: string; parentId: string; position: string; seq: number; limit: number }, TodoRecord>>();
  readonly #countSubtasks: (wanted: { userId: string; parentId: string }) => Promise<{ count: number | null }[]>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
    const count = this.#underWanted().select(({ fn }) => fn.countAll<number>().as('count'));
    this.#countSubtasks = mergeQuery(database, { userId: 'uuid', parentId: 'uuid' }, (wanted) =>
      this.#db()
        .selectFrom(wanted)
        .select(['wanted.call', count.as('count')]),
    );
  }

  async list(userId: string, filter: TodoFilter, order: TodoOrder, slice: Slice<TodoCursor>): Promise<ListedTodo[]> {
    // Without `brief`, every column is read.
    return ((await this.#read(userId, filter, { order, slice })) as TodoRecord[]).map(toTodo);
  }

  /** Like `list`, with only `BRIEF_FIELDS`. */
  async listBriefly(
    userId: string,
    filter: TodoFilter,
    order: TodoOrder,
    slice: Slice<TodoCursor>,
  ): Promise<ListedTodo<ShownTodo>[]> {
    return (await this.#read(userId, filter, { order, slice, brief: true })).map(toTodo);
  }

  async count(userId: string, filter: TodoFilter): Promise<number> {
    const parts = visibleTo(this.#db(), userId, conditionsOf(filter)).map((todos) =>
      todos.select(({ fn }) => fn.countAll<number>().as('count')),
    );
    const query = this.#db().selectFrom(allOf(parts).as('parts')).select('count');
    const counts = await this.#database.fairUse.inTurn(userId, () => query.execute());
    return counts.reduce((sum, { count }) => sum + count, 0);
  }

  /**
   * Returns live subtasks by position: forwards from `after`, or backwards from `before`. Concurrent calls, such as one
   * per todo of a page, share one statement.
   */
  async subtasks(userId: string, parentId: string, { after, before, limit }: Slice<TodoCursor>): Promise<ListedTodo[]> {
    const [, position = '', seq = 0] = after ?? before ?? [];
    const [operator, direction] = before ? (['<=', 'desc'] as const) : (['>', 'asc'] as const);
    const signature = { userId: 'uuid', parentId: 'uuid', position: 'text', seq: 'bigint', limit: 'int' } as const;
    const read = this.#subtasks(direction, () =>
      mergeQuery(this.#database, signature, (wanted) => {
        const page = this.#underWanted()
          .where((eb) =>
            eb(eb.refTuple('todos.position', 'created_seq'), operator, sql<never>`(wanted.position, wanted.seq)`),
          )
          .orderBy('todos.position', direction)
          .orderBy('created_seq', direction)
          .limit(sql.ref<number>('wanted.limit'))
          .select(selectTodo(this.#database));
        return this.#db().selectFrom(wanted).crossJoinLateral(page.as('page')).select('wanted.call').selectAll('page');
      }),
    );
    return (await read({ userId, parentId, position: String(position), seq, limit })).map(toTodo);
  }

  async countSubtasks(userId: string, parentId: string): Promise<number> {
    return (await this.#countSubtasks({ userId, parentId }))[0]?.count ?? 0;
  }

  #underWanted(): Todos {
    const live = this.#db().selectFrom('todos').where('deleted_at', 'is', null);
    return live.where(seesTodo(WANTED_USER)).where(heldBy(sql.ref('wanted.parentId')));
  }

  #read(userId: string, filter: TodoFilter, shape: Shape): Promise<ShownRecord[]> {
    const { order, slice, brief } = shape;
    const { limit } = slice;
    const conditions = conditionsOf(filter);
    const { listId, topLevel, patterns, ...others } = conditions;
    const isPlain = isIndexed(order) && !slice.after && !slice.before && !isFiltered(others);
    const key = `${order.field} ${order.direction} ${slice.backward} ${brief}`;

    // A first page with no filter, or only a list, is read in order from an index. That is always fast, so concurrent
    // requests can share a statement.
    if (isPlain && patterns.length === 0 && (listId || topLevel == null)) {
      const read = this.#firstPages(`${key} ${Boolean(listId)} ${topLevel}`, () =>
        mergeQuery(this.#database, { userId: 'uuid', listId: 'uuid', limit: 'int' }, (wanted, its) => {
          const page = this.#page(its.userId, { listId: listId && its.listId, topLevel, patterns }, shape, its.limit);
          return this.#db()
            .selectFrom(wanted)
            .crossJoinLateral(page.as('page'))
            .select('wanted.call')
            .selectAll('page');
        }),
      );
      return read({ userId, listId: listId ?? undefined, limit });
    }
    if (isPlain && !listId && topLevel == null && order.field === 'CREATED_AT' && patterns.length <= PREPARED_WORDS) {
      const search = this.#searches(`${key} ${patterns.length}`, () => this.#prepareSearch(shape, patterns.length));
      return search({ userId, one: patterns[0], other: patterns[1], limit });
    }
    // Any other query may be slow, so it gets a statement of its own and does not delay other requests.
    return this.#database.fairUse.inTurn(userId, () => this.#page(userId, conditions, shape, limit).execute());
  }

  /**
   * A search may read all of a user's todos, so only the searches of small accounts share a statement. An account's
   * size is judged by its change counter, which is an upper bound on its number of todos.
   */
  #prepareSearch(shape: Shape, words: number): Read<Arguments<typeof SEARCH>> {
    const page = ({ userId, one, other, limit }: Slots<typeof SEARCH>): Todos<ShownRecord> =>
      this.#page(userId, { patterns: [one, other].slice(0, words) }, shape, limit);
    const alone = preparedQuery(this.#database, SEARCH, page);
    const together = mergeQuery(
      this.#database,
      SEARCH,
      (wanted, its) =>
        this.#db()
          .selectFrom(wanted)
          .innerJoin('users', 'users.id', 'wanted.userId')
          .where('users.change_counter', '<=', sql.lit(SMALL_ACCOUNT))
          .leftJoinLateral(page(its).as('page'), (join) => join.onTrue())
          .select('wanted.call')
          .selectAll('page'),
      { lane: this.#database.scans },
    );
    return async (wanted) => {
      const rows = await together(wanted);
      if (rows.length === 0) return this.#database.fairUse.inTurn(String(wanted.userId), () => alone(wanted));
      return rows[0]?.id ? (rows as ShownRecord[]) : [];
    };
  }

  #page(userId: UserId, conditions: Conditions, shape: Shape, limit: number | Expression<number>): Todos<ShownRecord> {
    const { order, slice, brief } = shape;
    const candidates = this.#candidates(userId, conditions, shape, limit);
    const page = sliced(candidates, order, { backward: slice.backward, limit: slice.limit })
      .limit(limit)
      .select(selectTodo(this.#database).filter(({ alias }) => !brief || BRIEF_COLUMNS.has(alias)));
    return order.field === 'TITLE' ? page.select(TITLE_KEY.as('titleKey')) : page;
  }

  /** Returns a query for a few rows, among which are those of the page. */
  #candidates(
    userId: UserId,
    conditions: Conditions,
    { order, slice }: Shape,
    limit: number | Expression<number>,
  ): Todos {
    const db = this.#db();
    const among = (parts: readonly Todos[]): Todos => db.selectFrom(allOf(parts).as('todos')) as Todos;
    const withIds = (...ids: Todos<{ id: string }>[]): Todos => db.selectFrom('todos').where('id', '=', anyOf(...ids));
    const page = (todos: Todos): Todos => sliced(todos, order, slice).limit(limit);
    const whole = (todos: Todos): Todos => todos.selectAll();
    const ids = (todos: Todos): Todos<{ id: string }> => page(todos).select('id');

    // With no index for the order, every match is read. They are sorted together, and with only their ids and keys.
    if (!isIndexed(order)) return withIds(ids(among(visibleTo(db, userId, conditions, order).map(whole))));
    if (namesPlace(conditions)) return among(visibleTo(db, userId, conditions, order).map(page).map(whole));

    // A query may have to test every todo, which is done faster in one pass than list by list.
    if (conditions.query) return withIds(...visibleTo(db, userId, conditions, order).map(ids));

    // One page is read from the user's own todos, and one from each shared list.
    const own = ownedBy(db, userId, conditions);
    const shared = conditions.inbox ? [] : [fromEachSharedList(db, userId, conditions, page)];
    if (!isFiltered(conditions)) return among([...own.map(page).map(whole), ...shared]);
    // A filtered query skips many rows, so it first finds the ids in a covering index, and then reads only those rows.
    return withIds(...own.map(ids), ...shared.map((pages) => ids(among([pages]))));
  }
}
