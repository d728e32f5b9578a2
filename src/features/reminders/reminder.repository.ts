import type { Database } from '../../platform/database/database.ts';
import { asDay, asInstant } from '../../platform/database/sql.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import { reminderTime, type Todo } from '../todos/todo.ts';
import { JOB_KEY, PENDING, queueReminders } from './reminder.sql.ts';

export interface DueReminder extends Pick<Todo, 'id' | 'title' | 'description' | 'dueDate' | 'remindAt'> {
  /** Null if the owner is disabled. */
  readonly email: string | null;
}

const FIND_DUE = `
  select id, title, description, ${asDay('due_date')} as "dueDate", ${asInstant('remind_at')} as "remindAt",
    (select email from users where users.id = owner_id and not disabled) as email
  from todos where id = $1 and remind_at <= now() and ${PENDING}`;

const MARK_DONE = `
  insert into reminders (todo_id, remind_at) select id, $2 from todos where id = $1 for key share
  on conflict (todo_id) do update set remind_at = excluded.remind_at`;

export class ReminderRepository {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Moves or cancels the jobs of todos that `tx` has just written. */
  async reschedule(tx: Transaction, todos: readonly Todo[]): Promise<void> {
    const cancelled = todos.filter((todo) => reminderTime(todo) === null).map((todo) => todo.id);
    if (cancelled.length > 0) {
      const sql = `select from unnest($1::uuid[]) as id, graphile_worker.remove_job(${JOB_KEY})`;
      await this.#database.query(sql, [cancelled], tx);
    }
    if (cancelled.length < todos.length) {
      await this.#database.query(queueReminders('id = any($1)'), [todos.map((todo) => todo.id)], tx);
    }
  }

  async findDue(todoId: string): Promise<DueReminder | undefined> {
    return (await this.#database.query<DueReminder>(FIND_DUE, [todoId]))[0];
  }

  async markDone({ id, remindAt }: DueReminder): Promise<void> {
    await this.#database.query(MARK_DONE, [id, remindAt]);
  }
}
