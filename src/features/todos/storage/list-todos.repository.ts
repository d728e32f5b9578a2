import type { InferKyselyDB } from '@mikro-orm/postgresql';
import { sql, type UpdateQueryBuilder, type UpdateResult } from 'kysely';
import type { Instant } from '../../../core/values.ts';
import type { Database, Queries } from '../../../platform/database/database.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { Todo } from '../model/todo.ts';
import type { TodoEntity } from './todo.entity.ts';
import { selectTodo, toTodo } from './todo.record.ts';

type Batch = { todo: string; nth: number };

/** Queries over all the todos of a list, live or trashed. The feeds of the list's members must be locked. */
export class ListTodosRepository {
  readonly #db: Queries<typeof TodoEntity>;
  readonly #todo: ReturnType<typeof selectTodo>;

  constructor(database: Database) {
    this.#db = database.queries();
    this.#todo = selectTodo(database);
  }

  outline(tx: Transaction, listId: string): Promise<Pick<Todo, 'id' | 'parentId' | 'deletedAt'>[]> {
    const listed = this.#db(tx).selectFrom('todos').where('list_id', '=', listId);
    return listed.select(['id', 'parent_id as parentId', 'deleted_at as deletedAt']).execute();
  }

  /** Returns the ids of the list's live todos, oldest first. */
  async liveIds(tx: Transaction, listId: string): Promise<string[]> {
    const live = this.#db(tx)
      .selectFrom('todos')
      .select('id')
      .where('list_id', '=', listId)
      .where('deleted_at', 'is', null);
    return (await live.orderBy('created_at').orderBy('created_seq').execute()).map(({ id }) => id);
  }

  /** Returns the ids of todos that have a next occurrence, where exactly one of the two is in this list. */
  async linkedAcross(tx: Transaction, listId: string): Promise<string[]> {
    const links = this.#db(tx)
      .selectFrom('todos')
      .innerJoin('todos as next', 'next.id', 'todos.next_occurrence_id')
      .select('todos.id');
    const across = links.whereRef('todos.list_id', 'is distinct from', 'next.list_id');
    const found = await across
      .where('todos.list_id', '=', listId)
      .unionAll(across.where('next.list_id', '=', listId))
      .execute();
    return found.map(({ id }) => id);
  }

  async assignedTo(tx: Transaction, listId: string, userId: string): Promise<string[]> {
    const listed = this.#db(tx).selectFrom('todos').select('id').where('list_id', '=', listId);
    return (await listed.where('assignee_id', '=', userId).execute()).map(({ id }) => id);
  }

  async liveIdsIn(tx: Transaction, sectionId: string): Promise<string[]> {
    const inSection = this.#db(tx).selectFrom('todos').select('id').where('section_id', '=', sectionId);
    return (await inSection.where('deleted_at', 'is', null).execute()).map(({ id }) => id);
  }

  async clearSection(tx: Transaction, ids: readonly string[], lastSeq: number, at: Instant): Promise<void> {
    await this.#numbered(tx, ids, lastSeq)
      .set((eb) => ({
        section_id: null,
        version: eb('version', '+', 1),
        updated_at: eb.fn<Instant>('greatest', ['updated_at', eb.val(at)]),
      }))
      .execute();
  }

  async giveTo(tx: Transaction, ids: readonly string[], ownerId: string, lastSeq: number): Promise<Todo[]> {
    const given = this.#numbered(tx, ids, lastSeq).set({ owner_id: ownerId });
    return (await given.returning(this.#todo).execute()).map(toTodo);
  }

  /** Takes todos out of their list and trashes them. Todos that are already trashed keep their `deletedAt`. */
  async trashOutOfList(tx: Transaction, ids: readonly string[], lastSeq: number, at: Instant): Promise<Todo[]> {
    const records = await this.#numbered(tx, ids, lastSeq)
      .set((eb) => ({
        list_id: null,
        section_id: null,
        assignee_id: eb.case().when('assignee_id', '=', eb.ref('owner_id')).thenRef('assignee_id').end(),
        deleted_at: eb.fn.coalesce('deleted_at', eb.val(at)),
        trashed_with_parent: eb
          .case()
          .when('deleted_at', 'is', null)
          .then(eb('parent_id', 'is not', null).$castTo<boolean>())
          .elseRef('trashed_with_parent')
          .end(),
        untouched: false,
        version: eb('version', '+', 1),
        updated_at: eb.fn<Instant>('greatest', ['updated_at', eb.val(at)]),
      }))
      .returning(this.#todo)
      .execute();
    return records.map(toTodo);
  }

  /** Begins an update that gives each todo its own value of the change counter, ending at `lastSeq`. */
  #numbered(
    tx: Transaction,
    ids: readonly string[],
    lastSeq: number,
  ): UpdateQueryBuilder<InferKyselyDB<typeof TodoEntity> & { batch: Batch }, 'todos', 'todos' | 'batch', UpdateResult> {
    return this.#db(tx)
      .updateTable('todos')
      .from(sql<Batch>`unnest(${ids}::uuid[]) with ordinality`.as<'batch'>(sql`batch (todo, nth)`))
      .whereRef('todos.id', '=', 'batch.todo')
      .set((eb) => ({ change_seq: eb('batch.nth', '+', lastSeq - ids.length) }));
  }
}
