import type { Feature } from '../../platform/feature.ts';
import { ReminderEntity } from './reminder.entity.ts';
import { ReminderRepository } from './reminder.repository.ts';
import { ReminderService } from './reminder.service.ts';
import { queueMissingJobs } from './reminder.sql.ts';
import { movesReminder } from './reminder.ts';

declare module '../../platform/jobs/job.ts' {
  interface Payloads {
    readonly reminder: { readonly todoId: string };
  }
}

export const remindersFeature: Feature = {
  entities: [ReminderEntity],
  // A backup holds no jobs.
  afterRestore: queueMissingJobs('all'),

  compose({ database, jobs, mailer }, { todos }) {
    const repository = new ReminderRepository(database);
    const reminders = new ReminderService(repository, jobs, mailer);
    todos.addCompanion({ concerns: movesReminder, write: (tx, written) => reminders.reschedule(tx, written) });
    return {
      tasks: { reminder: ({ todoId }, tools) => reminders.send(todoId, tools) },
      sweeps: [() => repository.queueMissingJobs()],
    };
  },
};
