import type { Transaction } from '../../platform/database/transaction.ts';
import type { FeedService } from '../feed/feed.service.ts';
import type { ListAudience } from '../feed/model/audience.ts';
import { everyoneIn } from '../feed/model/audience.ts';
import type { ListRole } from './model/access.ts';
import { admitted } from './model/access.ts';
import type { ListRepository } from './storage/list.repository.ts';

/**
 * Checks permission for writes to lists. The checks run while change feeds are locked, so a permitted write cannot
 * commit after its user has been removed from the list.
 */
export class AccessService {
  readonly #lists: ListRepository;
  readonly #feed: FeedService;

  constructor(lists: ListRepository, feed: FeedService) {
    this.#lists = lists;
    this.#feed = feed;
  }

  /** Returns who can see each list. The result stays valid while `tx` has locked the feed of a member of that list. */
  async audiencesOf(tx: Transaction, listIds: readonly string[]): Promise<ListAudience[]> {
    return listIds.length > 0 ? this.#lists.audiences(tx, listIds) : [];
  }

  /**
   * Throws unless the user has the role `needed`, or a higher one, in the list. Then locks the other members' feeds.
   * The user's own feed must already be locked.
   */
  async enter(tx: Transaction, userId: string, listId: string, needed: ListRole): Promise<ListAudience> {
    const [found] = await this.audiencesOf(tx, [listId]);
    const audience = admitted(found, userId, needed, { id: listId });
    await this.#feed.include(tx, everyoneIn(audience));
    return audience;
  }

  /** Locks the feeds of all members of these lists, with no permission check. */
  async lock(tx: Transaction, listIds: readonly string[]): Promise<ListAudience[]> {
    const audiences = await this.audiencesOf(tx, listIds);
    return (await this.#feed.include(tx, audiences.flatMap(everyoneIn))) ? this.lock(tx, listIds) : audiences;
  }
}
