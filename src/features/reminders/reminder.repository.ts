import { type Expression, sql } from 'kysely';
import type { Instant } from '../../core/values.ts';
import type { Database, Queries } from '../../platform/database/database.ts';
import { oneOf } from '../../platform/database/expressions.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { UserEntity } from '../accounts/users/user.entity.ts';
import type { TodoEntity } from '../todos/storage/todo.entity.ts';
import type { Copy } from '../todos/writing/todo-stores.ts';
import type { ReminderEntity } from './reminder.entity.ts';
import { PENDING, QUEUE_MISSING, QUEUE_WAITING, RECIPIENT } from './reminder.sql.ts';
import type { DueReminder } from './reminder.ts';
import type { ReminderSetterEntity } from './reminder-setter.entity.ts';

export class ReminderRepository {
  readonly #database: Database;
  readonly #db: Queries<typeof UserEntity | typeof TodoEntity | typeof ReminderEntity | typeof ReminderSetterEntity>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
  }

  /** Queues one batch of the jobs that are missing. Call it until it returns 0. */
  async queueMissingJobs(): Promise<number> {
    return (await this.#database.query(QUEUE_MISSING)).length;
  }

  async queueWaiting(userId: string, limit: number): Promise<number> {
    return (await this.#database.query(QUEUE_WAITING, [userId, limit])).length;
  }

  findDue(todoId: string): Promise<DueReminder | undefined> {
    return this.#db()
      .selectFrom('todos')
      .innerJoin('users', (join) => join.on('users.id', '=', sql.raw<string>(RECIPIENT)))
      .select(['todos.id', 'title', 'description', 'due_date as dueDate', 'remind_at as remindAt'])
      .select(['users.id as userId', 'email', 'email_confirmed as emailConfirmed', 'disabled'])
      .where('todos.id', '=', todoId)
      .where('remind_at', '<=', sql<Instant>`now()`)
      .where(sql.raw<boolean>(PENDING))
      .executeTakeFirst();
  }

  /** Returns, by todo id, the user who set each todo's reminder. */
  async settersOf(tx: Transaction, todoIds: readonly string[]): Promise<Map<string, string>> {
    const setters = this.#db(tx).selectFrom('reminder_setters').select(['todo_id', 'user_id']);
    const rows = await setters.where('todo_id', '=', oneOf(todoIds)).execute();
    return new Map(rows.map(({ todo_id, user_id }) => [todo_id, user_id]));
  }

  async noteSetter(tx: Transaction, todoIds: readonly string[], userId: string): Promise<void> {
    await this.#db(tx)
      .insertInto('reminder_setters')
      .columns(['todo_id', 'user_id'])
      .expression(sql`select unnest(${todoIds}::uuid[]), ${userId}::uuid`)
      .onConflict((conflict) => conflict.column('todo_id').doUpdateSet({ user_id: userId }))
      .execute();
  }

  /**
   * Gives each next occurrence of a repeating todo the same reminder setter as its original. Otherwise the member who
   * completed the original would become the setter.
   */
  async copySetters(tx: Transaction, copies: readonly Copy[]): Promise<void> {
    const [originalIds, ids] = [copies.map(({ originalId }) => originalId), copies.map(({ copy }) => copy.id)];
    await this.#db(tx).deleteFrom('reminder_setters').where('todo_id', '=', oneOf(ids)).execute();
    await this.#db(tx)
      .insertInto('reminder_setters')
      .columns(['todo_id', 'user_id'])
      .expression(
        sql`select copy.id, user_id from unnest(${ids}::uuid[], ${originalIds}::uuid[]) as copy (id, original_id)
          join reminder_setters on todo_id = original_id`,
      )
      .execute();
  }

  async markPassed(tx: Transaction, todoIds: readonly string[]): Promise<void> {
    const todos = this.#db(tx).selectFrom('todos').select(['id', 'remind_at']).where('id', '=', oneOf(todoIds));
    await this.#mark(tx, todos);
  }

  markDone({ id, remindAt }: DueReminder): Promise<void> {
    // Selects from `todos`, so that nothing is inserted if the todo has been erased in the meantime.
    const todo = this.#db().selectFrom('todos').where('id', '=', id).forKeyShare();
    return this.#mark(undefined, todo.select(['id', sql.val(remindAt).as('remind_at')]));
  }

  async #mark(
    tx: Transaction | undefined,
    todos: Expression<{ id: string; remind_at: Instant | null }>,
  ): Promise<void> {
    await this.#db(tx)
      .insertInto('reminders')
      .columns(['todo_id', 'remind_at'])
      .expression(todos)
      .onConflict((conflict) =>
        conflict.column('todo_id').doUpdateSet((eb) => ({ remind_at: eb.ref('excluded.remind_at') })),
      )
      .execute();
  }
}
