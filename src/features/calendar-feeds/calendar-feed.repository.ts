import type { InferEntity } from '@mikro-orm/core';
import { now } from '../../core/values.ts';
import type { Database } from '../../platform/database/database.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import { CalendarFeedEntity } from './calendar-feed.entity.ts';
import type { CalendarFeed } from './calendar-feed.ts';

export class CalendarFeedRepository {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Oldest first. */
  async list(userId: string, tx?: Transaction): Promise<CalendarFeed[]> {
    const orderBy = { createdAt: 'asc', id: 'asc' } as const;
    return (await this.#database.em(tx).find(CalendarFeedEntity, { userId }, { orderBy })).map(toFeed);
  }

  async findByKeyHash(keyHash: string): Promise<CalendarFeed | undefined> {
    const record = await this.#database.em().findOne(CalendarFeedEntity, { keyHash });
    return record ? toFeed(record) : undefined;
  }

  async insert(tx: Transaction, feed: CalendarFeed, keyHash: string): Promise<void> {
    await this.#database.em(tx).insert(CalendarFeedEntity, { ...feed, keyHash, createdAt: now() });
  }

  async delete(tx: Transaction, which: { id: string } | { userId: string }): Promise<void> {
    await this.#database.em(tx).nativeDelete(CalendarFeedEntity, which);
  }
}

function toFeed({ id, userId, name, listId }: InferEntity<typeof CalendarFeedEntity>): CalendarFeed {
  return { id, userId, name, listId: listId ?? null };
}
