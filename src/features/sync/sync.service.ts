import { accountGone } from '../../core/errors.ts';
import type { FeedService } from '../feed/feed.service.ts';
import { toPosition } from '../feed/model/cursor.ts';
import { CHANGES_SIZE, noChanges, pageOfChanges, type TodoChanges } from './changes.ts';
import type { SyncRepository } from './sync.repository.ts';

export class SyncService {
  readonly #repository: SyncRepository;
  readonly #feed: FeedService;
  readonly #reads = new Map<string, Promise<TodoChanges>>();

  constructor(repository: SyncRepository, feed: FeedService) {
    this.#repository = repository;
    this.#feed = feed;
  }

  async changes(userId: string, since: string | null, size: number = CHANGES_SIZE.default): Promise<TodoChanges> {
    const position = since === null ? null : toPosition(since);
    const feed = await this.#repository.read(userId, position, size + 1);
    if (!feed) throw accountGone();
    return pageOfChanges(feed, position, size);
  }

  /** The first page of a subscription. Without a cursor it is empty, and its cursor is the feed's latest. */
  async opening(userId: string, since: string | null): Promise<TodoChanges> {
    if (since !== null) return this.changes(userId, since);
    return noChanges(await this.#feed.latestCursor(userId));
  }

  /**
   * The next page for a subscription, or undefined if it is up to date. A user's subscriptions with the same cursor
   * share one read.
   */
  async news(userId: string, since: string): Promise<TodoChanges | undefined> {
    const latest = await this.#feed.latestCursor(userId);
    if (latest === since) return undefined;
    // `latest` is in the key, so that a call made after a write never shares a read that began before the write.
    const key = `${userId} ${since} ${latest}`;
    const read = this.#reads.get(key) ?? this.changes(userId, since).finally(() => this.#reads.delete(key));
    this.#reads.set(key, read);
    return read;
  }
}
