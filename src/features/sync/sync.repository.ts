import { type Nullable, type SelectQueryBuilder, type SqlBool, sql } from 'kysely';
import { jsonObjectFrom } from 'kysely/helpers/postgres';
import type { Database, Queries } from '../../platform/database/database.ts';
import { allOf } from '../../platform/database/expressions.ts';
import type { FairUse } from '../../platform/database/fair-use.ts';
import type { Arguments, Slots } from '../../platform/database/prepared-query.ts';
import { preparedQuery } from '../../platform/database/prepared-query.ts';
import type { UserEntity } from '../accounts/users/user.entity.ts';
import type { FeedPosition } from '../feed/cursor.ts';
import { HEAD } from '../feed/feed.repository.ts';
import type { PastEpochEntity } from '../feed/past-epoch.entity.ts';
import type { SharedChangeEntity } from '../feed/shared-change.entity.ts';
import type { TombstoneEntity } from '../feed/tombstone.entity.ts';
import type { ListEntity } from '../lists/list.entity.ts';
import { selectList } from '../lists/list.record.ts';
import type { TodoList } from '../lists/list.ts';
import type { TodoEntity } from '../todos/storage/todo.entity.ts';
import type { TodoRecord } from '../todos/storage/todo.record.ts';
import { selectTodo, toTodo } from '../todos/storage/todo.record.ts';
import type { FeedState } from './changes.ts';

type Entities =
  | typeof UserEntity
  | typeof TodoEntity
  | typeof ListEntity
  | typeof TombstoneEntity
  | typeof PastEpochEntity
  | typeof SharedChangeEntity;

const SIGNATURE = { userId: 'uuid', epoch: 'uuid', seq: 'bigint', floor: 'bigint', limit: 'int' } as const;

interface FeedRow extends Omit<FeedState, 'changes'>, Nullable<TodoRecord> {
  readonly seq: number | null;
  readonly changedId: string | null;
  readonly live: SqlBool | null;
  readonly ofList: SqlBool | null;
  readonly list: TodoList | null;
}

export class SyncRepository {
  readonly #fairUse: FairUse;
  readonly #read: (wanted: Partial<Arguments<typeof SIGNATURE>>) => Promise<FeedRow[]>;

  constructor(database: Database) {
    this.#fairUse = database.fairUse;
    const db: Queries<Entities> = database.queries();
    // This is one statement, so that the feed's head and all its changes come from one snapshot. It is prepared,
    // because planning it costs more than running it.
    this.#read = preparedQuery(database, SIGNATURE, (wanted) =>
      db()
        .selectFrom('users')
        .leftJoinLateral(changesOf(db(), wanted).as('change'), (join) => join.onTrue())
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
        .select([...HEAD, 'change.seq', 'change.changedId', 'change.live', 'change.ofList'])
        .selectAll('todo')
        .select(({ fn, selectFrom }) => [
          jsonObjectFrom(
            selectFrom('lists')
              .select(selectList(database, wanted.userId))
              .whereRef('lists.id', '=', 'change.changedId')
              .where('change.ofList', '=', sql.lit(true)),
          ).as('list'),
          fn<boolean>('pg_is_in_recovery').as('onStandby'),
          selectFrom('past_epochs')
            .select('last_counter')
            .where('past_epochs.owner_id', '=', wanted.userId)
            .where('epoch', '=', wanted.epoch)
            .as('epochEnd'),
        ])
        .where('users.id', '=', wanted.userId)
        .orderBy('change.seq'),
    );
  }

  /**
   * Reads the changes after `since`, oldest first. Without `since`, reads every list and every todo not in the trash.
   */
  async read(userId: string, since: FeedPosition | null, limit: number): Promise<FeedState | undefined> {
    const rows = await this.#fairUse.inTurn(userId, () => this.#read({ seq: 0, ...since, userId, limit }));
    const changes = rows.flatMap(
      ({ epoch, counter, horizon, epochEnd, onStandby, seq, changedId, live, ofList, list, ...record }) => {
        if (seq === null || changedId === null) return [];
        const change = { seq, id: changedId, ofList: Boolean(ofList) };
        if (!live) return change;
        return list ? { ...change, list: fromJson(list) } : { ...change, todo: toTodo(record as TodoRecord) };
      },
    );
    return rows[0] && { ...rows[0], changes };
  }
}

/**
 * Selects the earliest `limit` changes from each of four tables, then the earliest `limit` of all those. Use it as a
 * lateral subquery on `users`.
 */
function changesOf(
  db: ReturnType<Queries<Entities>>,
  { userId, seq, floor: given, limit }: Slots<typeof SIGNATURE>,
): SelectQueryBuilder<object, never, { seq: number; changedId: string; live: SqlBool; ofList: SqlBool }> {
  const floor = sql<number>`coalesce(${given}, users.change_counter)`;
  const written = db
    .selectFrom('todos')
    .select((eb) => [
      'change_seq as seq',
      'id as changedId',
      eb('deleted_at', 'is', null).as('live'),
      eb.lit<boolean>(false).as('ofList'),
    ])
    .where('owner_id', '=', userId)
    .where('change_seq', '>', seq)
    .where((eb) => eb('deleted_at', 'is', null).or('change_seq', '>', floor));
  const erased = db
    .selectFrom('tombstones')
    .select(({ lit }) => ['change_seq as seq', 'todo_id as changedId', lit(false).as('live'), 'of_list as ofList'])
    .where('owner_id', '=', userId)
    .where('change_seq', '>', floor);
  const lists = db
    .selectFrom('lists')
    .select(({ lit }) => ['change_seq as seq', 'id as changedId', lit(true).as('live'), lit(true).as('ofList')])
    .where('owner_id', '=', userId)
    .where('change_seq', '>', seq);
  const shared = db
    .selectFrom('shared_changes')
    .select(({ lit }) => ['change_seq as seq', 'item_id as changedId', lit(true).as('live'), 'of_list as ofList'])
    .where('user_id', '=', userId)
    .where('change_seq', '>', seq);

  const firsts = [written, erased, lists, shared].map((part) => (part as typeof written).orderBy('seq').limit(limit));
  return db.selectFrom(allOf(firsts).as('changes')).selectAll().orderBy('seq').limit(limit) as never;
}

// Converts the times to the `Instant` format, since PostgreSQL formats them differently in JSON.
function fromJson(list: TodoList): TodoList {
  return {
    ...list,
    createdAt: new Date(list.createdAt).toISOString(),
    updatedAt: new Date(list.updatedAt).toISOString(),
    restoredAt: list.restoredAt && new Date(list.restoredAt).toISOString(),
  };
}
