import { accountGone } from '../../core/errors.ts';
import { daysAgo } from '../../core/values.ts';
import type { FeedRepository } from '../feed/feed.repository.ts';
import type { Feed } from '../feed/feed.ts';
import { CHANGES_SIZE, cursorAt, pageOfChanges, TOMBSTONE_DAYS, type TodoChanges, toPosition } from './changes.ts';

export class SyncService {
  readonly #repository: FeedRepository;
  readonly #feed: Feed;
  readonly #reads = new Map<string, Promise<TodoChanges>>();

  constructor(repository: FeedRepository, feed: Feed) {
    this.#repository = repository;
    this.#feed = feed;
  }

  async changes(userId: string, since: string | null, size: number = CHANGES_SIZE.default): Promise<TodoChanges> {
    const position = since === null ? null : toPosition(since);
    const feed = await this.#repository.read(userId, position, size + 1);
    if (!feed) throw accountGone();
    return pageOfChanges(feed, position, feed.changes, size);
  }

  /** The next page for a stream, or undefined if it is up to date. A user's streams that stand level share one read. */
  async news(userId: string, since: string): Promise<TodoChanges | undefined> {
    const latest = await this.latestCursor(userId);
    if (latest === since) return undefined;
    // With `latest` in the key, a read that began before a write never answers for it.
    const key = `${userId} ${since} ${latest}`;
    const read = this.#reads.get(key) ?? this.changes(userId, since).finally(() => this.#reads.delete(key));
    this.#reads.set(key, read);
    return read;
  }

  /** The cursor of a client that is up to date. It changes with every write to the user's todos. */
  async latestCursor(userId: string): Promise<string> {
    const head = await this.#repository.head(userId);
    if (!head) throw accountGone();
    return cursorAt(head);
  }

  /** Drops one batch of the tombstones whose days are over. Call it until it returns 0. */
  async dropExpiredTombstones(): Promise<number> {
    const before = daysAgo(TOMBSTONE_DAYS);
    let total = 0;
    for (const userId of await this.#repository.ownersOfTombstones(before, 100)) {
      total += await this.#feed.sweep(userId, (tx) => this.#repository.dropTombstones(tx, userId, before, 5000));
    }
    return total;
  }
}
