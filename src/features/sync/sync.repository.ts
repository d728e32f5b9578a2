import { type Nullable, type SelectQueryBuilder, type SqlBool, sql } from 'kysely';
import type { Database, Queries } from '../../platform/database/database.ts';
import { allOf } from '../../platform/database/expressions.ts';
import type { Arguments, Slots } from '../../platform/database/prepared-query.ts';
import { preparedQuery } from '../../platform/database/prepared-query.ts';
import type { UserEntity } from '../accounts/users/user.entity.ts';
import type { FeedPosition } from '../feed/model/cursor.ts';
import type { ItemKind } from '../feed/model/item-kinds.ts';
import { HEAD } from '../feed/storage/feed.repository.ts';
import type { ItemSource } from '../feed/storage/item-source.sql.ts';
import type { PastEpochEntity } from '../feed/storage/past-epoch.entity.ts';
import type { SharedChangeEntity } from '../feed/storage/shared-change.entity.ts';
import type { TombstoneEntity } from '../feed/storage/tombstone.entity.ts';
import type { TodoEntity } from '../todos/storage/todo.entity.ts';
import type { TodoRecord } from '../todos/storage/todo.record.ts';
import { selectTodo, toTodo } from '../todos/storage/todo.record.ts';
import type { FeedState } from './changes.ts';

type Entities =
  typeof UserEntity | typeof TodoEntity | typeof TombstoneEntity | typeof PastEpochEntity | typeof SharedChangeEntity;

const SIGNATURE = { userId: 'uuid', epoch: 'uuid', seq: 'bigint', floor: 'bigint', limit: 'int' } as const;

interface FeedRow extends Omit<FeedState, 'changes'>, Nullable<TodoRecord> {
  readonly seq: number | null;
  readonly changedId: string | null;
  readonly live: SqlBool | null;
  readonly kind: ItemKind | null;
  /** The item, unless it is a todo. Todos are nearly all of a feed, and are faster to read as columns. */
  readonly json: unknown;
}

type Read = (wanted: Partial<Arguments<typeof SIGNATURE>>) => Promise<FeedRow[]>;

export class SyncRepository {
  readonly #database: Database;
  readonly #sources: readonly ItemSource[];
  #read: Read | undefined;

  constructor(database: Database, sources: readonly ItemSource[]) {
    this.#database = database;
    this.#sources = sources;
  }

  /**
   * Reads the changes after `since`, oldest first. Without `since`, reads every list and every todo not in the trash.
   */
  async read(userId: string, since: FeedPosition | null, limit: number): Promise<FeedState | undefined> {
    // The statement is built at the first read, when every feature has added its source.
    const read = this.#read ?? readOf(this.#database, this.#sources);
    this.#read = read;
    const rows = await this.#database.fairUse.inTurn(userId, () => read({ seq: 0, ...since, userId, limit }));
    const changes = rows.flatMap(
      ({ epoch, counter, horizon, epochEnd, onStandby, seq, changedId, live, kind, json, ...record }) => {
        if (seq === null || changedId === null || kind === null) return [];
        if (!live) return { seq, kind, id: changedId };
        const source = this.#sources.find((each) => each.kind === kind);
        return { seq, kind, id: changedId, item: source ? source.fromJson(json) : toTodo(record as TodoRecord) };
      },
    );
    return rows[0] && { ...rows[0], changes };
  }
}

// This is one statement, so that the feed's head and all its changes come from one snapshot. It is prepared, because
// planning it costs more than running it.
function readOf(database: Database, sources: readonly ItemSource[]): Read {
  const db: Queries<Entities> = database.queries();
  return preparedQuery(database, SIGNATURE, (wanted) => {
    const items = sources.map(
      ({ kind, select }) => sql`when ${sql.lit(kind)} then ${select(sql.ref('change.changedId'), wanted.userId)}`,
    );
    return db()
      .selectFrom('users')
      .leftJoinLateral(changesOf(db(), wanted, sources).as('change'), (join) => join.onTrue())
      .leftJoinLateral(
        ({ selectFrom }) =>
          selectFrom('todos')
            .select(selectTodo(database))
            .whereRef('todos.id', '=', 'change.changedId')
            .where('change.live', '=', sql.lit(true))
            // The limit keeps the planner, which cannot know how few changes there are, from joining the whole table.
            .limit(sql.lit(1))
            .as('todo'),
        (join) => join.onTrue(),
      )
      .select([...HEAD, 'change.seq', 'change.changedId', 'change.live', 'change.kind'])
      .selectAll('todo')
      .select(({ fn, selectFrom }) => [
        sql`case change.kind ${sql.join(items, sql` `)} end`.as('json'),
        fn<boolean>('pg_is_in_recovery').as('onStandby'),
        selectFrom('past_epochs')
          .select('last_counter')
          .where('past_epochs.owner_id', '=', wanted.userId)
          .where('epoch', '=', wanted.epoch)
          .as('epochEnd'),
      ])
      .where('users.id', '=', wanted.userId)
      .orderBy('change.seq');
  });
}

/**
 * Selects the earliest `limit` changes from each table, then the earliest `limit` of all those. Use it as a
 * lateral subquery on `users`.
 */
function changesOf(
  db: ReturnType<Queries<Entities>>,
  { userId, seq, floor: given, limit }: Slots<typeof SIGNATURE>,
  sources: readonly ItemSource[],
): SelectQueryBuilder<object, never, { seq: number; changedId: string; live: SqlBool; kind: ItemKind }> {
  const floor = sql<number>`coalesce(${given}, users.change_counter)`;
  const written = db
    .selectFrom('todos')
    .select((eb) => [
      'change_seq as seq',
      'id as changedId',
      eb('deleted_at', 'is', null).as('live'),
      sql.lit<ItemKind>('todo').as('kind'),
    ])
    .where('owner_id', '=', userId)
    .where('change_seq', '>', seq)
    .where((eb) => eb('deleted_at', 'is', null).or('change_seq', '>', floor));
  const erased = db
    .selectFrom('tombstones')
    .select(({ lit }) => ['change_seq as seq', 'todo_id as changedId', lit(false).as('live'), 'kind'])
    .where('owner_id', '=', userId)
    .where('change_seq', '>', floor);
  const owned = sources.map(({ kind, table }) =>
    db
      .selectFrom(table as 'todos')
      .select(({ lit }) => ['change_seq as seq', 'id as changedId', lit(true).as('live'), sql.lit(kind).as('kind')])
      .where('owner_id', '=', userId)
      .where('change_seq', '>', seq),
  );
  const shared = db
    .selectFrom('shared_changes')
    .select(({ lit }) => ['change_seq as seq', 'item_id as changedId', lit(true).as('live'), 'kind'])
    .where('user_id', '=', userId)
    .where('change_seq', '>', seq);

  const firsts = [written, erased, ...owned, shared].map((part) =>
    (part as typeof written).orderBy('seq').limit(limit),
  );
  return db.selectFrom(allOf(firsts).as('changes')).selectAll().orderBy('seq').limit(limit) as never;
}
