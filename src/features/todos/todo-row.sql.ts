import { foldForSearch } from '../../core/text.ts';
import { asDay, asInstant } from '../../platform/database/sql.ts';
import { TODO_PRIORITIES, type Todo } from './todo.ts';

/** How a row of `todos` is read. It arrives as a Todo, with no entity in between. */
const READ: Record<keyof Todo, string> = {
  id: 'id',
  ownerId: 'owner_id',
  title: 'title',
  description: 'description',
  status: 'status',
  priority: `('{${TODO_PRIORITIES}}'::text[])[priority + 1]`,
  tags: 'to_json(tags)',
  dueDate: asDay('due_date'),
  remindAt: asInstant('remind_at'),
  version: 'version',
  createdAt: asInstant('created_at'),
  updatedAt: asInstant('updated_at'),
  completedAt: asInstant('completed_at'),
  deletedAt: asInstant('deleted_at'),
};

/** How each column that can change is written. */
const WRITE: Record<string, (todo: Todo) => unknown> = {
  title: (todo) => todo.title,
  description: (todo) => todo.description,
  search_text: (todo) => foldForSearch(`${todo.title} ${todo.description ?? ''}`),
  status: (todo) => todo.status,
  priority: (todo) => TODO_PRIORITIES.indexOf(todo.priority),
  tags: (todo) => todo.tags,
  due_date: (todo) => todo.dueDate,
  remind_at: (todo) => todo.remindAt,
  version: (todo) => todo.version,
  updated_at: (todo) => todo.updatedAt,
  completed_at: (todo) => todo.completedAt,
  deleted_at: (todo) => todo.deletedAt,
};

export const TODO_FIELDS = Object.entries(READ)
  .map(([field, sql]) => `${sql} as "${field}"`)
  .join(', ');

export const WRITTEN_COLUMNS = Object.keys(WRITE);

/** The todos as JSON, for `json_populate_recordset(null::todos, …)`. */
export function toRows(todos: readonly Todo[]): string {
  const writers = Object.entries(WRITE);
  const rows = todos.map((todo) => {
    const row: Record<string, unknown> = { id: todo.id, owner_id: todo.ownerId, created_at: todo.createdAt };
    for (const [column, write] of writers) row[column] = write(todo);
    return row;
  });
  return JSON.stringify(rows);
}
