import { sql } from 'kysely';
import type { Instant } from '../../core/values.ts';
import type { Database, Queries } from '../../platform/database/database.ts';
import { oneOf } from '../../platform/database/expressions.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { TodoEntity } from '../todos/storage/todo.entity.ts';
import type { Copy } from '../todos/writing/todo-stores.ts';
import type { ReminderEntity } from './reminder.entity.ts';
import {
  CLAIM,
  NOTE_ASSIGNER,
  NOTE_REVIVER,
  PENDING,
  PUT_JOBS_BACK,
  QUEUE_MISSING,
  QUEUE_WAITING,
  RECIPIENT,
} from './reminder.sql.ts';
import type { DueReminder } from './reminder.ts';
import type { ReminderCauseEntity } from './reminder-cause.entity.ts';
import type { ReminderSetterEntity } from './reminder-setter.entity.ts';

/** The tables that name one user for each todo's reminder. */
type UserTable = 'reminder_setters' | 'reminder_causes';

export class ReminderRepository {
  readonly #database: Database;
  readonly #db: Queries<
    typeof ReminderCauseEntity | typeof TodoEntity | typeof ReminderEntity | typeof ReminderSetterEntity
  >;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
  }

  /** Queues one batch of the jobs that are missing. Call it until it returns 0. */
  async queueMissingJobs(): Promise<number> {
    return (await this.#database.query(QUEUE_MISSING)).length;
  }

  /** Queues one batch of the jobs that are missing for one user, however old. Call it until it returns 0. */
  async queueWaiting(userId: string): Promise<number> {
    return (await this.#database.query(QUEUE_WAITING, [userId])).length;
  }

  /** Returns the id of the user who gets the todo's reminder, if that is due and has not been sent. */
  async recipientIfDue(todoId: string): Promise<string | undefined> {
    const due = await this.#db()
      .selectFrom('todos')
      .select(sql.raw<string>(RECIPIENT).as('userId'))
      .where('todos.id', '=', todoId)
      .where('remind_at', '<=', sql<Instant>`now()`)
      .where(sql.raw<boolean>(PENDING))
      .executeTakeFirst();
    return due?.userId;
  }

  /** Marks a batch of the user's due reminders as sent, beginning with this todo's. The user's feed must be locked. */
  claim(tx: Transaction, userId: string, todoId: string): Promise<DueReminder[]> {
    return this.#database.query(CLAIM, [userId, todoId], tx);
  }

  async putJobsBack(tx: Transaction, userId: string): Promise<void> {
    await this.#database.query(PUT_JOBS_BACK, [userId], tx);
  }

  /** Returns, by todo id, the user who set each todo's reminder. */
  async settersOf(tx: Transaction, todoIds: readonly string[]): Promise<Map<string, string>> {
    const setters = this.#db(tx).selectFrom('reminder_setters').select(['todo_id', 'user_id']);
    const rows = await setters.where('todo_id', '=', oneOf(todoIds)).execute();
    return new Map(rows.map(({ todo_id, user_id }) => [todo_id, user_id]));
  }

  async note(tx: Transaction, table: UserTable, todoIds: readonly string[], userId: string): Promise<void> {
    if (todoIds.length === 0) return;
    await this.#db(tx)
      .insertInto(table)
      .columns(['todo_id', 'user_id'])
      .expression(sql`select unnest(${todoIds}::uuid[]), ${userId}::uuid`)
      .onConflict((conflict) => conflict.column('todo_id').doUpdateSet({ user_id: userId }))
      .execute();
  }

  async noteAssigner(tx: Transaction, todoIds: readonly string[], userId: string): Promise<void> {
    await this.#database.query(NOTE_ASSIGNER, [todoIds, userId], tx);
  }

  async noteReviver(tx: Transaction, todoIds: readonly string[], userId: string): Promise<void> {
    await this.#database.query(NOTE_REVIVER, [todoIds, userId], tx);
  }

  /**
   * Gives each next occurrence of a repeating todo the same user as its original. Otherwise it would have the member who
   * completed the original.
   */
  async copy(tx: Transaction, table: UserTable, copies: readonly Copy[]): Promise<void> {
    if (copies.length === 0) return;
    const [originalIds, ids] = [copies.map(({ originalId }) => originalId), copies.map(({ copy }) => copy.id)];
    await this.#db(tx).deleteFrom(table).where('todo_id', '=', oneOf(ids)).execute();
    await this.#db(tx)
      .insertInto(table)
      .columns(['todo_id', 'user_id'])
      .expression(
        sql`select copy.id, user_id from unnest(${ids}::uuid[], ${originalIds}::uuid[]) as copy (id, original_id)
          join ${sql.table(table)} on todo_id = original_id`,
      )
      .execute();
  }

  async markPassed(tx: Transaction, todoIds: readonly string[]): Promise<void> {
    await this.#db(tx)
      .insertInto('reminders')
      .columns(['todo_id', 'remind_at'])
      .expression(this.#db(tx).selectFrom('todos').select(['id', 'remind_at']).where('id', '=', oneOf(todoIds)))
      .onConflict((conflict) =>
        conflict.column('todo_id').doUpdateSet((eb) => ({ remind_at: eb.ref('excluded.remind_at') })),
      )
      .execute();
  }
}
