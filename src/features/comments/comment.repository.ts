import { UniqueConstraintViolationException } from '@mikro-orm/core';
import { sql } from 'kysely';
import { idTaken } from '../../core/errors.ts';
import { BATCH_SIZE, inBatches } from '../../core/pacing/batches.ts';
import type { Slice } from '../../core/paging.ts';
import type { Database, Queries } from '../../platform/database/database.ts';
import { mergeQuery } from '../../platform/database/merge-query.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import { seesTodo, WANTED_USER } from '../lists/storage/access.sql.ts';
import type { Todo } from '../todos/model/todo.ts';
import type { TodoEntity } from '../todos/storage/todo.entity.ts';
import { CommentEntity } from './comment.entity.ts';
import type { Comment, ListedComment } from './comment.ts';

interface OfTodo {
  readonly userId: string;
  readonly todoId: string;
}

type ReadPage = (wanted: OfTodo & { after: number; before: number; limit: number }) => Promise<ListedComment[]>;

/** A comment counts as six rows in a batch, since its text can be six times as long as a todo's texts together. */
const TEXT_WEIGHT = 6;

/** `list` and `count` merge the calls for all todos of a page into one statement. */
export class CommentRepository {
  readonly #database: Database;
  readonly #db: Queries<typeof CommentEntity | typeof TodoEntity>;
  readonly #read: Record<'asc' | 'desc', Record<'withText' | 'withoutText', ReadPage>>;
  readonly #count: (wanted: OfTodo) => Promise<{ count: number | null }[]>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
    const todoId = sql.ref<string>('wanted.todoId');
    const todo = this.#db().selectFrom('todos').select('id').where('id', '=', todoId).where(seesTodo(WANTED_USER));
    const comments = this.#db().selectFrom('comments').where('todo_id', '=', todo);
    const between = (direction: 'asc' | 'desc', withText: boolean): ReadPage =>
      mergeQuery(
        database,
        { userId: 'uuid', todoId: 'uuid', after: 'bigint', before: 'bigint', limit: 'int' },
        (wanted) => {
          const page = comments
            .select(database.recordOf(CommentEntity, 'text'))
            .$if(withText, (query) => query.select('text'))
            .where('rank', '>', sql.ref<number>('wanted.after'))
            .where('rank', '<', sql.ref<number>('wanted.before'))
            .orderBy('rank', direction)
            .limit(sql.ref<number>('wanted.limit'));
          return this.#db()
            .selectFrom(wanted)
            .crossJoinLateral(page.as('page'))
            .select('wanted.call')
            .selectAll('page');
        },
        { rowWeight: withText ? TEXT_WEIGHT : 1 },
      );
    this.#read = {
      asc: { withText: between('asc', true), withoutText: between('asc', false) },
      desc: { withText: between('desc', true), withoutText: between('desc', false) },
    };
    this.#count = mergeQuery(database, { userId: 'uuid', todoId: 'uuid' }, (wanted) =>
      this.#db()
        .selectFrom(wanted)
        .select(['wanted.call', comments.select(({ fn }) => fn.countAll<number>().as('count')).as('count')]),
    );
  }

  /** Reads the comments whose ranks lie in the slice. */
  list(of: OfTodo, slice: Slice<number>, withText: boolean): Promise<ListedComment[]> {
    const { after = Number.MIN_SAFE_INTEGER, before = Number.MAX_SAFE_INTEGER, backward, limit } = slice;
    const margin = slice.inclusive ? 1 : 0;
    const read = this.#read[backward ? 'desc' : 'asc'][withText ? 'withText' : 'withoutText'];
    return read({ ...of, after: after - margin, before: before + margin, limit });
  }

  async count(of: OfTodo): Promise<number> {
    return (await this.#count(of))[0]?.count ?? 0;
  }

  countOn(tx: Transaction, todoId: string): Promise<number> {
    return this.#database.em(tx).count(CommentEntity, { todoId });
  }

  /** Returns 0 if the todo has no comments. */
  async lowestRank(tx: Transaction, todoId: string): Promise<number> {
    const ranks = this.#db(tx).selectFrom('comments').select('rank').where('todo_id', '=', todoId);
    return (await ranks.orderBy('rank').limit(1).executeTakeFirst())?.rank ?? 0;
  }

  /** Finds a comment on a todo, live or trashed, that the user can see. */
  find(tx: Transaction, userId: string, id: string): Promise<Comment | undefined> {
    return this.#db(tx)
      .selectFrom('comments')
      .innerJoin('todos', 'todos.id', 'todo_id')
      .select(this.#database.recordOf(CommentEntity))
      .where('comments.id', '=', id)
      .where(seesTodo(userId))
      .executeTakeFirst();
  }

  async insert(tx: Transaction, comment: Comment): Promise<void> {
    await this.#database
      .em(tx)
      .insert(CommentEntity, comment)
      .catch((error: unknown) => {
        throw error instanceof UniqueConstraintViolationException ? idTaken(comment.id) : error;
      });
  }

  /** Uses Kysely, because the EntityManager would put the comments' texts into the SQL text instead of parameters. */
  async insertMany(tx: Transaction, comments: readonly Comment[]): Promise<void> {
    for (const batch of inBatches(comments, 100)) {
      const rows = batch.map(({ todoId, authorId, createdAt, updatedAt, ...same }) => ({
        ...same,
        todo_id: todoId,
        author_id: authorId,
        created_at: createdAt,
        updated_at: updatedAt,
      }));
      await this.#db(tx).insertInto('comments').values(rows).execute();
    }
  }

  async update(tx: Transaction, { id, text, updatedAt }: Comment): Promise<void> {
    await this.#database.em(tx).nativeUpdate(CommentEntity, { id }, { text, updatedAt });
  }

  async delete(tx: Transaction, id: string): Promise<void> {
    await this.#database.em(tx).nativeDelete(CommentEntity, { id });
  }

  /** One batch of other people's todos on which the user has commented. */
  commentedBy(tx: Transaction, userId: string): Promise<Pick<Todo, 'id' | 'ownerId'>[]> {
    return this.#db(tx)
      .selectFrom('comments')
      .innerJoin('todos', 'todos.id', 'todo_id')
      .select(['todos.id', 'owner_id as ownerId'])
      .distinct()
      .where('author_id', '=', userId)
      .where('owner_id', '<>', userId)
      .limit(BATCH_SIZE)
      .execute();
  }

  async forgetAuthor(tx: Transaction, authorId: string, todoIds: readonly string[]): Promise<void> {
    await this.#database.em(tx).nativeUpdate(CommentEntity, { authorId, todoId: { $in: todoIds } }, { authorId: null });
  }
}
