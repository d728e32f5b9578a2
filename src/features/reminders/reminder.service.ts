import type { Transaction } from '../../platform/database/transaction.ts';
import type { JobRepository } from '../../platform/jobs/job.repository.ts';
import type { JobTools } from '../../platform/jobs/job.ts';
import type { Mailer } from '../../platform/mail/mailer.ts';
import type { Todo } from '../todos/todo.ts';
import { reminderMessage } from './reminder.mail.ts';
import type { ReminderRepository } from './reminder.repository.ts';
import { JOB_KEY_PREFIX, reminderTime } from './reminder.ts';

/** A job carries only an id, and reads the rest when it runs, so it is never out of date. */
export class ReminderService {
  readonly #reminders: ReminderRepository;
  readonly #jobs: JobRepository;
  readonly #mailer: Mailer | undefined;

  constructor(reminders: ReminderRepository, jobs: JobRepository, mailer: Mailer | undefined) {
    this.#reminders = reminders;
    this.#jobs = jobs;
    this.#mailer = mailer;
  }

  /** Moves or cancels the jobs of todos that `tx` has just written. Whether a reminder has gone out is the job's to see. */
  reschedule(tx: Transaction, todos: readonly Todo[]): Promise<void> {
    const jobs = todos.map((todo) => ({
      key: JOB_KEY_PREFIX + todo.id,
      payload: { todoId: todo.id },
      runAt: reminderTime(todo),
    }));
    return this.#jobs.replace(tx, 'reminder', jobs);
  }

  /** One that falls due while mail is off is dropped, so that switching mail on sends no flood of old ones. */
  send(todoId: string, { alone }: JobTools): Promise<void> {
    // A reminder that is cancelled and brought back while it is being sent has two jobs.
    return alone(JOB_KEY_PREFIX + todoId, async () => {
      const reminder = await this.#reminders.findDue(todoId);
      if (!reminder) return;
      if (!reminder.disabled) await this.#mailer?.send(reminder.email, reminderMessage(reminder));
      // After the mail: a crash in between repeats the reminder, where the other order would lose it.
      await this.#reminders.markDone(reminder);
    });
  }
}
