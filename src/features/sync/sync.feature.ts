import type { Feature } from '../../platform/feature.ts';
import { StreamService } from './stream.service.ts';
import { SyncRepository } from './sync.repository.ts';
import { SyncService } from './sync.service.ts';
import './sync.schema.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly streams: StreamService;
    readonly sync: SyncService;
  }
}

export const syncFeature: Feature = {
  compose({ database, hints }, { feed, itemSources }) {
    const sync = new SyncService(new SyncRepository(database, itemSources), feed);
    return { services: { sync, streams: new StreamService(hints) } };
  },
};
