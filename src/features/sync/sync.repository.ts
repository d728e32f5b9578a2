import type { Expression, SqlBool } from 'kysely';
import { jsonObjectFrom } from 'kysely/helpers/postgres';
import type { Database, Queries } from '../../platform/database/database.ts';
import type { UserEntity } from '../accounts/user.entity.ts';
import type { FeedPosition } from '../feed/cursor.ts';
import { HEAD } from '../feed/feed.repository.ts';
import type { PastEpochEntity } from '../feed/past-epoch.entity.ts';
import type { SharedChangeEntity } from '../feed/shared-change.entity.ts';
import type { TombstoneEntity } from '../feed/tombstone.entity.ts';
import type { ListEntity } from '../lists/list.entity.ts';
import { selectList } from '../lists/list.repository.ts';
import type { TodoList } from '../lists/list.ts';
import type { TodoEntity } from '../todos/todo.entity.ts';
import { selectTodo, toTodo } from '../todos/todo.record.ts';
import type { FeedState } from './changes.ts';

export class SyncRepository {
  readonly #db: Queries<
    | typeof UserEntity
    | typeof TodoEntity
    | typeof ListEntity
    | typeof TombstoneEntity
    | typeof PastEpochEntity
    | typeof SharedChangeEntity
  >;
  readonly #database: Database;
  readonly #todo: ReturnType<typeof selectTodo>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
    this.#todo = selectTodo(database);
  }

  /** The changes after `since`, oldest first. Without `since`: every live todo. */
  async read(userId: string, since: FeedPosition | null, limit: number): Promise<FeedState | undefined> {
    // A value and not `exists`, which the planner might answer by reading every todo.
    const isLiveTodo = (id: Expression<string>): Expression<SqlBool> =>
      this.#db()
        .selectFrom('todos')
        .select((todo) => todo('deleted_at', 'is', null).as('live'))
        .where('id', '=', id)
        .$asScalar();
    // One statement, so that the head, the todos, the lists and the tombstones come from one snapshot.
    const rows = await this.#db()
      .selectFrom('users')
      .leftJoinLateral(
        (eb) => {
          const floor = since?.floor ?? eb.ref('users.change_counter');
          const written = eb
            .selectFrom('todos')
            .select((todo) => [
              'change_seq as seq',
              'todos.id as changedId',
              todo('deleted_at', 'is', null).as('live'),
              eb.lit<boolean>(false).as('ofList'),
            ])
            .where('owner_id', '=', userId)
            .where('change_seq', '>', since?.seq ?? 0)
            .where((todo) => todo('deleted_at', 'is', null).or('change_seq', '>', floor));
          const erased = eb
            .selectFrom('tombstones')
            .select(['change_seq as seq', 'todo_id as changedId', eb.lit(false).as('live'), 'of_list as ofList'])
            .where('owner_id', '=', userId)
            .where('change_seq', '>', floor);
          const lists = eb
            .selectFrom('lists')
            .select(['change_seq as seq', 'lists.id as changedId', eb.lit(true).as('live'), eb.lit(true).as('ofList')])
            .where('owner_id', '=', userId)
            .where('change_seq', '>', since?.seq ?? 0);
          const shared = eb
            .selectFrom('shared_changes')
            .select((change) => [
              'change_seq as seq',
              'item_id as changedId',
              change.or([change.ref('of_list'), isLiveTodo(change.ref('item_id'))]).as('live'),
              'of_list as ofList',
            ])
            .where('user_id', '=', userId)
            .where('change_seq', '>', since?.seq ?? 0)
            .where((change) =>
              change.or([change('change_seq', '>', floor), change.ref('of_list'), isLiveTodo(change.ref('item_id'))]),
            );
          return eb
            .selectFrom(written.orderBy('seq').limit(limit).as('written'))
            .selectAll()
            .unionAll(eb.selectFrom(erased.orderBy('seq').limit(limit).as('erased')).selectAll())
            .unionAll(eb.selectFrom(lists.orderBy('seq').limit(limit).as('listed')).selectAll())
            .unionAll(eb.selectFrom(shared.orderBy('seq').limit(limit).as('shared')).selectAll())
            .orderBy('seq')
            .limit(limit)
            .as('change');
        },
        (join) => join.onTrue(),
      )
      .leftJoin('todos', (join) => join.onRef('todos.id', '=', 'change.changedId').on('change.live', '=', true))
      .select([...HEAD, 'change.seq', 'change.changedId', 'change.live', 'change.ofList', ...this.#todo])
      .select(({ fn, selectFrom }) => [
        jsonObjectFrom(
          selectFrom('lists')
            .select(selectList(this.#database, userId))
            .whereRef('lists.id', '=', 'change.changedId')
            .where('change.ofList', '=', true),
        ).as('list'),
        fn<boolean>('pg_is_in_recovery').as('onStandby'),
        selectFrom('past_epochs')
          .select('last_counter')
          .where('past_epochs.owner_id', '=', userId)
          .where('epoch', '=', since?.epoch ?? null)
          .as('epochEnd'),
      ])
      .where('users.id', '=', userId)
      .orderBy('change.seq')
      .execute();

    const changes = rows.flatMap(
      ({ epoch, counter, horizon, epochEnd, onStandby, seq, changedId, live, ofList, list, ...record }) => {
        if (seq === null || changedId === null) return [];
        const change = { seq, id: changedId, ofList: Boolean(ofList) };
        if (!live) return change;
        return list ? { ...change, list: fromJson(list) } : { ...change, todo: toTodo(record) };
      },
    );
    return rows[0] && { ...rows[0], changes };
  }
}

// JSON has PostgreSQL's own spelling of a time.
function fromJson(list: TodoList): TodoList {
  return {
    ...list,
    createdAt: new Date(list.createdAt).toISOString(),
    updatedAt: new Date(list.updatedAt).toISOString(),
  };
}
