import { now } from '../../core/values.ts';
import type { Feature } from '../../platform/feature.ts';
import { ThrottleRepository } from '../accounts/throttles/throttle.repository.ts';
import { setsReminder } from '../todos/model/todo-reminder.ts';
import { ReminderEntity } from './reminder.entity.ts';
import { ReminderRepository } from './reminder.repository.ts';
import { ReminderService } from './reminder.service.ts';
import { QUEUE_ALL } from './reminder.sql.ts';
import { movesReminder } from './reminder.ts';
import { ReminderSetterEntity } from './reminder-setter.entity.ts';

declare module '../../platform/jobs/job.ts' {
  interface Payloads {
    readonly reminder: { readonly todoId: string };
    readonly waiting_reminders: { readonly userId: string };
  }
}

export const remindersFeature: Feature = {
  entities: [ReminderEntity, ReminderSetterEntity],
  // A backup holds no jobs, so the reminders' jobs are queued again after a restore.
  afterRestore: QUEUE_ALL,

  compose({ database, jobs, mailer }, { todos, users, confirmations }) {
    const repository = new ReminderRepository(database);
    const reminders = new ReminderService({
      reminders: repository,
      throttles: new ThrottleRepository(database),
      users,
      jobs,
      mailer,
    });
    confirmations.onConfirmed((tx, userId) => reminders.resumeAt(tx, userId, now()));
    todos.addWriteHook({
      concerns: movesReminder,
      write: (tx, written) => reminders.reschedule(tx, written),
      adopt: (tx, imported) => reminders.adopt(tx, imported),
    });
    todos.addWriteHook({
      concerns: setsReminder,
      write: (tx, written, _before, { userId }) => reminders.noteSetter(tx, written, userId),
      copy: (tx, copies) => reminders.copySetters(tx, copies),
    });
    todos.findReminderSettersWith((tx, todoIds) => repository.settersOf(tx, todoIds));
    return {
      tasks: {
        reminder: ({ todoId }, tools) => reminders.send(todoId, tools),
        waiting_reminders: ({ userId }) => reminders.resume(userId),
      },
      sweeps: [() => repository.queueMissingJobs()],
    };
  },
};
