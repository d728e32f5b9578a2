import type { Feature } from '../../platform/feature.ts';
import { EventNotifier, type NotifyJob } from './event-notifier.ts';
import { NotificationEntity } from './notification.entity.ts';
import { NotificationRepository } from './notification.repository.ts';
import { NotificationService } from './notification.service.ts';
import { RecipientEventRepository } from './recipient-event.repository.ts';
import './notification.schema.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly notifications: NotificationService;
    readonly eventNotifier: EventNotifier;
  }
}

declare module '../../platform/jobs/job.ts' {
  interface Payloads {
    readonly notify: NotifyJob;
  }
}

export const notificationsFeature: Feature = {
  entities: [NotificationEntity],

  compose({ database, hints, jobs }, { feed, lists, todos, users }) {
    const repository = new NotificationRepository(database);
    const notifications = new NotificationService(repository, feed, hints);
    const eventNotifier = new EventNotifier({
      recipientEvents: new RecipientEventRepository(database),
      notifications,
      lists,
      users,
      feed,
      jobs,
    });
    feed.onEvents((tx, events) => eventNotifier.queue(tx, events));

    // What a user can no longer see is deleted at once, so that it does not come back with the list or the todo.
    feed.onEvents(async (tx, events) => {
      for (const { kind, memberId } of events)
        if (kind === 'MEMBER_LEFT' && memberId) await repository.deleteHidden(tx, 'user_id', [memberId]);
    });
    todos.addWriteHook({
      concerns: (before, after) => before?.listId != null && before.listId !== after.listId,
      write: (tx, moved) =>
        repository.deleteHidden(
          tx,
          'todo_id',
          moved.map(({ id }) => id),
        ),
    });
    users.beforeErasing((tx, userId) => notifications.forgetActor(tx, userId), { atEnd: true });
    return { services: { notifications, eventNotifier }, slowTasks: { notify: (job) => eventNotifier.tell(job) } };
  },
};
