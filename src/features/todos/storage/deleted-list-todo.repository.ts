import type { Database, Queries } from '../../../platform/database/database.ts';
import { oneOf } from '../../../platform/database/expressions.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { Todo } from '../model/todo.ts';
import type { DeletedListTodoEntity } from './deleted-list-todo.entity.ts';
import type { TodoEntity } from './todo.entity.ts';

/** A trashed todo of a deleted list, with its section and assignee from before the deletion. */
export interface KeptTodo extends Pick<Todo, 'id' | 'parentId' | 'sectionId' | 'assigneeId'> {
  readonly wasLive: boolean;
}

/** Records which todos a deleted list had. Every method needs the feed of the list's owner locked. */
export class DeletedListTodoRepository {
  readonly #db: Queries<typeof DeletedListTodoEntity | typeof TodoEntity>;

  constructor(database: Database) {
    this.#db = database.queries();
  }

  /** Records these todos under their list. Call it before they are taken out of the list. */
  async keep(tx: Transaction, ids: readonly string[]): Promise<void> {
    // A todo that an older release has restored still has the row of its earlier list.
    await this.forget(tx, ids);
    await this.#db(tx)
      .insertInto('deleted_list_todos')
      .columns(['todo_id', 'list_id', 'section_id', 'assignee_id', 'was_live'])
      .expression(({ selectFrom }) =>
        selectFrom('todos')
          .select((eb) => ['id', 'list_id', 'section_id', 'assignee_id', eb('deleted_at', 'is', null).as('was_live')])
          .where('id', '=', oneOf(ids)),
      )
      .execute();
  }

  /**
   * Returns the todos of a deleted list, oldest first. It checks that each is still in the inbox's trash, because a server
   * of an older release, during an upgrade, restores a todo without deleting its row here.
   */
  findAll(tx: Transaction, listId: string): Promise<KeptTodo[]> {
    return this.#db(tx)
      .selectFrom('deleted_list_todos as kept')
      .innerJoin('todos', 'todos.id', 'kept.todo_id')
      .select([
        'todos.id',
        'todos.parent_id as parentId',
        'kept.section_id as sectionId',
        'kept.assignee_id as assigneeId',
        'was_live as wasLive',
      ])
      .where('kept.list_id', '=', listId)
      .where('todos.list_id', 'is', null)
      .where('todos.deleted_at', 'is not', null)
      .orderBy('todos.created_seq')
      .execute();
  }

  async forget(tx: Transaction, ids: readonly string[]): Promise<void> {
    await this.#db(tx).deleteFrom('deleted_list_todos').where('todo_id', '=', oneOf(ids)).execute();
  }
}
