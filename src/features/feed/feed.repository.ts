import type { Instant } from '../../core/values.ts';
import { type Database, prepared } from '../../platform/database/database.ts';
import { byCall, eachCall, mergeCalls } from '../../platform/database/merge-calls.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { Change, FeedHead, FeedPosition } from '../sync/changes.ts';
import { TODO_FIELDS } from '../todos/todo-row.sql.ts';

const HEAD_FIELDS = 'feed_epoch as epoch, change_counter::float8 as counter, feed_horizon::float8 as horizon';

const HEADS = prepared(`
  select call::int, ${HEAD_FIELDS}
  from ${eachCall({ id: 'uuid' })} join users using (id)`);

// One statement, so that the head, the todos and the tombstones come from one snapshot.
const READ = `
  select ${HEAD_FIELDS}, (
    select coalesce(json_agg(change order by seq), '[]') from (
      (select change_seq as seq, id as "todoId",
         case when deleted_at is null then (select to_json(todo) from (select ${TODO_FIELDS}) as todo) end as todo
       from todos
       where owner_id = $1 and change_seq > $2 and (deleted_at is null or change_seq > coalesce($3, change_counter))
       order by change_seq limit $4)
      union all
      (select change_seq, todo_id, null from tombstones
       where owner_id = $1 and change_seq > coalesce($3, change_counter)
       order by change_seq limit $4)
      order by seq limit $4
    ) as change
  ) as changes
  from users where id = $1`;

const DROP_TOMBSTONES = `
  with dropped as (
    delete from tombstones where owner_id = $1 and change_seq = any(array(
      select change_seq from tombstones where owner_id = $1 and erased_at < $2 limit $3
    )) returning change_seq
  )
  update users set feed_horizon = greatest(feed_horizon, (select max(change_seq) from dropped)) where id = $1
  returning (select count(*)::int from dropped) as count`;

export class FeedRepository {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Waits for the user's other writes, and keeps new ones out until `tx` ends. False if the user is gone. */
  async lock(tx: Transaction, userId: string): Promise<boolean> {
    return (await this.#database.query('select from users where id = $1 for no key update', [userId], tx)).length > 0;
  }

  readonly head = mergeCalls(async (userIds: string[]): Promise<(FeedHead | undefined)[]> => {
    const rows = await this.#database.query<FeedHead & { call: number }>(HEADS, [userIds]);
    return byCall(userIds, rows).map(([head]) => head);
  });

  /** The changes after `since`, oldest first. Without `since`: every live todo. */
  async read(
    userId: string,
    since: FeedPosition | null,
    limit: number,
  ): Promise<(FeedHead & { changes: Change[] }) | undefined> {
    const values = [userId, since?.seq ?? 0, since?.floor ?? null, limit];
    return (await this.#database.query<FeedHead & { changes: Change[] }>(READ, values))[0];
  }

  async ownersOfTombstones(erasedBefore: Instant, limit: number): Promise<string[]> {
    const sql = 'select distinct owner_id from tombstones where erased_at < $1 limit $2';
    const rows = await this.#database.query<{ owner_id: string }>(sql, [erasedBefore, limit]);
    return rows.map((row) => row.owner_id);
  }

  /** Raises the horizon with the same statement, so that no cursor is honoured across the gap. */
  async dropTombstones(tx: Transaction, userId: string, erasedBefore: Instant, limit: number): Promise<number> {
    const [row] = await this.#database.query<{ count: number }>(DROP_TOMBSTONES, [userId, erasedBefore, limit], tx);
    return row?.count ?? 0;
  }
}
