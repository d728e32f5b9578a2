import type { Slice } from '../../core/paging.ts';
import type { Instant } from '../../core/values.ts';
import { type Database, prepared, type Statement } from '../../platform/database/database.ts';
import { byCall, eachCall, mergeCalls } from '../../platform/database/merge-calls.ts';
import { isOutage } from '../../platform/database/outage.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import { isFiltered, type Todo, type TodoFilter, type TodoOrder } from './todo.ts';
import { countSql, firstPagesSql, pageSql } from './todo-list.sql.ts';
import type { ListedTodo, TodoPosition } from './todo-position.ts';
import { TODO_FIELDS, toRows, WRITTEN_COLUMNS } from './todo-row.sql.ts';

type Numbered<Row> = Row & { call: number };

const LOCK_TIMEOUT = '55P03';

const FIND = prepared(`
  select call::int, ${TODO_FIELDS}
  from ${eachCall({ owner: 'uuid', todo: 'uuid' })}
  join todos on id = todo and owner_id = owner`);

/**
 * Gives each todo in $1 the next value of its owner's change counter, as `seq`. The owner's row stays
 * locked until the commit, so values become visible in order and a reader of the feed can miss none.
 * The todos of an owner whom another transaction has locked are left out; $2 bounds any other wait.
 */
const NUMBERED = `
  with incoming as (
    select * from json_populate_recordset(null::todos, $1) with ordinality
    where (select set_config('lock_timeout', $2, true)) is not null
  ), locked as materialized (
    select id, total
    from (select owner_id, count(*) as total from incoming group by owner_id) as owners,
    lateral (select id from users where id = owner_id for no key update skip locked) as owner
  ), raised as (
    update users set change_counter = change_counter + total from locked where users.id = locked.id
    returning users.id as owner_id, change_counter - total as base
  ), numbered as (
    select incoming.*, ordinality::int as call, base + row_number() over (partition by owner_id order by ordinality) as seq
    from incoming join raised using (owner_id)
  )`;

// Ids are unique across types. Inserting in the order of ids keeps two owners from deadlocking on them.
const INSERT = prepared(`${NUMBERED}, inserted as (
    insert into todos (id, owner_id, created_at, created_seq, change_seq, ${WRITTEN_COLUMNS})
    select id, owner_id, created_at, seq, seq, ${WRITTEN_COLUMNS} from numbered
    where (select true from users where users.id = numbered.id) is null
    order by id
    on conflict (id) do nothing
    returning owner_id, change_seq as seq
  )
  select call from numbered join inserted using (owner_id, seq)`);

const UPDATE = prepared(`${NUMBERED}
  update todos set change_seq = seq, ${WRITTEN_COLUMNS.map((column) => `${column} = numbered.${column}`)}
  from numbered
  where todos.id = numbered.id and todos.owner_id = numbered.owner_id and todos.version = numbered.version - 1
  returning call`);

const ERASE_TRASH = `
  with erased as (
    delete from todos where id = any(array(
      select id from todos where owner_id = $1 and deleted_at < coalesce($2::timestamptz, 'infinity') limit $3
    )) returning id
  ), raised as (
    update users set change_counter = change_counter + (select count(*) from erased) where id = $1
    returning change_counter
  )
  insert into tombstones (owner_id, change_seq, todo_id, erased_at)
  select $1, change_counter + 1 - row_number() over (), id, now() from erased, raised
  returning todo_id`;

/** Todos are the hot path, so this is SQL, and the commonest statements are shared between requests. */
export class TodoRepository {
  readonly #database: Database;
  readonly #firstPages = new Map<string, (wanted: [ownerId: string, limit: number]) => Promise<ListedTodo[]>>();

  constructor(database: Database) {
    this.#database = database;
  }

  /** Finds a todo, whether it is live or in the trash. */
  find(ownerId: string, id: string): Promise<Todo | undefined> {
    return this.#find([ownerId, id]);
  }

  readonly #find = mergeCalls(async (wanted: [ownerId: string, id: string][]) => {
    const values = [wanted.map(([ownerId]) => ownerId), wanted.map(([, id]) => id)];
    return byCall(wanted, await this.#database.query<Numbered<Todo>>(FIND, values)).map(([todo]) => todo);
  });

  async findMany(tx: Transaction, ownerId: string, ids: readonly string[]): Promise<Map<string, Todo>> {
    const sql = `select ${TODO_FIELDS} from todos where owner_id = $1 and id = any($2)`;
    const todos = await this.#database.query<Todo>(sql, [ownerId, ids], tx);
    return new Map(todos.map((todo) => [todo.id, todo]));
  }

  list(ownerId: string, filter: TodoFilter, order: TodoOrder, slice: Slice<TodoPosition>): Promise<ListedTodo[]> {
    // A filter may take long to satisfy, so it gets a statement of its own and holds nobody up.
    if (slice.after || slice.before || isFiltered(filter)) {
      const { text, values, reusable } = pageSql(ownerId, filter, order, slice);
      return this.#database.query(reusable ? prepared(text) : text, values);
    }
    const key = `${order.field} ${order.direction} ${slice.backward}`;
    let firstPage = this.#firstPages.get(key);
    if (!firstPage) {
      const statement = prepared(firstPagesSql(order, slice));
      firstPage = mergeCalls(async (wanted) => {
        const values = [wanted.map(([owner]) => owner), wanted.map(([, limit]) => limit)];
        return byCall(wanted, await this.#database.query<Numbered<ListedTodo>>(statement, values));
      });
      this.#firstPages.set(key, firstPage);
    }
    return firstPage([ownerId, slice.limit]);
  }

  async count(ownerId: string, filter: TodoFilter): Promise<number> {
    const { text, values } = countSql(ownerId, filter);
    const [row] = await this.#database.query<{ count: number }>(text, values);
    return row?.count ?? 0;
  }

  /** Inserts and commits. False if the id is taken or the owner's feed is locked: nothing is written then. */
  readonly tryInsert = mergeCalls((todos: Todo[]) => this.#tryWrite(INSERT, todos));

  /** Replaces the version before this one, and commits. False if that is gone or the owner's feed is locked. */
  readonly tryUpdate = mergeCalls((todos: Todo[]) => this.#tryWrite(UPDATE, todos));

  /** Needs the owner's feed locked. Returns the todos whose ids were free. */
  async insert(tx: Transaction, todos: readonly Todo[]): Promise<Todo[]> {
    const written = await this.#write(INSERT, todos, tx);
    return todos.filter((_, index) => written[index]);
  }

  /** Needs the owner's feed locked, and each todo to be one version ahead of its row. */
  async update(tx: Transaction, todos: readonly Todo[]): Promise<void> {
    const written = await this.#write(UPDATE, todos, tx);
    if (written.includes(false)) throw new Error('A todo changed although its feed was locked');
  }

  /** Needs the owner's feed locked. Leaves a tombstone for each todo, and returns their number. */
  async eraseTrash(tx: Transaction, ownerId: string, trashedBefore: Instant | null, limit: number): Promise<number> {
    return (await this.#database.query(ERASE_TRASH, [ownerId, trashedBefore, limit], tx)).length;
  }

  async ownersOfTrash(trashedBefore: Instant, limit: number): Promise<string[]> {
    const sql = 'select distinct owner_id from todos where deleted_at < $1 limit $2';
    const rows = await this.#database.query<{ owner_id: string }>(sql, [trashedBefore, limit]);
    return rows.map((row) => row.owner_id);
  }

  async #tryWrite(statement: Statement, todos: readonly Todo[]): Promise<boolean[]> {
    try {
      return await this.#write(statement, todos);
    } catch (error) {
      // One todo failed the statement, or made it wait. Each now goes alone, so that only that one suffers.
      const { code } = error as NodeJS.ErrnoException;
      if (code === LOCK_TIMEOUT || !isOutage(error)) return todos.map(() => false);
      throw error;
    }
  }

  async #write(statement: Statement, todos: readonly Todo[], tx?: Transaction): Promise<boolean[]> {
    if (todos.length === 0) return [];
    const lockTimeout = tx ? '0' : '50ms';
    const rows = await this.#database.query<{ call: number }>(statement, [toRows(todos), lockTimeout], tx);
    return byCall(todos, rows).map((written) => written.length > 0);
  }
}
