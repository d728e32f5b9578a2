import { pacer } from '../../../core/pacing/pace.ts';
import { isOutage } from '../../../platform/database/connecting/outage.ts';
import type { Database } from '../../../platform/database/database.ts';
import { prepared, type Send, type Statement } from '../../../platform/database/lanes/statement.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { EventDraft } from '../../feed/model/event.ts';
import { eventsAsJson } from '../../feed/storage/event.sql.ts';
import type { Todo } from '../model/todo.ts';
import { TodoEntity } from './todo.entity.ts';
import type { WrittenRecord } from './todo.record.ts';
import { NOT_WRITTEN, toRecord } from './todo.record.ts';
import { writeStatements } from './todo.sql.ts';

// PostgreSQL's error codes for a lock time-out, a serialisation failure and a deadlock.
const MET_ANOTHER_WRITE = ['55P03', '40001', '40P01'];

/** A todo to insert. `serial` is its `created_seq`, if that value was reserved in advance. */
export type NewTodo = Todo & { readonly serial?: number };

/** A todo to write. In a transaction it has no events, since the transaction stores them itself. */
export interface TodoWrite {
  readonly todo: NewTodo;
  readonly events?: readonly EventDraft[];
}

type Write = 'insert' | 'update';

/** For each todo its position, or undefined if it was not written. */
export type Written = (string | undefined)[];

/** Runs the insert and the update from todo.sql.ts. Both also give each todo a value of its owner's change counter. */
export class TodoRowWriter {
  readonly #database: Database;
  readonly #quota: number;
  readonly #columns: [property: keyof WrittenRecord, column: string][];
  readonly #statements: Record<Write, Statement>;

  constructor(database: Database, quota: number, tablesSharingIds: readonly string[]) {
    this.#database = database;
    this.#quota = quota;
    const columns = database.columnsOf(TodoEntity);
    for (const property of NOT_WRITTEN) columns.delete(property);
    this.#columns = [...(columns as Map<keyof WrittenRecord, string>)];
    const { insert, update } = writeStatements(
      this.#columns.map(([, column]) => column),
      tablesSharingIds,
    );
    this.#statements = { insert: prepared(insert), update: prepared(update) };
  }

  /** Writes and commits in one statement. A todo that needs a transaction is not written, and gets undefined. */
  async tryWrite(kind: Write, todos: readonly TodoWrite[], send: Send): Promise<Written> {
    try {
      return await this.write(kind, todos, { send });
    } catch (error) {
      // One todo may have made the shared statement fail or time out. Report all as not written: each caller then
      // retries in its own transaction, so only that todo is affected.
      const { code = '' } = error as NodeJS.ErrnoException;
      if (MET_ANOTHER_WRITE.includes(code) || !isOutage(error)) return todos.map(() => undefined);
      throw error;
    }
  }

  async write(kind: Write, todos: readonly TodoWrite[], by: { tx: Transaction } | { send: Send }): Promise<Written> {
    const isAlone = 'send' in by;
    // Of two writes to one id, only the first is tried.
    const callOf = new Map<string, number>();
    const totals = new Map<string, number>();
    const incoming: string[] = [];
    const allEvents: EventDraft[] = [];
    const pace = pacer();
    for (const [call, { todo, events = [] }] of todos.entries()) {
      if (callOf.has(todo.id)) continue;
      callOf.set(todo.id, call);
      const rank = (totals.get(todo.ownerId) ?? 0) + 1;
      totals.set(todo.ownerId, rank);
      incoming.push(JSON.stringify(this.#rowOf(todo, rank)));
      allEvents.push(...events);
      // Yield to the event loop, because folding long texts for search is slow. A shared statement does not yield: it
      // has few rows, and must be sent together with the other statements of its round trip.
      if (!isAlone) await pace();
    }
    const statement = this.#statements[kind];
    const values = [
      `[${incoming.join()}]`,
      isAlone ? '50ms' : '0',
      isAlone,
      [...totals.keys()],
      [...totals.values()],
      eventsAsJson(allEvents),
      ...(kind === 'insert' ? [this.#quota] : []),
    ];
    const rows: { id: string; position: string }[] = await (isAlone
      ? by.send(statement, values)
      : this.#database.query(statement, values, by.tx));
    const positions = new Map(rows.map(({ id, position }) => [callOf.get(id), position]));
    return todos.map((_, call) => positions.get(call));
  }

  #rowOf(todo: NewTodo, rank: number): object {
    const record = toRecord(todo);
    const row: Record<string, unknown> = { created_seq: todo.serial, change_seq: rank };
    // Null columns, about half of a row, are left out of the JSON. PostgreSQL reads a missing key as null.
    for (const [property, column] of this.#columns) if (record[property] !== null) row[column] = record[property];
    return row;
  }
}
