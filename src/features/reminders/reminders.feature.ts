import { idsOf } from '../../core/values.ts';
import type { Feature } from '../../platform/feature.ts';
import { setsReminder } from '../todos/model/todo-reminder.ts';
import { ReminderEntity } from './reminder.entity.ts';
import { ReminderRepository } from './reminder.repository.ts';
import { ReminderService } from './reminder.service.ts';
import { QUEUE_ALL } from './reminder.sql.ts';
import { assignsReminder, movesReminder, revivesReminder, timesReminder } from './reminder.ts';
import { ReminderCauseEntity } from './reminder-cause.entity.ts';
import { ReminderSetterEntity } from './reminder-setter.entity.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly reminders: ReminderService;
  }
}

declare module '../../platform/jobs/job.ts' {
  interface Payloads {
    readonly reminder: { readonly todoId: string };
    readonly waiting_reminders: { readonly userId: string };
  }
}

export const remindersFeature: Feature = {
  entities: [ReminderEntity, ReminderSetterEntity, ReminderCauseEntity],
  // A backup holds no jobs, so the reminders' jobs are queued again after a restore.
  afterRestore: QUEUE_ALL,

  compose({ database, jobs }, { todos, notifications }) {
    const repository = new ReminderRepository(database);
    const reminders = new ReminderService({ reminders: repository, notifications, jobs });
    todos.addWriteHook({
      concerns: movesReminder,
      write: (tx, written) => reminders.reschedule(tx, written),
      adopt: (tx, imported) => reminders.adopt(tx, imported),
    });
    todos.addWriteHook({
      concerns: setsReminder,
      write: (tx, written, _before, { userId }) => repository.note(tx, 'reminder_setters', idsOf(written), userId),
      copy: (tx, copies) => reminders.copySetters(tx, copies),
    });
    todos.addWriteHook({
      concerns: timesReminder,
      write: (tx, written, _before, { userId }) => repository.note(tx, 'reminder_causes', idsOf(written), userId),
      copy: (tx, copies) => reminders.copyCauses(tx, copies),
    });
    todos.addWriteHook({
      concerns: (before, after) => assignsReminder(before, after) && !timesReminder(before, after),
      write: (tx, written, _before, { userId }) => repository.noteAssigner(tx, idsOf(written), userId),
    });
    todos.addWriteHook({
      concerns: revivesReminder,
      write: (tx, written, _before, { userId }) => repository.noteReviver(tx, idsOf(written), userId),
    });
    todos.findReminderSettersWith((tx, todoIds) => repository.settersOf(tx, todoIds));
    return {
      services: { reminders },
      tasks: {
        reminder: ({ todoId }) => reminders.remind(todoId),
        waiting_reminders: ({ userId }) => reminders.resume(userId),
      },
      sweeps: [() => repository.queueMissingJobs()],
    };
  },
};
