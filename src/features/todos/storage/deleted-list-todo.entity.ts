import { defineEntity, p } from '@mikro-orm/core';
import { UserEntity } from '../../accounts/users/user.entity.ts';
import { DeletedListEntity } from '../../lists/storage/deleted-list.entity.ts';
import { TodoEntity } from './todo.entity.ts';

/** A todo that was in a list when the list was deleted, and has stayed in the trash since. */
export const DeletedListTodoEntity = defineEntity({
  name: 'DeletedListTodo',
  tableName: 'deleted_list_todos',
  properties: {
    todoId: () => p.oneToOne(TodoEntity).owner().mapToPk().fieldName('todo_id').deleteRule('cascade').primary(),
    listId: () => p.manyToOne(DeletedListEntity).mapToPk().fieldName('list_id').deleteRule('cascade').index(),
    // The todo's own row loses its assignee, because only the owner can be assigned a todo that is in no list.
    assigneeId: () =>
      p.manyToOne(UserEntity).mapToPk().fieldName('assignee_id').nullable().deleteRule('set null').index(),
    // No foreign key, because the list's sections are deleted and restored with the list.
    sectionId: p.uuid().nullable(),
    // False for a todo that was in the trash before the list was deleted.
    wasLive: p.boolean(),
  },
});
