import { type Database, prepared } from '../../platform/database/database.ts';
import { byCall, eachCall, mergeCalls } from '../../platform/database/merge-calls.ts';
import { asInstant } from '../../platform/database/sql.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { Attachment } from './attachment.ts';

const CHUNK_BYTES = 256 * 1024;

const FIELDS = `id, owner_id as "ownerId", todo_id as "todoId", filename, content_type as "contentType", size,
  ${asInstant('created_at')} as "createdAt"`;

const OF_TODOS = prepared(`
  select call::int, ${FIELDS}
  from ${eachCall({ owner: 'uuid', todo: 'uuid' })}
  join attachments on todo_id = todo and owner_id = owner
  order by created_at, id`);

/** In SQL, because MikroORM would write a file's bytes into the text of its statement. */
export class AttachmentRepository {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Oldest first. The todos of a page ask together, and so share one statement. */
  readonly ofTodo = mergeCalls(async (todos: { ownerId: string; id: string }[]): Promise<Attachment[][]> => {
    const values = [todos.map((todo) => todo.ownerId), todos.map((todo) => todo.id)];
    return byCall(todos, await this.#database.query<Attachment & { call: number }>(OF_TODOS, values));
  });

  /** Bound to no owner, since a signed link stands in for one. A disabled user's files are not found. */
  async findForDownload(id: string): Promise<Attachment | undefined> {
    const sql = `select ${FIELDS} from attachments
      where id = $1 and exists (select from users where users.id = owner_id and not disabled)`;
    return (await this.#database.query<Attachment>(sql, [id]))[0];
  }

  /** In pieces, so that a slow reader holds neither the whole file nor a connection. */
  async *content({ id, size }: Attachment): AsyncGenerator<Buffer> {
    const sql = 'select substring(content from $2 for $3) as chunk from attachments where id = $1';
    for (let offset = 0; offset < size; offset += CHUNK_BYTES) {
      const [row] = await this.#database.query<{ chunk: Buffer }>(sql, [id, offset + 1, CHUNK_BYTES]);
      if (!row) return;
      yield row.chunk;
    }
  }

  /** The bytes of all the owner's files, and the number of files on one todo. */
  async usage(ownerId: string, todoId: string, tx?: Transaction): Promise<{ bytes: number; files: number }> {
    const sql = `select coalesce(sum(size), 0)::float8 as bytes, count(*) filter (where todo_id = $2)::int as files
      from attachments where owner_id = $1`;
    const [usage] = await this.#database.query<{ bytes: number; files: number }>(sql, [ownerId, todoId], tx);
    return usage ?? { bytes: 0, files: 0 };
  }

  async insert(tx: Transaction, attachment: Attachment, content: Buffer): Promise<void> {
    const { id, ownerId, todoId, filename, contentType, size, createdAt } = attachment;
    const sql = `insert into attachments (id, owner_id, todo_id, filename, content_type, size, created_at, content)
      values ($1, $2, $3, $4, $5, $6, $7, $8)`;
    await this.#database.query(sql, [id, ownerId, todoId, filename, contentType, size, createdAt, content], tx);
  }

  /** Deletes an attachment of a live todo. */
  async delete(tx: Transaction, ownerId: string, id: string): Promise<Attachment | undefined> {
    const sql = `delete from attachments
      where id = $2 and owner_id = $1 and exists (select from todos where todos.id = todo_id and deleted_at is null)
      returning ${FIELDS}`;
    return (await this.#database.query<Attachment>(sql, [ownerId, id], tx))[0];
  }
}
