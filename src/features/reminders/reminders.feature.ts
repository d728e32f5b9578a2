import type { Feature } from '../../platform/feature.ts';
import { ReminderEntity } from './reminder.entity.ts';
import { ReminderRepository } from './reminder.repository.ts';
import { ReminderService } from './reminder.service.ts';
import { REQUEUE_PENDING_REMINDERS } from './reminder.sql.ts';
import { movesReminder } from './reminder.ts';

declare module '../../platform/jobs/job.ts' {
  interface Payloads {
    readonly reminder: { readonly todoId: string };
  }
}

export const remindersFeature: Feature = {
  entities: [ReminderEntity],
  afterRestore: REQUEUE_PENDING_REMINDERS,

  compose({ database, mailer }, { todos }) {
    const repository = new ReminderRepository(database);
    const reminders = new ReminderService(repository, mailer);
    todos.addCompanion({ concerns: movesReminder, write: (tx, written) => repository.reschedule(tx, written) });
    return { tasks: { reminder: ({ todoId }) => reminders.send(todoId) } };
  },
};
