import type { Transaction } from '../../platform/database/transaction.ts';
import type { FeedService } from '../feed/feed.service.ts';
import type { ListAudience, ListRole } from './access.ts';
import { admitted, everyoneIn } from './access.ts';
import type { ListRepository } from './list.repository.ts';

/** Judges writes to lists. It does so under the feeds' locks, so one that is let in cannot commit after a removal. */
export class AccessService {
  readonly #lists: ListRepository;
  readonly #feed: FeedService;

  constructor(lists: ListRepository, feed: FeedService) {
    this.#lists = lists;
    this.#feed = feed;
  }

  /** Each holds for as long as `tx` has the feed of one of its members. */
  async audiencesOf(tx: Transaction, listIds: readonly string[]): Promise<ListAudience[]> {
    return listIds.length > 0 ? this.#lists.audiences(tx, listIds) : [];
  }

  /** Needs the user's feed locked. Throws unless the user has this role or a higher, and locks the other members' feeds. */
  async enter(tx: Transaction, userId: string, listId: string, needed: ListRole): Promise<ListAudience> {
    const [found] = await this.audiencesOf(tx, [listId]);
    const audience = admitted(found, userId, needed, { id: listId });
    await this.#feed.include(tx, everyoneIn(audience));
    return audience;
  }

  /** Locks the feeds of all members of these lists, whoever's they are. */
  async lock(tx: Transaction, listIds: readonly string[]): Promise<ListAudience[]> {
    const audiences = await this.audiencesOf(tx, listIds);
    return (await this.#feed.include(tx, audiences.flatMap(everyoneIn))) ? this.lock(tx, listIds) : audiences;
  }
}
