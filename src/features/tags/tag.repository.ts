import { sql } from 'kysely';
import { BATCH_SIZE } from '../../core/pacing/batches.ts';
import { foldTag } from '../../core/text/folding.ts';
import type { Instant } from '../../core/values.ts';
import type { Database, Queries } from '../../platform/database/database.ts';
import { allOf } from '../../platform/database/expressions.ts';
import { gatheredRead } from '../../platform/database/gathered-read.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { FilterEntities, Todos } from '../todos/listing/todo-filter.sql.ts';
import { ownedBy } from '../todos/listing/todo-filter.sql.ts';
import type { Todo } from '../todos/model/todo.ts';
import { CHANGE_TAG, MOST_USED } from './tag.sql.ts';
import type { Tag, TagChange } from './tag.ts';
import { isRespelling, MAX_LISTED_TAGS } from './tag.ts';

type Tagged = Pick<Todo, 'id' | 'listId'>;

export class TagRepository {
  /** Returns the most used tags of the live todos that the user can see. */
  readonly mostUsed: (userId: string) => Promise<readonly Tag[]>;
  readonly #database: Database;
  readonly #db: Queries<FilterEntities>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
    this.mostUsed = gatheredRead(database, (userId) => database.query<Tag>(MOST_USED, [userId, MAX_LISTED_TAGS]));
  }

  /** Returns how many todos the change affects in each of the owner's lists, and in the inbox. */
  countAffected(
    tx: Transaction,
    ownerId: string,
    change: TagChange,
  ): Promise<{ listId: string | null; count: number }[]> {
    return this.#db(tx)
      .selectFrom(allOf(this.#affected(tx, ownerId, change)).as('affected'))
      .select(({ fn }) => ['listId', fn.countAll<number>().as('count')])
      .groupBy('listId')
      .execute();
  }

  /** Yields the affected todos in batches, list by list. A cursor in PostgreSQL holds the rest meanwhile. */
  async *affected(tx: Transaction, ownerId: string, change: TagChange): AsyncGenerator<Tagged[]> {
    const db = this.#db(tx);
    const affected = allOf(this.#affected(tx, ownerId, change));
    await sql`declare affected no scroll cursor for ${affected} order by "listId"`.execute(db);
    for (;;) {
      const { rows } = await sql<Tagged>`fetch ${sql.lit(BATCH_SIZE)} from affected`.execute(db);
      if (rows.length === 0) break;
      yield rows;
    }
    await sql`close affected`.execute(db);
  }

  /** Needs the owner's feed locked. Gives each todo its own value of the change counter, ending at `lastSeq`. */
  async change(
    tx: Transaction,
    ids: readonly string[],
    { from, to }: TagChange,
    lastSeq: number,
    at: Instant,
  ): Promise<void> {
    const replaced = (to === null ? [from] : [from, to]).map(foldTag);
    await this.#database.query(CHANGE_TAG, [ids, lastSeq - ids.length, at, replaced, to, replaced[1] ?? null], tx);
  }

  #affected(tx: Transaction, ownerId: string, change: TagChange): Todos<Tagged>[] {
    const hasOtherSpelling = sql<boolean>`exists (
      select from unnest(tags, coalesce(folded_tags, tags)) as stored (name, key)
      where key = ${foldTag(change.from)} and name <> ${change.to})`;
    return ownedBy(this.#db(tx), ownerId, { tags: [change.from], patterns: [] }).map((todos) =>
      (isRespelling(change) ? todos.where(hasOtherSpelling) : todos).select(['id', 'list_id as listId']),
    );
  }
}
