import { sql } from 'kysely';
import type { Database, Queries } from '../../platform/database/database.ts';
import { oneOf } from '../../platform/database/expressions.ts';
import { mergeQuery } from '../../platform/database/merge-query.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { UserEntity } from '../accounts/users/user.entity.ts';
import { seesTodo, WANTED_USER } from '../lists/storage/access.sql.ts';
import type { MemberEntity } from '../lists/storage/member.entity.ts';
import type { TodoEntity } from '../todos/storage/todo.entity.ts';
import { AttachmentEntity } from './attachment.entity.ts';
import type { Attachment } from './attachment.ts';

const CHUNK_BYTES = 256 * 1024;

/** Uses Kysely, because the EntityManager would put a file's bytes into the SQL text instead of a parameter. */
export class AttachmentRepository {
  readonly #database: Database;
  readonly #db: Queries<typeof AttachmentEntity | typeof TodoEntity | typeof UserEntity | typeof MemberEntity>;
  /** Returns a todo's attachments, oldest first. The calls for all todos of a page are merged into one statement. */
  readonly ofTodo: (wanted: { userId: string; id: string }) => Promise<Attachment[]>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
    this.ofTodo = mergeQuery(database, { userId: 'uuid', id: 'uuid' }, (wanted) =>
      this.#db()
        .selectFrom(wanted)
        .innerJoin('attachments', 'todo_id', 'wanted.id')
        .innerJoin('todos', 'todos.id', 'wanted.id')
        .where(seesTodo(WANTED_USER))
        .select(['wanted.call', ...database.recordOf(AttachmentEntity, 'content')])
        .orderBy('attachments.created_at')
        .orderBy('attachments.id'),
    );
  }

  /**
   * Checks no permission, since the signed link grants access. If the file's owner is disabled, the file is found only
   * if its todo is in a shared list.
   */
  findForDownload(id: string): Promise<Attachment | undefined> {
    return this.#db()
      .selectFrom('attachments')
      .innerJoin('users', 'users.id', 'attachments.owner_id')
      .innerJoin('todos', 'todos.id', 'todo_id')
      .select(this.#database.recordOf(AttachmentEntity, 'content'))
      .where('attachments.id', '=', id)
      .where(({ eb, exists, selectFrom }) =>
        eb('disabled', '=', false).or(
          exists(selectFrom('members').select('user_id').whereRef('members.list_id', '=', 'todos.list_id')),
        ),
      )
      .executeTakeFirst();
  }

  /** Reads a file in chunks, so that a slow client holds neither the whole file in memory nor a database connection. */
  async *content({ id, ownerId, size }: Attachment): AsyncGenerator<Buffer> {
    for (let offset = 0; offset < size; offset += CHUNK_BYTES) {
      const piece = this.#db()
        .selectFrom('attachments')
        .select(({ fn, val }) => fn<Buffer>('substr', ['content', val(offset + 1), val(CHUNK_BYTES)]).as('chunk'))
        .where('id', '=', id);
      const row = await this.#database.fairUse.inTurn(`files of ${ownerId}`, () => piece.executeTakeFirst());
      if (!row) return;
      yield row.chunk;
    }
  }

  /** The bytes of all the owner's files, and the number of files on one todo. */
  usage(ownerId: string, todoId: string | null, tx?: Transaction): Promise<{ bytes: number; files: number }> {
    return this.#db(tx)
      .selectFrom('attachments')
      .select(({ fn }) => [
        fn.coalesce(fn.sum<number | null>('size'), sql.lit(0)).as('bytes'),
        fn.countAll<number>().filterWhere('todo_id', '=', todoId).as('files'),
      ])
      .where('owner_id', '=', ownerId)
      .executeTakeFirstOrThrow();
  }

  async insert(tx: Transaction, attachment: Attachment, content: Buffer): Promise<void> {
    const { id, ownerId, todoId, filename, contentType, size, createdAt } = attachment;
    const row = { id, owner_id: ownerId, todo_id: todoId, filename, content_type: contentType, size, content };
    await this.#db(tx)
      .insertInto('attachments')
      .values({ ...row, created_at: createdAt })
      .execute();
  }

  /** Gives the files of these todos to their new owner, and returns how many there were. */
  async giveTo(tx: Transaction, ownerId: string, todoIds: readonly string[]): Promise<number> {
    const given = this.#db(tx)
      .updateTable('attachments')
      .set({ owner_id: ownerId })
      .where('todo_id', '=', oneOf(todoIds));
    return Number((await given.executeTakeFirstOrThrow()).numUpdatedRows);
  }

  /** Finds an attachment of a live todo that the user can see. */
  find(tx: Transaction, userId: string, id: string): Promise<Attachment | undefined> {
    return this.#db(tx)
      .selectFrom('attachments')
      .innerJoin('todos', 'todos.id', 'todo_id')
      .select(this.#database.recordOf(AttachmentEntity, 'content'))
      .where('attachments.id', '=', id)
      .where('todos.deleted_at', 'is', null)
      .where(seesTodo(userId))
      .executeTakeFirst();
  }

  async delete(tx: Transaction, id: string): Promise<void> {
    await this.#db(tx).deleteFrom('attachments').where('id', '=', id).execute();
  }
}
