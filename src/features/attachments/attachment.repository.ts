import { sql } from 'kysely';
import type { Database, Queries } from '../../platform/database/database.ts';
import { mergeQuery } from '../../platform/database/merge-calls.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { UserEntity } from '../accounts/user.entity.ts';
import type { TodoEntity } from '../todos/todo.entity.ts';
import { AttachmentEntity } from './attachment.entity.ts';
import type { Attachment } from './attachment.ts';

const CHUNK_BYTES = 256 * 1024;

/** On Kysely, because the EntityManager would write a file's bytes into the text of its statement. */
export class AttachmentRepository {
  readonly #database: Database;
  readonly #db: Queries<typeof AttachmentEntity | typeof TodoEntity | typeof UserEntity>;
  /** Oldest first. The todos of a page ask together, and so share one statement. */
  readonly ofTodo: (todo: { ownerId: string; id: string }) => Promise<Attachment[]>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
    this.ofTodo = mergeQuery(database, { ownerId: 'uuid', id: 'uuid' }, (wanted) =>
      this.#db()
        .selectFrom(wanted)
        .innerJoin('attachments', 'todo_id', 'wanted.id')
        .whereRef('owner_id', '=', 'wanted.ownerId')
        .select(['wanted.call', ...database.recordOf(AttachmentEntity, 'content')])
        .orderBy('created_at')
        .orderBy('attachments.id'),
    );
  }

  /** Bound to no owner, since a signed link stands in for one. A disabled user's files are not found. */
  findForDownload(id: string): Promise<Attachment | undefined> {
    return this.#db()
      .selectFrom('attachments')
      .innerJoin('users', 'users.id', 'owner_id')
      .select(this.#database.recordOf(AttachmentEntity, 'content'))
      .where('attachments.id', '=', id)
      .where('disabled', '=', false)
      .executeTakeFirst();
  }

  /** In pieces, so that a slow reader holds neither the whole file nor a connection. */
  async *content({ id, size }: Attachment): AsyncGenerator<Buffer> {
    for (let offset = 0; offset < size; offset += CHUNK_BYTES) {
      const row = await this.#db()
        .selectFrom('attachments')
        .select(({ fn, val }) => fn<Buffer>('substr', ['content', val(offset + 1), val(CHUNK_BYTES)]).as('chunk'))
        .where('id', '=', id)
        .executeTakeFirst();
      if (!row) return;
      yield row.chunk;
    }
  }

  /** The bytes of all the owner's files, and the number of files on one todo. */
  usage(ownerId: string, todoId: string, tx?: Transaction): Promise<{ bytes: number; files: number }> {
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

  /** Deletes an attachment of a live todo. */
  delete(tx: Transaction, ownerId: string, id: string): Promise<Attachment | undefined> {
    return this.#db(tx)
      .deleteFrom('attachments')
      .using('todos')
      .whereRef('todos.id', '=', 'todo_id')
      .where('todos.deleted_at', 'is', null)
      .where('attachments.id', '=', id)
      .where('attachments.owner_id', '=', ownerId)
      .returning(this.#database.recordOf(AttachmentEntity, 'content'))
      .executeTakeFirst();
  }
}
