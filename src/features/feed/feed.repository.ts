import { randomUUID } from 'node:crypto';
import { sql } from 'kysely';
import type { Instant } from '../../core/values.ts';
import { now } from '../../core/values.ts';
import type { Database, Queries } from '../../platform/database/database.ts';
import { anyOf } from '../../platform/database/expressions.ts';
import { mergeQuery } from '../../platform/database/merge-calls.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { UserEntity } from '../accounts/user.entity.ts';
import type { FeedHead } from './cursor.ts';
import { THIS_RUN } from './feed.sql.ts';
import type { PastEpochEntity } from './past-epoch.entity.ts';
import type { TombstoneEntity } from './tombstone.entity.ts';

const RUN = sql.raw<string>(THIS_RUN);

export class FeedRepository {
  readonly #db: Queries<typeof UserEntity | typeof TombstoneEntity | typeof PastEpochEntity>;
  readonly #heads: (wanted: { userId: string }) => Promise<(FeedHead & { run: string })[]>;

  constructor(database: Database) {
    this.#db = database.queries();
    this.#heads = mergeQuery(database, { userId: 'uuid' }, (wanted) =>
      this.#db()
        .selectFrom(wanted)
        .innerJoin('users', 'users.id', 'wanted.userId')
        .select(['wanted.call', ...HEAD, RUN.as('run')]),
    );
  }

  /** Waits for the user's other writes, and keeps new ones out until `tx` ends. Undefined if the user is gone. */
  lock(tx: Transaction, userId: string): Promise<(FeedHead & { begunIn: string | null; run: string }) | undefined> {
    return this.#db(tx)
      .selectFrom('users')
      .select([...HEAD, 'feed_run as begunIn', RUN.as('run')])
      .where('id', '=', userId)
      .forNoKeyUpdate()
      .executeTakeFirst();
  }

  async beginEpoch(tx: Transaction, userId: string, ended: FeedHead): Promise<void> {
    const db = this.#db(tx);
    await db
      .insertInto('past_epochs')
      .values({ owner_id: userId, epoch: ended.epoch, last_counter: ended.counter })
      .execute();
    await db.updateTable('users').set({ feed_epoch: randomUUID(), feed_run: RUN }).where('id', '=', userId).execute();
  }

  async head(userId: string): Promise<(FeedHead & { run: string }) | undefined> {
    return (await this.#heads({ userId }))[0];
  }

  /** Takes so many values of the counter, and returns the last. */
  async raise(tx: Transaction, userId: string, count: number): Promise<number> {
    const raised = await this.#db(tx)
      .updateTable('users')
      .set((eb) => ({ change_counter: eb('change_counter', '+', count) }))
      .where('id', '=', userId)
      .returning('change_counter')
      .executeTakeFirstOrThrow();
    return raised.change_counter;
  }

  async addTombstones(tx: Transaction, userId: string, ids: readonly string[], ofList: boolean): Promise<void> {
    const last = await this.raise(tx, userId, ids.length);
    const shared = { owner_id: userId, erased_at: now(), of_list: ofList };
    await this.#db(tx)
      .insertInto('tombstones')
      .values(ids.map((id, index) => ({ ...shared, todo_id: id, change_seq: last - index })))
      .execute();
  }

  async ownersOfTombstones(erasedBefore: Instant, limit: number): Promise<string[]> {
    const expired = this.#db().selectFrom('tombstones').where('erased_at', '<', erasedBefore);
    return (await expired.select('owner_id').distinct().limit(limit).execute()).map((row) => row.owner_id);
  }

  /** Raises the horizon too, so that no cursor is honoured across the gap. */
  async dropTombstones(tx: Transaction, userId: string, erasedBefore: Instant, limit: number): Promise<number> {
    const db = this.#db(tx);
    const expired = db.selectFrom('tombstones').where('owner_id', '=', userId).where('erased_at', '<', erasedBefore);
    const dropped = await db
      .deleteFrom('tombstones')
      .where('owner_id', '=', userId)
      .where('change_seq', '=', anyOf(expired.select('change_seq').limit(limit)))
      .returning('change_seq')
      .execute();
    const horizon = Math.max(0, ...dropped.map((row) => row.change_seq));
    await db
      .updateTable('users')
      .set({ feed_horizon: horizon })
      .where('id', '=', userId)
      .where('feed_horizon', '<', horizon)
      .execute();
    return dropped.length;
  }
}

/** Selects a FeedHead from `users`. */
export const HEAD = [
  'users.feed_epoch as epoch',
  'users.change_counter as counter',
  'users.feed_horizon as horizon',
] as const;
