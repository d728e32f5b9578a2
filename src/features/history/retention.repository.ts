import type { InferKyselyDB } from '@mikro-orm/postgresql';
import { type SelectQueryBuilder, sql } from 'kysely';
import type { Instant } from '../../core/values.ts';
import type { Database, Queries } from '../../platform/database/database.ts';
import { anyOf, oneOf } from '../../platform/database/expressions.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import { EVENT_BATCH } from '../feed/storage/event.repository.ts';
import type { HistoryEntities } from './history.sql.ts';
import { placesOwnedBy } from './history.sql.ts';
import type { HistorySweepEntity } from './history-sweep.entity.ts';

/** A range of time that begins just after `after`, or with the first event. */
export interface Period {
  readonly after: Instant | '-infinity';
  readonly until: Instant;
  /** True if the period has a whole batch of events, so that more may follow it. */
  readonly isFull: boolean;
}

type Tables = InferKyselyDB<HistoryEntities | typeof HistorySweepEntity>;
type Keys = SelectQueryBuilder<Tables, never, { place_id: string; id: number }>;

// A member sees a list's events from the member's latest joining on, so that event must outlast all earlier ones.
const MAY_GO = sql<boolean>`(events.kind <> 'MEMBER_JOINED'
  or events.id = (select min(id) from events as first where first.place_id = events.place_id)
  or events.id < (select max(id) from events as latest
    where latest.member_id = events.member_id and latest.kind = 'MEMBER_JOINED' and latest.place_id = events.place_id))`;

/** Deletes the events that are no longer kept. Each deletion takes one batch, and returns its size. */
export class RetentionRepository {
  readonly #db: Queries<HistoryEntities | typeof HistorySweepEntity>;

  constructor(database: Database) {
    this.#db = database.queries();
  }

  deleteBefore(at: Instant): Promise<number> {
    const old = this.#db().selectFrom('events').select(['place_id', 'id']).where('at', '<', at);
    return this.#delete(old.orderBy('at').limit(EVENT_BATCH));
  }

  /** Returns the next period whose events have not been checked against the limits. It has about one batch of them. */
  async uncheckedPeriod(now: Instant): Promise<Period | undefined> {
    const sweeps = this.#db().selectFrom('history_sweeps').select('checked_until');
    // A mark in the future was made by a wrong clock.
    const after = (await sweeps.where('checked_until', '<=', now).executeTakeFirst())?.checked_until ?? '-infinity';
    const batch = this.#during({ after, until: now }).select('at').orderBy('at').limit(EVENT_BATCH);
    const { until, count } = await this.#db()
      .selectFrom(batch.as('batch'))
      .select(({ fn }) => [fn.max<Instant | null>('at').as('until'), fn.countAll<number>().as('count')])
      .executeTakeFirstOrThrow();
    return until ? { after, until, isFull: count === EVENT_BATCH } : undefined;
  }

  async markChecked({ until }: Period): Promise<void> {
    await this.#db()
      .insertInto('history_sweeps')
      .values({ name: 'limits', checked_until: until })
      .onConflict((conflict) => conflict.column('name').doUpdateSet({ checked_until: until }))
      .execute();
  }

  /** Deletes all but the newest `kept` events of the todos that have had one in this period. */
  trimTodos(period: Period, kept: number): Promise<number> {
    const todos = this.#during(period).select('todo_id').where('todo_id', 'is not', null).distinct();
    const surplus = this.#db()
      .selectFrom(todos.as('todo'))
      .crossJoinLateral(({ selectFrom }) =>
        selectFrom('events')
          .select(['place_id', 'id'])
          .whereRef('events.todo_id', '=', 'todo.todo_id')
          .orderBy('id', 'desc')
          .offset(kept)
          .as('surplus'),
      )
      .selectAll('surplus');
    return this.#delete(surplus.limit(EVENT_BATCH));
  }

  /** Returns the owners of the lists and inboxes that have had an event in this period. */
  async ownersDuring(period: Period): Promise<string[]> {
    const owners = await this.#db()
      .selectFrom(this.#during(period).select('place_id').distinct().as('place'))
      .leftJoin('lists', 'lists.id', 'place_id')
      .leftJoin('former_lists', 'former_lists.id', 'place_id')
      .select(({ fn }) => fn.coalesce('lists.owner_id', 'former_lists.owner_id', 'place_id').as('id'))
      .distinct()
      .execute();
    return owners.map(({ id }) => id);
  }

  /** Deletes all but the newest `kept` events of the owner's lists and inbox. */
  async trimOwner(ownerId: string, kept: number): Promise<number> {
    const oldestOf = (limit: number): Keys =>
      this.#db()
        .selectFrom(placesOwnedBy(ownerId).as('place'))
        .crossJoinLateral(({ selectFrom }) =>
          selectFrom('events')
            .select(['place_id', 'id'])
            .whereRef('place_id', '=', 'place.id')
            .orderBy('id')
            .limit(limit)
            .as('oldest'),
        )
        .selectAll('oldest') as Keys;
    const counted = oldestOf(kept + EVENT_BATCH).limit(kept + EVENT_BATCH);
    const { count } = await this.#db()
      .selectFrom(counted.as('counted'))
      .select(({ fn }) => fn.countAll<number>().as('count'))
      .executeTakeFirstOrThrow();
    const surplus = count - kept;
    return surplus > 0 ? this.#delete(oldestOf(surplus).orderBy(sql`oldest.id`).limit(surplus)) : 0;
  }

  async placesOwnedBy(tx: Transaction, ownerId: string): Promise<string[]> {
    return (await this.#db(tx).selectFrom(placesOwnedBy(ownerId).as('place')).select('id').execute()).map(
      ({ id }) => id,
    );
  }

  /** Replaces a member's name in the events of joining, leaving and getting a role. */
  async renameMember(tx: Transaction, memberId: string, name: string): Promise<void> {
    const named = this.#db(tx)
      .selectFrom('events')
      .select(sql`ctid`.as('row'))
      .where('member_id', '=', memberId)
      .where('kind', '=', oneOf(['MEMBER_JOINED', 'MEMBER_LEFT', 'MEMBER_ROLE_CHANGED'] as const))
      .where('title', '<>', name);
    const update = this.#db(tx)
      .updateTable('events')
      .set({ title: name })
      .where(sql`ctid`, '=', anyOf(named.limit(EVENT_BATCH)));
    while (Number((await update.executeTakeFirst()).numUpdatedRows) === EVENT_BATCH);
  }

  #during({ after, until }: Omit<Period, 'isFull'>): SelectQueryBuilder<Tables, 'events', object> {
    return this.#db().selectFrom('events').where('at', '>', after).where('at', '<=', until);
  }

  /** Skips events that another transaction is deleting, so that a sweep never takes part in a deadlock. */
  async #delete(keys: Keys): Promise<number> {
    const rows = this.#db()
      .selectFrom(keys.as('doomed'))
      .innerJoin('events', (join) =>
        join.onRef('events.place_id', '=', 'doomed.place_id').onRef('events.id', '=', 'doomed.id'),
      )
      .select(sql`events.ctid`.as('row'))
      .where(MAY_GO)
      .forUpdate('events')
      .skipLocked();
    const deletion = this.#db().deleteFrom('events').where(sql`ctid`, '=', anyOf(rows));
    return Number((await deletion.executeTakeFirst()).numDeletedRows);
  }
}
