import type { Feature } from '../../platform/feature.ts';
import { FeedService } from './feed.service.ts';
import { FeedLocks } from './feed-locks.ts';
import { EventEntity } from './storage/event.entity.ts';
import { EventRepository } from './storage/event.repository.ts';
import { ADVANCE_EVENT_IDS } from './storage/event.sql.ts';
import { FeedRepository } from './storage/feed.repository.ts';
import { RENEW_EPOCHS } from './storage/feed.sql.ts';
import type { ItemSource } from './storage/item-source.sql.ts';
import { PastEpochEntity } from './storage/past-epoch.entity.ts';
import { SharedChangeEntity } from './storage/shared-change.entity.ts';
import { TombstoneEntity } from './storage/tombstone.entity.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly events: EventRepository;
    readonly feed: FeedService;
    /** Where the feed's items are, besides todos. A feature with a new kind of item adds its source. */
    readonly itemSources: ItemSource[];
  }
}

export const feedFeature: Feature = {
  entities: [TombstoneEntity, SharedChangeEntity, EventEntity],
  disposable: [PastEpochEntity],
  afterRestore: `${RENEW_EPOCHS}; ${ADVANCE_EVENT_IDS}`,

  compose({ database, hints }, { users, userLocks }) {
    const repository = new FeedRepository(database);
    const events = new EventRepository(database);
    const feed = new FeedService(new FeedLocks(userLocks, repository), repository, events, hints);
    users.eraseWithin((userId) => ({ transaction: (work) => feed.hold(userId, work) }));
    return {
      services: { events, feed, itemSources: [] },
      sweeps: [() => feed.dropExpiredTombstones(), () => feed.shortenLongFeeds()],
    };
  },
};
