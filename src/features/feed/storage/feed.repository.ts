import { randomUUID } from 'node:crypto';
import type { InferKyselyDB } from '@mikro-orm/postgresql';
import { type QueryCreator, sql } from 'kysely';
import type { Instant } from '../../../core/values.ts';
import { now } from '../../../core/values.ts';
import type { Database, Queries } from '../../../platform/database/database.ts';
import { anyOf, oneOf } from '../../../platform/database/expressions.ts';
import { mergeQuery } from '../../../platform/database/merge-query.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { UserEntity } from '../../accounts/users/user.entity.ts';
import type { FeedHead } from '../model/cursor.ts';
import type { WrittenItems } from '../model/write.ts';
import { THIS_RUN } from './feed.sql.ts';
import type { PastEpochEntity } from './past-epoch.entity.ts';
import type { SharedChangeEntity } from './shared-change.entity.ts';
import type { TombstoneEntity } from './tombstone.entity.ts';

const RUN = sql.raw<string>(THIS_RUN);

type Entities = typeof UserEntity | typeof TombstoneEntity | typeof PastEpochEntity | typeof SharedChangeEntity;

type Items = Pick<WrittenItems, 'kind' | 'ids'>;

/** What a lock reads of its user besides the feed, so that a write needs no further query for it. */
export interface LockedUser {
  readonly makerId?: string | null;
  readonly hasListener: boolean;
}

export class FeedRepository {
  readonly #db: Queries<Entities>;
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

  /**
   * Locks users' feeds until `tx` ends. The result leaves out users who no longer exist. If `wait` is false, it also
   * leaves out users whom another transaction has locked.
   */
  lock(
    tx: Transaction,
    userIds: readonly string[],
    wait: boolean,
  ): Promise<(FeedHead & LockedUser & { id: string; begunIn: string | null; run: string })[]> {
    const heads = this.#db(tx)
      .selectFrom('users')
      .select([
        ...HEAD,
        'id',
        'feed_run as begunIn',
        RUN.as('run'),
        'maker_id as makerId',
        'has_listener as hasListener',
      ])
      .where('id', '=', oneOf(userIds))
      .orderBy('id')
      .forNoKeyUpdate();
    return (wait ? heads : heads.skipLocked()).execute();
  }

  async setHasListener(tx: Transaction, userId: string, hasListener: boolean): Promise<void> {
    await this.#db(tx).updateTable('users').set({ has_listener: hasListener }).where('id', '=', userId).execute();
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

  /** Raises the counter by `count`, and returns its new value. */
  async raise(tx: Transaction, userId: string, count: number): Promise<number> {
    const raised = await this.#db(tx)
      .updateTable('users')
      .set((eb) => ({ change_counter: eb('change_counter', '+', count) }))
      .where('id', '=', userId)
      .returning('change_counter')
      .executeTakeFirstOrThrow();
    return raised.change_counter;
  }

  async addTombstones(tx: Transaction, userIds: readonly string[], { kind, ids }: Items): Promise<void> {
    await this.#numbered(tx, userIds, ids)
      .insertInto('tombstones')
      .columns(['owner_id', 'todo_id', 'change_seq', 'kind', 'erased_at'])
      .expression(({ selectFrom, val }) =>
        selectFrom('numbered')
          .selectAll()
          .select([val(kind).as('kind'), val(now()).as('erased_at')]),
      )
      .execute();
  }

  async putShared(tx: Transaction, userIds: readonly string[], { kind, ids }: Items): Promise<void> {
    await this.#numbered(tx, userIds, ids)
      .insertInto('shared_changes')
      .columns(['user_id', 'item_id', 'change_seq', 'kind'])
      .expression(({ selectFrom, val }) => selectFrom('numbered').selectAll().select(val(kind).as('kind')))
      .onConflict((conflict) =>
        conflict
          .columns(['user_id', 'item_id', 'kind'])
          .doUpdateSet(({ ref }) => ({ change_seq: ref('excluded.change_seq') })),
      )
      .execute();
  }

  async deleteShared(tx: Transaction, userIds: readonly string[], { kind, ids }: Items): Promise<void> {
    await this.#db(tx)
      .deleteFrom('shared_changes')
      .where('user_id', '=', oneOf(userIds))
      .where('item_id', '=', oneOf(ids))
      .where('kind', '=', kind)
      .execute();
  }

  async ownersOfTombstones(erasedBefore: Instant, limit: number): Promise<string[]> {
    const expired = this.#db().selectFrom('tombstones').where('erased_at', '<', erasedBefore);
    return (await expired.select('owner_id').distinct().limit(limit).execute()).map((row) => row.owner_id);
  }

  /** Returns up to `limit` users whose feed counter exceeds their feed horizon by more than `changes`. */
  async ownersOfLongFeeds(changes: number, limit: number): Promise<string[]> {
    const users = this.#db().selectFrom('users').select('id');
    const long = users.where((eb) => eb(eb('change_counter', '-', eb.ref('feed_horizon')), '>', changes));
    return (await long.limit(limit).execute()).map(({ id }) => id);
  }

  /**
   * Raises the horizon to the counter minus `changes`, and deletes the tombstones up to it. The horizon stops short of
   * that if more than about `limit` tombstones would be deleted.
   */
  async shorten(tx: Transaction, userId: string, changes: number, limit: number): Promise<void> {
    const db = this.#db(tx);
    const own = db.selectFrom('tombstones').select('change_seq').where('owner_id', '=', userId);
    const furthest = own.orderBy('change_seq').offset(limit).limit(1);
    const moved = await db
      .updateTable('users')
      .set({ feed_horizon: sql<number>`greatest(feed_horizon, least(change_counter - ${changes}, ${furthest}))` })
      .where('id', '=', userId)
      .returning('feed_horizon')
      .executeTakeFirst();
    if (moved)
      await db
        .deleteFrom('tombstones')
        .where('owner_id', '=', userId)
        .where('change_seq', '<=', moved.feed_horizon)
        .execute();
  }

  /** Deletes old tombstones, and raises the horizon so that cursors that needed them are refused. */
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

  /**
   * Begins a statement that raises each user's counter by the number of `ids`. Its CTE `numbered` has a row for each
   * user and id, with a new value of that user's counter.
   */
  #numbered(
    tx: Transaction,
    userIds: readonly string[],
    ids: readonly string[],
  ): QueryCreator<InferKyselyDB<Entities> & { numbered: { userId: string; itemId: string; seq: number } }> {
    const items = sql<{ item: string; nth: number }>`unnest(${ids}::uuid[]) with ordinality`;
    return this.#db(tx)
      .with('raised', (db) =>
        db
          .updateTable('users')
          .set((eb) => ({ change_counter: eb('change_counter', '+', ids.length) }))
          .where('id', '=', oneOf(userIds))
          .returning((eb) => ['id', eb('change_counter', '-', ids.length).as('base')]),
      )
      .with('numbered', (db) =>
        db
          .selectFrom(['raised', items.as<'items'>(sql`items (item, nth)`)])
          .select((eb) => ['id as userId', 'item as itemId', eb('base', '+', eb.ref('nth')).as('seq')]),
      );
  }
}

/** Selects a FeedHead from `users`. */
export const HEAD = [
  'users.feed_epoch as epoch',
  'users.change_counter as counter',
  'users.feed_horizon as horizon',
] as const;
