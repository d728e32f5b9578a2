import { sql } from 'kysely';
import { BATCH_SIZE, inBatches } from '../../../core/pacing/batches.ts';
import type { Instant } from '../../../core/values.ts';
import type { Database, Queries } from '../../../platform/database/database.ts';
import { allOf, oneOf } from '../../../platform/database/expressions.ts';
import { mergeQuery } from '../../../platform/database/merge-query.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { UserEntity } from '../../accounts/users/user.entity.ts';
import { seesTodo, WANTED_USER } from '../../lists/storage/access.sql.ts';
import type { Todo, TodoLocation } from '../model/todo.ts';
import type { TodoEntity } from './todo.entity.ts';
import type { TodoRecord } from './todo.record.ts';
import { selectTodo, toTodo } from './todo.record.ts';
import { type NewTodo, TodoRowWriter, type TodoWrite, type Written } from './todo-row-writer.repository.ts';

/** The most rows in one statement. A whole `createTodos` call must fit, since a subtask may precede its parent. */
const WRITE_BATCH = 500;

/** Means `deleted_at is null`, but keeps the planner from choosing an index of live todos. See todo-tree.sql.ts. */
const IS_LIVE = sql<boolean>`num_nulls(deleted_at) > 0`;

/** Reads and writes todos by their ids. Concurrent requests share the commonest statements. */
export class TodoRepository {
  /**
   * Inserts a todo and its events in one statement that commits, and returns the position. If a transaction is needed,
   * it writes nothing and returns undefined.
   */
  readonly tryInsert: (write: TodoWrite) => Promise<string | undefined>;
  /**
   * Does the same for an update, and returns the position. It writes nothing, and returns undefined, if a
   * transaction is needed: for example, the stored version is not `todo.version - 1`, the todo is in a shared list, or
   * the owner's feed is locked.
   */
  readonly tryUpdate: (write: TodoWrite) => Promise<string | undefined>;
  readonly #database: Database;
  readonly #db: Queries<typeof TodoEntity | typeof UserEntity>;
  readonly #todo: ReturnType<typeof selectTodo>;
  readonly #quota: number;
  readonly #find: (wanted: { userId: string; id: string }) => Promise<TodoRecord[]>;
  readonly #firstSubtask: (wanted: { id: string }) => Promise<unknown[]>;
  readonly #otherTables = ['users', 'lists'];
  #writer: TodoRowWriter;

  constructor(database: Database, quota: number) {
    this.#database = database;
    this.#db = database.queries();
    this.#todo = selectTodo(database);
    this.#quota = quota;
    this.#find = mergeQuery(database, { userId: 'uuid', id: 'uuid' }, (wanted, its) => {
      // A lateral subquery, not a plain join. While the table is small, PostgreSQL would plan a join as a scan of all
      // todos, and would keep that plan as the table grows.
      const todo = this.#db()
        .selectFrom('todos')
        .where('id', '=', its.id)
        .where(seesTodo(WANTED_USER))
        .select(this.#todo)
        .limit(sql.lit(1));
      return this.#db().selectFrom(wanted).crossJoinLateral(todo.as('todo')).select('wanted.call').selectAll('todo');
    });
    this.#firstSubtask = mergeQuery(database, { id: 'uuid' }, (wanted) => {
      const subtasks = this.#db()
        .selectFrom('todos')
        .select('id')
        .where('parent_id', '=', sql.ref<string>('wanted.id'));
      return this.#db()
        .selectFrom(wanted)
        .crossJoinLateral(subtasks.where(IS_LIVE).limit(sql.lit(1)).as('first'))
        .select('wanted.call');
    });

    this.#writer = new TodoRowWriter(database, quota, this.#otherTables);
    this.tryInsert = database.writes.merge((todos, send) => this.#writer.tryWrite('insert', todos, send));
    this.tryUpdate = database.writes.merge((todos, send) => this.#writer.tryWrite('update', todos, send));
  }

  /** Finds a todo that the user can see, live or trashed. */
  async find(userId: string, id: string): Promise<Todo | undefined> {
    const [record] = await this.#find({ userId, id });
    return record && toTodo(record);
  }

  async hasSubtasks(id: string): Promise<boolean> {
    return (await this.#firstSubtask({ id })).length > 0;
  }

  findMany(tx: Transaction | undefined, userId: string, ids: readonly string[]): Promise<Todo[]> {
    return this.#findBy(tx, userId, 'id', ids);
  }

  /** The direct subtasks of these todos, live or trashed. */
  childrenOf(tx: Transaction, userId: string, ids: readonly string[], limit: number): Promise<Todo[]> {
    return this.#findBy(tx, userId, 'parent_id', ids, limit);
  }

  /** Like `childrenOf`, but returns only the ids, and does not check permission. */
  async childIdsOf(tx: Transaction, ids: readonly string[], limit: number): Promise<string[]> {
    const children = this.#db(tx).selectFrom('todos').select('id').where('parent_id', '=', oneOf(ids));
    return (await children.orderBy('created_seq').limit(limit).execute()).map(({ id }) => id);
  }

  /** The todos whose next occurrences have these ids. */
  previousOccurrencesOf(tx: Transaction, userId: string, ids: readonly string[]): Promise<Todo[]> {
    return this.#findBy(tx, userId, 'next_occurrence_id', ids);
  }

  /** Registers another feature's table whose ids clients can choose, so that ids stay unique across types. */
  shareIdsWith(table: string): void {
    this.#otherTables.push(table);
    this.#writer = new TodoRowWriter(this.#database, this.#quota, this.#otherTables);
  }

  /** Returns the ids that a todo, list or comment already uses. */
  async takenAmong(tx: Transaction, ids: readonly string[]): Promise<string[]> {
    const held = ['todos', ...this.#otherTables].map((table) =>
      this.#db(tx)
        .selectFrom(table as 'todos')
        .select('id')
        .where('id', '=', oneOf(ids)),
    );
    return (await this.#db(tx).selectFrom(allOf(held).as('held')).select('id').execute()).map(({ id }) => id);
  }

  /** A bot has its maker's zone. */
  async timeZoneOf(tx: Transaction, userId: string): Promise<string> {
    const users = this.#db(tx).selectFrom('users');
    const personId = users.select(({ fn }) => fn.coalesce('maker_id', 'id').as('id')).where('id', '=', userId);
    return (await users.select('time_zone').where('id', '=', personId).executeTakeFirstOrThrow()).time_zone;
  }

  /** Returns each user's time zone, and whether the user is disabled. Bots are left out, as they get no reminder. */
  zonesOf(tx: Transaction, userIds: readonly string[]): Promise<{ id: string; zone: string; disabled: boolean }[]> {
    const users = this.#db(tx).selectFrom('users').select(['id', 'time_zone as zone', 'disabled']);
    return users.where('id', '=', oneOf(userIds)).where('maker_id', 'is', null).execute();
  }

  /** Needs the owner's feed locked. Returns each todo's position, or undefined where its id was taken. */
  async insert(tx: Transaction, todos: readonly NewTodo[]): Promise<Written> {
    const positions: Written = [];
    for (const batch of inBatches(todos, WRITE_BATCH))
      positions.push(...(await this.#writer.write('insert', batch.map(withoutEvents), { tx })));
    return positions;
  }

  /**
   * Needs the owner's feed locked, and each todo to be one version ahead of its row. Set `movesTree` if a todo gets a
   * new list or parent. Batches are then larger: triggers check trees after each statement, so a whole tree must move
   * in one statement.
   */
  async update(tx: Transaction, todos: readonly Todo[], movesTree: boolean): Promise<void> {
    for (const batch of inBatches(todos, movesTree ? BATCH_SIZE : WRITE_BATCH)) {
      const written = await this.#writer.write('update', batch.map(withoutEvents), { tx });
      if (written.includes(undefined)) throw new Error('A todo changed although its feed was locked');
    }
  }

  /**
   * Links todos to their next occurrences. Use it only for todos that `tx` has inserted, because it raises no version
   * and notifies no feed.
   */
  async setNextOccurrences(tx: Transaction, links: readonly (readonly [id: string, nextId: string])[]): Promise<void> {
    const [ids, nextIds] = [links.map(([id]) => id), links.map(([, nextId]) => nextId)];
    await this.#db(tx)
      .updateTable('todos')
      .from(
        sql<{ todo: string; next: string }>`unnest(${ids}::uuid[], ${nextIds}::uuid[])`.as<'link'>(
          sql`link (todo, next)`,
        ),
      )
      .whereRef('todos.id', '=', 'link.todo')
      .set(({ ref }) => ({ next_occurrence_id: ref('link.next') }))
      .execute();
  }

  async eraseMany(tx: Transaction, ids: readonly string[]): Promise<void> {
    await this.#db(tx).deleteFrom('todos').where('id', '=', oneOf(ids)).execute();
  }

  /**
   * Returns the next batch of the owner's todos to erase; with `trashedBefore`, only those trashed before that time.
   * Subtasks are returned in earlier batches than their parents, because erasing a parent updates each remaining
   * subtask.
   */
  async someOf(
    tx: Transaction,
    ownerId: string,
    limit: number,
    trashedBefore?: Instant | 'infinity',
  ): Promise<TodoLocation[]> {
    let query = this.#db(tx)
      .selectFrom('todos')
      .select(['id', 'list_id as listId', 'owner_id as ownerId'])
      .limit(limit);
    if (trashedBefore) query = query.where('deleted_at', '<', trashedBefore);
    let batch = await query.where('owner_id', '=', ownerId).execute();
    while (batch.length > 0) {
      const subtasks = await query.where('parent_id', '=', oneOf(batch.map(({ id }) => id))).execute();
      if (subtasks.length === 0) break;
      batch = subtasks;
    }
    return batch;
  }

  async ownersOfTrash(trashedBefore: Instant, limit: number): Promise<string[]> {
    const expired = this.#db().selectFrom('todos').where('deleted_at', '<', trashedBefore);
    return (await expired.select('owner_id').distinct().limit(limit).execute()).map((row) => row.owner_id);
  }

  async #findBy(
    tx: Transaction | undefined,
    userId: string,
    column: 'id' | 'parent_id' | 'next_occurrence_id',
    ids: readonly string[],
    limit?: number,
  ): Promise<Todo[]> {
    const records = await this.#db(tx)
      .selectFrom('todos')
      .select(this.#todo)
      .where(seesTodo(userId))
      .where(column, '=', oneOf(ids))
      .orderBy('created_seq')
      .$if(limit !== undefined, (query) => query.limit(limit ?? 0))
      .execute();
    return records.map(toTodo);
  }
}

/** A transaction stores its events itself, when it records the write. */
function withoutEvents(todo: NewTodo): TodoWrite {
  return { todo };
}
