import { defineEntity, p } from '@mikro-orm/core';
import type { Recurrence } from '../../../core/repeats/repeat.ts';
import { instant, textList } from '../../../platform/database/columns.ts';
import { UserEntity } from '../../accounts/users/user.entity.ts';
import { ListEntity } from '../../lists/storage/list.entity.ts';
import { SectionEntity } from '../../lists/storage/section.entity.ts';
import type { Handover } from '../model/todo.ts';
import { TODO_STATUSES } from '../model/todo.ts';
import { LAST_POSITION } from './todo.sql.ts';
import { CHECK_INSERTED, CHECK_UPDATED } from './todo-tree.sql.ts';

// The sort keys of each indexed order. They must match the keys in todo-order.sql.ts.
const ORDERS = {
  created_at: 'created_at',
  updated_at: 'updated_at',
  priority: 'priority',
  due_date_asc: `coalesce(due_date, 'infinity'), coalesce(due_time::interval, '24:00')`,
  due_date_desc: `coalesce(due_date, '-infinity'), coalesce(due_time::interval, '-01:00')`,
  position: 'position',
};

function index(name: string, definition: string): { name: string; expression: string } {
  return { name, expression: `create index ${name} on todos ${definition}` };
}

export const TodoEntity = defineEntity({
  name: 'Todo',
  tableName: 'todos',
  properties: {
    id: p.uuid().primary(),
    ownerId: () => p.manyToOne(UserEntity).mapToPk().fieldName('owner_id').deleteRule('cascade'),
    listId: () => p.manyToOne(ListEntity).mapToPk().fieldName('list_id').nullable().deleteRule('no action'),
    sectionId: () => p.manyToOne(SectionEntity).mapToPk().fieldName('section_id').nullable().deleteRule('set null'),
    parentId: () => p.manyToOne(TodoEntity).mapToPk().fieldName('parent_id').nullable().deleteRule('set null'),
    assigneeId: () => p.manyToOne(UserEntity).mapToPk().fieldName('assignee_id').nullable().deleteRule('set null'),
    position: p.text().collation('C').defaultRaw(LAST_POSITION),
    trashedWithParent: p.boolean().default(false),
    // Breaks ties in every sort order. It comes from the sequence todo_positions. It is not unique, because rows from
    // version 0.1.0 hold a value of their owner's change counter.
    createdSeq: p.bigint('number'),
    // The owner's change counter at the todo's last change.
    changeSeq: p.bigint('number'),
    createdAt: instant(),
    updatedAt: instant(),
    completedAt: instant().nullable(),
    // These two have no foreign key, since checking one would slow every write.
    createdById: p.uuid().nullable(),
    completedById: p.uuid().nullable(),
    deletedAt: instant().nullable(),
    remindAt: instant().nullable(),
    remindBefore: p.integer().nullable(),
    startDate: p.date().nullable(),
    dueDate: p.date().nullable(),
    dueTime: p.time().nullable(),
    timeZone: p.text().nullable(),
    recurrence: p.json<Recurrence>().nullable(),
    nextOccurrenceId: () =>
      p.manyToOne(TodoEntity).mapToPk().fieldName('next_occurrence_id').nullable().deleteRule('set null'),
    handover: p.json<Handover>().nullable(),
    untouched: p.boolean().default(false),
    version: p.integer(),
    // The priority's index in TODO_PRIORITIES, so that the column sorts from lowest to highest.
    priority: p.smallint(),
    status: p.enum(TODO_STATUSES),
    title: p.text(),
    description: p.text().nullable(),
    tags: textList(),
    searchText: p.text(),
    // The start of the title after `foldForSearch`, for sorting. Null if folding only lower-cases ASCII letters.
    foldedTitle: p.text().nullable(),
    // The tags after `foldTag`, for filtering. Null if folding changes no tag, which is so for nearly all todos.
    foldedTags: textList().nullable(),
    // True if the row might not fit in an entry of the index todos_for_filters. An entry holds 2,700 bytes, and a tag
    // takes at most 204.
    oversized: p.boolean().generated('(octet_length(search_text) + 204 * cardinality(tags) > 2400) stored'),
  },
  uniques: [{ name: 'todos_by_change', properties: ['ownerId', 'changeSeq'] }],
  indexes: [
    // Each of these orders has two indexes on live todos: one by owner, and one by list.
    ...Object.entries(ORDERS).flatMap(([order, key]) => [
      index(`todos_by_${order}`, `(owner_id, ${key}, created_seq) where deleted_at is null`),
      // The `created_at` index includes trashed rows too, because the foreign key on `list_id` needs them.
      // The `priority` index holds `completed_at`, so that counting a list's open todos does not read the table.
      index(
        `todos_in_list_by_${order}`,
        `(list_id, ${key}, created_seq)${order === 'priority' ? ' include (completed_at)' : ''} where list_id is not null${order === 'created_at' ? '' : ' and deleted_at is null'}`,
      ),
    ]),
    index(
      'todos_among_siblings',
      '(coalesce(parent_id, list_id, owner_id), position, created_seq) where deleted_at is null',
    ),
    index('todos_by_parent', '(parent_id, created_at, created_seq) where parent_id is not null'),
    index('todos_by_section', '(section_id) where section_id is not null'),
    index('todos_by_assignee', '(assignee_id, list_id) where assignee_id is not null'),
    index('todos_by_next_occurrence', '(next_occurrence_id) where next_occurrence_id is not null'),
    // A covering index for filters. A user's rows are scattered over the table, but adjacent in this index.
    index(
      'todos_for_filters',
      '(owner_id, created_at, created_seq) include (id, list_id, parent_id, updated_at, deleted_at, due_time, due_date, priority, status, tags, search_text) where not oversized',
    ),
    index('todos_oversized', '(owner_id, created_at, created_seq) where oversized'),
    index('todos_with_folded_tags', '(owner_id, created_at, created_seq) where folded_tags is not null'),
    index(
      'todos_with_reminder',
      `(remind_at) where remind_at is not null and deleted_at is null and status <> 'COMPLETED'`,
    ),
    index('todos_in_trash', '(owner_id, deleted_at) where deleted_at is not null'),
  ],
  triggers: [
    {
      name: 'tree_on_insert',
      timing: 'after',
      events: ['insert'],
      when: 'new.parent_id is not null',
      body: CHECK_INSERTED,
    },
    {
      name: 'tree_on_update',
      timing: 'after',
      events: ['update'],
      when: '(old.list_id, old.parent_id, old.deleted_at) is distinct from (new.list_id, new.parent_id, new.deleted_at)',
      body: CHECK_UPDATED,
    },
  ],
  checks: [
    { name: 'todos_title_check', expression: 'char_length(title) >= 1 and char_length(title) <= 200' },
    {
      name: 'todos_description_check',
      expression: 'char_length(description) >= 1 and char_length(description) <= 2000',
    },
    { name: 'todos_priority_check', expression: 'priority >= 0 and priority <= 3' },
    { name: 'todos_position_check', expression: `position ~ '^[0-9A-Za-z]+$' and char_length(position) <= 100` },
    { name: 'todos_section_check', expression: 'section_id is null or (list_id is not null and parent_id is null)' },
    { name: 'todos_start_date_check', expression: 'start_date <= due_date' },
    { name: 'todos_due_time_check', expression: 'due_time is null or due_date is not null' },
    { name: 'todos_time_zone_check', expression: 'time_zone is null or due_time is not null' },
    {
      name: 'todos_recurrence_check',
      expression: 'recurrence is null or (due_date is not null and parent_id is null)',
    },
    { name: 'todos_remind_before_check', expression: 'remind_before >= 0 and remind_before <= 525600' },
    { name: 'todos_version_check', expression: 'version >= 1' },
    { name: 'todos_completed_at_check', expression: `(status = 'COMPLETED') = (completed_at is not null)` },
    {
      name: 'todos_tags_check',
      expression: `cardinality(tags) <= 20 and array_position(tags, '') is null and array_to_string(tags, chr(31)) !~ '[^\\x1f]{51}'`,
    },
  ],
});
