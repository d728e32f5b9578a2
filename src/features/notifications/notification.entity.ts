import { defineEntity, p } from '@mikro-orm/core';
import { instant } from '../../platform/database/columns.ts';
import { UserEntity } from '../accounts/users/user.entity.ts';
import { ListEntity } from '../lists/storage/list.entity.ts';
import { TodoEntity } from '../todos/storage/todo.entity.ts';
import { NOTIFICATION_KINDS } from './notification.ts';

export const NotificationEntity = defineEntity({
  name: 'Notification',
  tableName: 'notifications',
  properties: {
    id: p.uuid().primary(),
    userId: () => p.manyToOne(UserEntity).mapToPk().fieldName('user_id').deleteRule('cascade'),
    rank: p.bigint('number'),
    key: p.text(),
    kind: p.enum(NOTIFICATION_KINDS),
    text: p.text(),
    anonymousText: p.text().nullable(),
    actorId: () => p.manyToOne(UserEntity).mapToPk().fieldName('actor_id').nullable().deleteRule('set null').index(),
    todoId: () => p.manyToOne(TodoEntity).mapToPk().fieldName('todo_id').nullable().deleteRule('cascade').index(),
    listId: () => p.manyToOne(ListEntity).mapToPk().fieldName('list_id').nullable().deleteRule('cascade').index(),
    createdAt: instant(),
    readAt: instant().nullable(),
  },
  uniques: [
    { name: 'notifications_in_order', properties: ['userId', 'rank'] },
    { name: 'notifications_once', properties: ['key', 'userId'] },
  ],
});
