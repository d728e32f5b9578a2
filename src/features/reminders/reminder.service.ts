import type { Transaction } from '../../platform/database/transaction.ts';
import type { JobRepository } from '../../platform/jobs/job.repository.ts';
import type { Mailer } from '../../platform/mail/mailer.ts';
import { reminderMessage, welcomeMessage } from '../../platform/mail/message.ts';
import type { UserRepository } from '../accounts/user.repository.ts';
import type { User } from '../accounts/user.ts';
import type { ReminderRepository } from './reminder.repository.ts';

interface Dependencies {
  readonly users: UserRepository;
  readonly reminders: ReminderRepository;
  readonly jobs: JobRepository;
  /** Absent while mail is off. */
  readonly mailer: Mailer | undefined;
}

/** Welcomes and reminders. A job carries only an id, and reads the rest when it runs, so it is never out of date. */
export class MailService {
  readonly #deps: Dependencies;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  async queueWelcome(tx: Transaction, user: User): Promise<void> {
    if (this.#deps.mailer) await this.#deps.jobs.add(tx, 'welcome', { userId: user.id });
  }

  async sendWelcome(userId: string): Promise<void> {
    const account = await this.#deps.users.find(userId);
    if (account) await this.#deps.mailer?.send(account.user.email, welcomeMessage(account.user));
  }

  /** One that falls due while mail is off is dropped, so that switching mail on sends no flood of old ones. */
  async sendReminder(todoId: string): Promise<void> {
    const { reminders, mailer } = this.#deps;
    const reminder = await reminders.findDue(todoId);
    if (!reminder) return;
    if (reminder.email !== null) await mailer?.send(reminder.email, reminderMessage(reminder));
    // After the mail: a crash in between repeats the reminder, where the other order would lose it.
    await reminders.markDone(reminder);
  }
}
