import type { Mailer } from '../../platform/mail/mailer.ts';
import { reminderMessage } from './reminder.mail.ts';
import type { ReminderRepository } from './reminder.repository.ts';

/** A job carries only an id, and reads the rest when it runs, so it is never out of date. */
export class ReminderService {
  readonly #reminders: ReminderRepository;
  readonly #mailer: Mailer | undefined;

  constructor(reminders: ReminderRepository, mailer: Mailer | undefined) {
    this.#reminders = reminders;
    this.#mailer = mailer;
  }

  /** One that falls due while mail is off is dropped, so that switching mail on sends no flood of old ones. */
  async send(todoId: string): Promise<void> {
    const reminder = await this.#reminders.findDue(todoId);
    if (!reminder) return;
    if (!reminder.disabled) await this.#mailer?.send(reminder.email, reminderMessage(reminder));
    // After the mail: a crash in between repeats the reminder, where the other order would lose it.
    await this.#reminders.markDone(reminder);
  }
}
