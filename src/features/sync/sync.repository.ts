import type { Database, Queries } from '../../platform/database/database.ts';
import type { UserEntity } from '../accounts/user.entity.ts';
import type { FeedPosition } from '../feed/cursor.ts';
import { HEAD } from '../feed/feed.repository.ts';
import type { PastEpochEntity } from '../feed/past-epoch.entity.ts';
import type { TombstoneEntity } from '../feed/tombstone.entity.ts';
import type { TodoEntity } from '../todos/todo.entity.ts';
import { selectTodo, toTodo } from '../todos/todo.record.ts';
import type { FeedState } from './changes.ts';

export class SyncRepository {
  readonly #db: Queries<typeof UserEntity | typeof TodoEntity | typeof TombstoneEntity | typeof PastEpochEntity>;
  readonly #todo: ReturnType<typeof selectTodo>;

  constructor(database: Database) {
    this.#db = database.queries();
    this.#todo = selectTodo(database);
  }

  /** The changes after `since`, oldest first. Without `since`: every live todo. */
  async read(userId: string, since: FeedPosition | null, limit: number): Promise<FeedState | undefined> {
    // One statement, so that the head, the todos and the tombstones come from one snapshot.
    const rows = await this.#db()
      .selectFrom('users')
      .leftJoinLateral(
        (eb) => {
          const floor = since?.floor ?? eb.ref('users.change_counter');
          const written = eb
            .selectFrom('todos')
            .select((todo) => ['change_seq as seq', 'todos.id as todoId', todo('deleted_at', 'is', null).as('live')])
            .where('owner_id', '=', userId)
            .where('change_seq', '>', since?.seq ?? 0)
            .where((todo) => todo('deleted_at', 'is', null).or('change_seq', '>', floor));
          const erased = eb
            .selectFrom('tombstones')
            .select(['change_seq as seq', 'todo_id as todoId', eb.lit(false).as('live')])
            .where('owner_id', '=', userId)
            .where('change_seq', '>', floor);
          return eb
            .selectFrom(written.orderBy('seq').limit(limit).as('written'))
            .selectAll()
            .unionAll(eb.selectFrom(erased.orderBy('seq').limit(limit).as('erased')).selectAll())
            .orderBy('seq')
            .limit(limit)
            .as('change');
        },
        (join) => join.onTrue(),
      )
      .leftJoin('todos', (join) => join.onRef('todos.id', '=', 'change.todoId').on('change.live', '=', true))
      .select([...HEAD, 'change.seq', 'change.todoId', 'change.live', ...this.#todo])
      .select(({ fn, selectFrom }) => [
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

    const changes = rows.flatMap(({ epoch, counter, horizon, epochEnd, onStandby, seq, todoId, live, ...record }) =>
      seq === null || todoId === null ? [] : { seq, todoId, todo: live ? toTodo(record) : null },
    );
    return rows[0] && { ...rows[0], changes };
  }
}
