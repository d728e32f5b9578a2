import { groupBy } from '../../core/pacing/batches.ts';
import { idsOf, now } from '../../core/values.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { Actor } from '../accounts/users/actor.ts';
import type { FeedService } from '../feed/feed.service.ts';
import type { Audience } from '../feed/model/audience.ts';
import { inboxOf } from '../feed/model/audience.ts';
import type { WrittenItems } from '../feed/model/write.ts';
import { eventOf } from '../feed/model/write.ts';
import type { AccessService } from '../lists/access.service.ts';
import type { TagRepository } from './tag.repository.ts';
import type { Tag, TagChange } from './tag.ts';
import { byName, tagChanged } from './tag.ts';

export class TagService {
  readonly #tags: TagRepository;
  readonly #feed: FeedService;
  readonly #access: AccessService;

  constructor(tags: TagRepository, feed: FeedService, access: AccessService) {
    this.#tags = tags;
    this.#feed = feed;
    this.#access = access;
  }

  async list(userId: string): Promise<Tag[]> {
    return [...(await this.#tags.mostUsed(userId))].sort(byName);
  }

  /**
   * Changes a tag on the live todos that the actor owns, and returns their number. They may be too many to load, so SQL
   * changes them in batches. No write hook runs, because none concerns tags.
   */
  change(actor: Actor, change: TagChange): Promise<number> {
    const { userId } = actor;
    return this.#feed.write(userId, async (tx) => {
      const places = await this.#tags.countAffected(tx, userId, change);
      if (places.length === 0) return 0;
      // Locks all members' feeds before the long work, since a feed that is busy makes the transaction begin again.
      const audienceOf = await this.#lock(tx, userId, places);
      const at = now();
      for await (const batch of this.#tags.affected(tx, userId, change)) {
        await this.#tags.change(tx, idsOf(batch), change, await this.#feed.advance(tx, userId, batch.length), at);
        const items = [...groupBy(batch, ({ listId }) => audienceOf(listId))].map(
          ([audience, todos]): WrittenItems => ({ kind: 'todo', ids: idsOf(todos), from: audience, to: audience }),
        );
        await this.#feed.record(tx, { items });
      }
      const events = places.map(({ listId, count }) => eventOf(actor, audienceOf(listId), tagChanged(change, count)));
      await this.#feed.record(tx, { events });
      return places.reduce((sum, { count }) => sum + count, 0);
    });
  }

  /** Locks the feeds of these lists' members, and returns a function that finds the audience of a list or the inbox. */
  async #lock(
    tx: Transaction,
    ownerId: string,
    places: readonly { listId: string | null }[],
  ): Promise<(listId: string | null) => Audience> {
    const listIds = places.flatMap(({ listId }) => listId ?? []);
    const audiences = [inboxOf(ownerId), ...(await this.#access.lock(tx, listIds))];
    const byList = new Map(audiences.map((audience) => [audience.listId, audience]));
    return (listId) => {
      const audience = byList.get(listId);
      if (!audience) throw new Error('A list changed although its feed was locked');
      return audience;
    };
  }
}
