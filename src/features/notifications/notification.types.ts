import { builder } from '../../platform/graphql/builder.ts';
import { connectionOf } from '../../platform/graphql/connection.ts';
import { personField } from '../accounts/users/person.types.ts';
import type { Notification, NotificationKind } from './notification.ts';

export const NotificationKindRef = builder.enumType('NotificationKind', {
  description: 'What a notification is about. Later releases may add values.',
  values: {
    REMINDER: { description: 'A todo’s reminder is due.' },
    ASSIGNED: { description: 'Someone assigned a todo to you.' },
    COMMENTED: { description: 'Someone commented on a todo that you created, are assigned, or commented on before.' },
    COMPLETED: { description: 'Someone completed a todo that you created or are assigned.' },
    MEMBER_JOINED: { description: 'Someone joined a list that you own.' },
    LIST_LOST: { description: 'You were removed from a list, or its owner deleted it.' },
  } satisfies Record<NotificationKind, object>,
});

export const NotificationRef = builder.objectRef<Notification>('Notification').implement({
  description: 'Something that you are told of. It goes when you can no longer see its todo or list.',
  fields: (t) => ({
    id: t.exposeID('id', { description: 'A UUID, by which to mark it as read.' }),
    kind: t.expose('kind', { type: NotificationKindRef, description: 'What it is about.' }),
    text: t.exposeString('text', {
      description:
        'One plain sentence in English, with the names and titles of that time. An erased account’s name is taken out.',
      extensions: { characters: 350 },
    }),
    createdAt: t.expose('createdAt', { type: 'DateTime', description: 'When it was made.' }),
    readAt: t.expose('readAt', { type: 'DateTime', nullable: true, description: 'When you marked it as read.' }),
    actor: t.field(
      personField<Notification>(
        'Whose doing it is. Null for a reminder of your own, and once that account is gone.',
        ({ actorId }) => actorId,
      ),
    ),
    todoId: t.exposeID('todoId', { nullable: true, description: 'Its todo, which may be in the trash.' }),
    listId: t.exposeID('listId', {
      nullable: true,
      description: 'The list in which it happened. Null for your inbox, and for `LIST_LOST`.',
    }),
  }),
});

export const NotificationConnectionRef = connectionOf(NotificationRef, 'notifications');
