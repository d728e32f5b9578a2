import { z } from 'zod';
import { PAGE_SIZE } from '../../core/paging.ts';
import { idInput } from '../../core/values.ts';
import { builder } from '../../platform/graphql/builder.ts';
import { pageArgs } from '../../platform/graphql/connection.ts';
import { countsOnly } from '../../platform/graphql/look-ahead.ts';
import { MAX_NOTIFICATIONS, type Notification } from './notification.ts';
import { NotificationConnectionRef, NotificationRef } from './notification.types.ts';

builder.queryField('notifications', (t) =>
  t.withAuth({ read: true }).field({
    type: NotificationConnectionRef,
    description: `Your notifications, newest first. The latest ${MAX_NOTIFICATIONS} are kept.`,
    extensions: { size: PAGE_SIZE, cacheable: false },
    args: {
      unread: t.arg.boolean({ description: 'True for only the unread ones, and false for only the read ones.' }),
      ...pageArgs,
    },
    resolve: (_root, { unread, ...page }, { services, viewer }, info) =>
      services.notifications.list({ userId: viewer.user.id, unread }, { ...page, countOnly: countsOnly(info) }),
  }),
);

builder.mutationField('markNotificationsRead', (t) =>
  t.withAuth({ write: true }).int({
    description: 'Marks notifications as read, and returns how many of them were unread.',
    args: {
      ids: t.arg.idList({
        description: `${MAX_NOTIFICATIONS} at most. An id that you do not have, or no longer have, is skipped. Without it: all.`,
        validate: { schema: z.array(idInput).max(MAX_NOTIFICATIONS, `Must have ${MAX_NOTIFICATIONS} ids at most.`) },
      }),
    },
    resolve: (_root, { ids }, { services, viewer }) => services.notifications.markRead(viewer.user.id, ids ?? null),
  }),
);

builder.subscriptionField('notified', (t) =>
  t.withAuth({ read: true }).field({
    type: NotificationRef,
    description: 'Each notification that you get from now on. Read `notifications` for those that you missed.',
    subscribe: async (_root, _args, { services, viewer }) =>
      services.streams.open(viewer, await services.notifications.follow(viewer.user.id)),
    resolve: async (notification: Notification, _args, context) => {
      await context.beforeEvent?.();
      return notification;
    },
  }),
);
