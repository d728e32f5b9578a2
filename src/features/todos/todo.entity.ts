import { defineEntity, p } from '@mikro-orm/core';
import { instant, textList } from '../../platform/database/columns.ts';
import { UserEntity } from '../accounts/user.entity.ts';
import { TODO_STATUSES } from './todo.ts';

/** One index for each order, over live todos. The keys are those of todo-page.repository.ts. */
function orderIndex(order: string, key: string): { name: string; expression: string } {
  const name = `todos_by_${order}`;
  return { name, expression: `create index ${name} on todos (owner_id, ${key}, created_seq) where deleted_at is null` };
}

export const TodoEntity = defineEntity({
  name: 'Todo',
  tableName: 'todos',
  properties: {
    id: p.uuid().primary(),
    ownerId: () => p.manyToOne(UserEntity).mapToPk().fieldName('owner_id').deleteRule('cascade'),
    // The owner's change counter at the todo's creation, which breaks ties in every order, and at its last change.
    createdSeq: p.bigint('number'),
    changeSeq: p.bigint('number'),
    createdAt: instant(),
    updatedAt: instant(),
    completedAt: instant().nullable(),
    deletedAt: instant().nullable(),
    remindAt: instant().nullable(),
    dueDate: p.date().nullable(),
    version: p.integer(),
    // The position in TODO_PRIORITIES, so that it sorts.
    priority: p.smallint(),
    status: p.enum(TODO_STATUSES),
    title: p.text(),
    description: p.text().nullable(),
    tags: textList(),
    searchText: p.text(),
    // The tags as a filter finds them. Null where that is how they stand, as nearly all do.
    foldedTags: textList().nullable(),
    // Whether the row might not fit in an entry of todos_for_filters, which holds 2,700 bytes.
    oversized: p.boolean().generated('(octet_length(search_text) + 204 * cardinality(tags) > 2400) stored'),
  },
  uniques: [{ name: 'todos_by_change', properties: ['ownerId', 'changeSeq'] }],
  indexes: [
    orderIndex('created_at', 'created_at'),
    orderIndex('updated_at', 'updated_at'),
    orderIndex('priority', 'priority'),
    orderIndex('due_date_asc', `coalesce(due_date, 'infinity')`),
    orderIndex('due_date_desc', `coalesce(due_date, '-infinity')`),
    // Holds all that a filter reads. A user's rows lie scattered over the table, but side by side here.
    {
      name: 'todos_for_filters',
      expression: `create index todos_for_filters on todos (owner_id, created_at, created_seq) include (id, updated_at, deleted_at, due_date, priority, status, tags, search_text) where not oversized`,
    },
    {
      name: 'todos_oversized',
      expression: 'create index todos_oversized on todos (owner_id, created_at, created_seq) where oversized',
    },
    {
      name: 'todos_with_folded_tags',
      expression:
        'create index todos_with_folded_tags on todos (owner_id, created_at, created_seq) where folded_tags is not null',
    },
    {
      name: 'todos_with_reminder',
      expression: `create index todos_with_reminder on todos (remind_at) where remind_at is not null and deleted_at is null and status <> 'COMPLETED'`,
    },
    {
      name: 'todos_in_trash',
      expression: 'create index todos_in_trash on todos (owner_id, deleted_at) where deleted_at is not null',
    },
  ],
  checks: [
    { name: 'todos_title_check', expression: 'char_length(title) >= 1 and char_length(title) <= 200' },
    {
      name: 'todos_description_check',
      expression: 'char_length(description) >= 1 and char_length(description) <= 2000',
    },
    { name: 'todos_priority_check', expression: 'priority >= 0 and priority <= 3' },
    { name: 'todos_version_check', expression: 'version >= 1' },
    { name: 'todos_completed_at_check', expression: `(status = 'COMPLETED') = (completed_at is not null)` },
    {
      name: 'todos_tags_check',
      expression: `cardinality(tags) <= 20 and array_position(tags, '') is null and array_to_string(tags, chr(31)) !~ '[^\\x1f]{51}'`,
    },
  ],
});
