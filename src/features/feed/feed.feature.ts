import type { Feature } from '../../platform/feature.ts';
import { FeedRepository } from './feed.repository.ts';
import { FeedService } from './feed.service.ts';
import { RENEW_EPOCHS } from './feed.sql.ts';
import { PastEpochEntity } from './past-epoch.entity.ts';
import { TombstoneEntity } from './tombstone.entity.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly feed: FeedService;
  }
}

export const feedFeature: Feature = {
  entities: [TombstoneEntity],
  disposable: [PastEpochEntity],
  afterRestore: RENEW_EPOCHS,

  compose({ database, hints }) {
    const feed = new FeedService(database, new FeedRepository(database), hints);
    return { services: { feed }, sweeps: [() => feed.dropExpiredTombstones()] };
  },
};
