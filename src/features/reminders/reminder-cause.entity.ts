import { defineEntity, p } from '@mikro-orm/core';
import { UserEntity } from '../accounts/users/user.entity.ts';
import { TodoEntity } from '../todos/storage/todo.entity.ts';

/**
 * The user whose doing a todo's reminder is: who last changed its time, assigned it to someone else, or brought it back
 * when it was overdue. It counts towards that user's messages to its recipient. Without a row, it is the doing of who
 * set it.
 */
export const ReminderCauseEntity = defineEntity({
  name: 'ReminderCause',
  tableName: 'reminder_causes',
  properties: {
    todoId: () => p.oneToOne(TodoEntity).owner().mapToPk().fieldName('todo_id').deleteRule('cascade').primary(),
    // Null once the user is erased. The reminder is then still paced, together with those of all other erased users.
    userId: () => p.manyToOne(UserEntity).mapToPk().fieldName('user_id').nullable().deleteRule('set null').index(),
  },
});
