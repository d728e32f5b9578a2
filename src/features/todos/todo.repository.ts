import type { Instant } from '../../core/values.ts';
import type { Queries } from '../../platform/database/database.ts';
import { type Database, prepared, type Statement } from '../../platform/database/database.ts';
import { anyOf, oneOf } from '../../platform/database/expressions.ts';
import { byCall, mergeCalls, mergeQuery } from '../../platform/database/merge-calls.ts';
import { isOutage } from '../../platform/database/outage.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import { TodoEntity } from './todo.entity.ts';
import type { TodoRecord, WrittenRecord } from './todo.record.ts';
import { NOT_WRITTEN, selectTodo, toRecord, toTodo } from './todo.record.ts';
import { writeStatements } from './todo.sql.ts';
import type { Todo } from './todo.ts';

// A lock's time-out, a serialisation failure and a deadlock.
const MET_ANOTHER_WRITE = ['55P03', '40001', '40P01'];

/** Todos by their ids. Concurrent requests share the commonest statements. */
export class TodoRepository {
  readonly #database: Database;
  readonly #db: Queries<typeof TodoEntity>;
  readonly #find: (wanted: { ownerId: string; id: string }) => Promise<TodoRecord[]>;
  readonly #columns: [property: keyof WrittenRecord, column: string][];
  readonly #insert: Statement;
  readonly #update: Statement;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
    this.#find = mergeQuery(database, { ownerId: 'uuid', id: 'uuid' }, (wanted) =>
      this.#db()
        .selectFrom(wanted)
        .innerJoin('todos', 'todos.id', 'wanted.id')
        .whereRef('owner_id', '=', 'wanted.ownerId')
        .select(['wanted.call', ...selectTodo(database)]),
    );

    const columns = database.columnsOf(TodoEntity);
    for (const property of NOT_WRITTEN) columns.delete(property);
    this.#columns = [...(columns as Map<keyof WrittenRecord, string>)];
    const { insert, update } = writeStatements([...columns.values()]);
    [this.#insert, this.#update] = [prepared(insert), prepared(update)];
  }

  /** Finds a todo, whether it is live or in the trash. */
  async find(ownerId: string, id: string): Promise<Todo | undefined> {
    const [record] = await this.#find({ ownerId, id });
    return record && toTodo(record);
  }

  async findMany(tx: Transaction, ownerId: string, ids: readonly string[]): Promise<Map<string, Todo>> {
    const records = await this.#db(tx)
      .selectFrom('todos')
      .select(selectTodo(this.#database))
      .where('owner_id', '=', ownerId)
      .where('id', '=', oneOf(ids))
      .execute();
    return new Map(records.map((record) => [record.id, toTodo(record)]));
  }

  /** Inserts and commits. False if the id is taken or the owner's feed is locked: nothing is written then. */
  readonly tryInsert = mergeCalls((todos: Todo[]) => this.#tryWrite(this.#insert, todos));

  /** Replaces the version before this one, and commits. False if that is gone or the owner's feed is locked. */
  readonly tryUpdate = mergeCalls((todos: Todo[]) => this.#tryWrite(this.#update, todos));

  /** Needs the owner's feed locked. Returns the todos whose ids were free. */
  async insert(tx: Transaction, todos: readonly Todo[]): Promise<Todo[]> {
    const written = await this.#write(this.#insert, todos, tx);
    return todos.filter((_, index) => written[index]);
  }

  /** Needs the owner's feed locked, and each todo to be one version ahead of its row. */
  async update(tx: Transaction, todos: readonly Todo[]): Promise<void> {
    const written = await this.#write(this.#update, todos, tx);
    if (written.includes(false)) throw new Error('A todo changed although its feed was locked');
  }

  /** Erases some of the owner's todos, or of those trashed before a time, and returns their ids. */
  async erase(
    tx: Transaction,
    ownerId: string,
    limit: number,
    trashedBefore?: Instant | 'infinity',
  ): Promise<string[]> {
    let batch = this.#db(tx).selectFrom('todos').select('id').where('owner_id', '=', ownerId).limit(limit);
    if (trashedBefore) batch = batch.where('deleted_at', '<', trashedBefore);
    const erased = await this.#db(tx).deleteFrom('todos').where('id', '=', anyOf(batch)).returning('id').execute();
    return erased.map(({ id }) => id);
  }

  async ownersOfTrash(trashedBefore: Instant, limit: number): Promise<string[]> {
    const expired = this.#db().selectFrom('todos').where('deleted_at', '<', trashedBefore);
    return (await expired.select('owner_id').distinct().limit(limit).execute()).map((row) => row.owner_id);
  }

  async #tryWrite(statement: Statement, todos: readonly Todo[]): Promise<boolean[]> {
    try {
      return await this.#write(statement, todos);
    } catch (error) {
      // One todo failed the statement, or made it wait. Each now goes alone, so that only that one suffers.
      const { code = '' } = error as NodeJS.ErrnoException;
      if (MET_ANOTHER_WRITE.includes(code) || !isOutage(error)) return todos.map(() => false);
      throw error;
    }
  }

  async #write(statement: Statement, todos: readonly Todo[], tx?: Transaction): Promise<boolean[]> {
    if (todos.length === 0) return [];
    const lockTimeout = tx ? '0' : '50ms';
    const incoming = todos.map(toRecord).map((record) => {
      const row: Record<string, unknown> = {};
      for (const [property, column] of this.#columns) row[column] = record[property];
      return row;
    });
    const rows = await this.#database.query<{ call: number }>(statement, [JSON.stringify(incoming), lockTimeout], tx);
    return byCall(todos, rows).map((written) => written.length > 0);
  }
}
