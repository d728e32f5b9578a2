import type { Feature } from '../../platform/feature.ts';
import { EventEntity } from './event.entity.ts';
import { EventRepository } from './event.repository.ts';
import { ADVANCE_EVENT_IDS } from './event.sql.ts';
import { FeedRepository } from './feed.repository.ts';
import { FeedService } from './feed.service.ts';
import { RENEW_EPOCHS } from './feed.sql.ts';
import { FeedLocks } from './feed-locks.ts';
import type { ItemSource } from './item-source.sql.ts';
import { PastEpochEntity } from './past-epoch.entity.ts';
import { SharedChangeEntity } from './shared-change.entity.ts';
import { TombstoneEntity } from './tombstone.entity.ts';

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
