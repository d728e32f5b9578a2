import { defineEntity, p } from '@mikro-orm/core';
import { UserEntity } from '../../accounts/users/user.entity.ts';
import { ListEntity } from '../../lists/storage/list.entity.ts';
import { TodoEntity } from '../../todos/storage/todo.entity.ts';

/**
 * Records which todo or list a user's import created for an item of a file, so that a later import does not create it
 * again. Deleted with its todo or list.
 */
export const ImportKeyEntity = defineEntity({
  name: 'ImportKey',
  tableName: 'import_keys',
  properties: {
    userId: () => p.manyToOne(UserEntity).mapToPk().fieldName('user_id').deleteRule('cascade').primary(),
    key: p.text().collation('C').primary(),
    todoId: () => p.manyToOne(TodoEntity).mapToPk().fieldName('todo_id').nullable().deleteRule('cascade').index(),
    listId: () => p.manyToOne(ListEntity).mapToPk().fieldName('list_id').nullable().deleteRule('cascade').index(),
  },
  checks: [{ name: 'import_keys_target_check', expression: '(todo_id is null) <> (list_id is null)' }],
});
