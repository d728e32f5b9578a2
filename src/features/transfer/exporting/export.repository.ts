import { type Compilable, sql } from 'kysely';
import { groupBy } from '../../../core/pacing/batches.ts';
import type { Database, Queries } from '../../../platform/database/database.ts';
import { anyOf, oneOf } from '../../../platform/database/expressions.ts';
import type { LongTransactions } from '../../../platform/database/long-transactions.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { AttachmentEntity } from '../../attachments/attachment.entity.ts';
import { CommentEntity } from '../../comments/comment.entity.ts';
import type { Comment } from '../../comments/comment.ts';
import { MAX_COMMENTS_PER_TODO } from '../../comments/comment.ts';
import type { AppTexts } from '../../items/app-texts.ts';
import type { AppText, ItemFile } from '../../items/item.ts';
import { seesTodo } from '../../lists/storage/access.sql.ts';
import type { MemberEntity } from '../../lists/storage/member.entity.ts';
import type { Todo } from '../../todos/model/todo.ts';
import type { TodoEntity } from '../../todos/storage/todo.entity.ts';
import type { TodoRecord } from '../../todos/storage/todo.record.ts';
import { selectTodo, toTodo } from '../../todos/storage/todo.record.ts';

const TODOS_AT_ONCE = 200;
const APP_TEXT_BYTES_AT_ONCE = 2_000_000;

export interface ExportedTodo {
  readonly todo: Todo;
  /** The todo's position in creation order among the exported todos, starting at 1. */
  readonly serial: number;
  readonly comments: readonly Comment[];
  readonly files: readonly ItemFile[];
  readonly appText: AppText | undefined;
}

export interface ExportScope {
  readonly userId: string;
  /** Null for all the lists that the user can see. */
  readonly listId: string | null;
  /** True to include the trash and the attachments. */
  readonly whole: boolean;
  readonly withAppTexts: boolean;
}

/** Reads the todos of an export in batches. `tx` must come from `LongTransactions.snapshot`. */
export class ExportRepository {
  readonly #database: Database;
  readonly #long: LongTransactions;
  readonly #appTexts: AppTexts;
  readonly #db: Queries<typeof TodoEntity | typeof MemberEntity | typeof CommentEntity | typeof AttachmentEntity>;

  constructor(database: Database, long: LongTransactions, appTexts: AppTexts) {
    this.#appTexts = appTexts;
    this.#database = database;
    this.#long = long;
    this.#db = database.queries();
  }

  /** Yields the todos list by list, depth-first: each todo is followed by all the todos under it. */
  async *todos(tx: Transaction, scope: ExportScope): AsyncGenerator<ExportedTodo> {
    for await (const rows of this.#long.batches(tx, this.#outline(tx, scope), TODOS_AT_ONCE)) {
      const files = scope.whole
        ? await this.#filesOf(
            tx,
            rows.map(({ id }) => id),
          )
        : undefined;
      const store = scope.withAppTexts ? this.#appTexts.store : undefined;
      const sizes = await store?.sizesOf(
        tx,
        rows.map(({ id }) => id),
      );
      while (rows.length > 0) {
        // Ends a batch before it has more comments than one todo may have, or too many bytes of CalDAV text. A batch
        // always has at least one todo.
        let [room, bytes] = [MAX_COMMENTS_PER_TODO, APP_TEXT_BYTES_AT_ONCE];
        const over = rows.findIndex(({ id, commentCount }) => {
          room -= commentCount ?? 0;
          bytes -= sizes?.get(id) ?? 0;
          return room < 0 || bytes < 0;
        });
        const some = rows.splice(0, over < 0 ? rows.length : Math.max(over, 1));
        const comments = await this.#commentsOf(
          tx,
          some.flatMap(({ id, commentCount }) => (commentCount ? id : [])),
        );
        const withText = some.filter(({ id }) => sizes?.has(id)).map(toTodo);
        const texts = withText.length > 0 ? await store?.read(tx, withText) : undefined;
        for (const { serial, commentCount, ...record } of some)
          yield {
            todo: toTodo(record),
            serial,
            appText: texts?.get(record.id),
            comments: comments.get(record.id) ?? [],
            files: files?.get(record.id) ?? [],
          };
      }
    }
  }

  #outline(
    tx: Transaction,
    { userId, listId, whole }: ExportScope,
  ): Compilable<TodoRecord & { serial: number; commentCount: number | null }> {
    const db = this.#db(tx);
    const step = sql<string>`(todos.position || ' ' || todos.id) collate "C"`;
    const todos = db.selectFrom('todos').$if(!whole, (all) => all.where('todos.deleted_at', 'is', null));
    const joined = db.selectFrom('members').select('list_id').where('user_id', '=', userId);
    const tops = todos
      .select(['id', sql<string[]>`array[${step}]`.as('path')])
      .where('parent_id', 'is', null)
      .where((eb) =>
        listId ? eb('list_id', '=', listId) : eb('owner_id', '=', userId).or('list_id', '=', anyOf(joined)),
      )
      .where(seesTodo(userId));
    const children = todos
      .innerJoin(sql<{ id: string }>`tree`.as('above'), 'above.id', 'todos.parent_id')
      .select(['todos.id', sql<string[]>`above.path || ${step}`.as('path')]);
    return db
      .withRecursive('tree', () => tops.unionAll(children))
      .selectFrom('tree')
      .innerJoin('todos', 'todos.id', 'tree.id')
      .select(selectTodo(this.#database))
      .select(({ selectFrom }) => [
        sql<number>`row_number() over (order by created_seq, todos.id)`.as('serial'),
        selectFrom('comments')
          .select(({ fn }) => fn.countAll<number>().as('count'))
          .whereRef('todo_id', '=', 'todos.id')
          .as('commentCount'),
      ])
      .orderBy('list_id', (order) => order.nullsFirst())
      .orderBy('path');
  }

  async #commentsOf(tx: Transaction, todoIds: readonly string[]): Promise<Map<string, Comment[]>> {
    if (todoIds.length === 0) return new Map();
    const comments = this.#db(tx).selectFrom('comments').select(this.#database.recordOf(CommentEntity));
    return groupBy(
      await comments.where('todo_id', '=', oneOf(todoIds)).orderBy('rank').execute(),
      ({ todoId }) => todoId,
    );
  }

  async #filesOf(tx: Transaction, todoIds: readonly string[]): Promise<Map<string, ItemFile[]>> {
    const attachments = this.#db(tx).selectFrom('attachments');
    const rows = await attachments
      .select(['id', 'todo_id', 'filename', 'created_at as createdAt'])
      .where('todo_id', '=', oneOf(todoIds))
      .orderBy('created_at')
      .orderBy('id')
      .execute();
    const contentOf = async (id: string): Promise<Buffer> =>
      (await attachments.select('content').where('id', '=', id).executeTakeFirstOrThrow()).content as Buffer;
    return groupBy(
      rows.map((row) => ({ ...row, read: () => contentOf(row.id) })),
      (row) => row.todo_id,
    );
  }
}
