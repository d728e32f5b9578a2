import type { Feature } from '../../platform/feature.ts';
import { SavedFilterEntity } from './saved-filter.entity.ts';
import { SavedFilterRepository } from './saved-filter.repository.ts';
import { SavedFilterService } from './saved-filter.service.ts';
import './saved-filter.schema.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly savedFilters: SavedFilterService;
  }
}

export const filtersFeature: Feature = {
  entities: [SavedFilterEntity],

  compose({ database }, { feed, itemSources, todoQueries }) {
    const repository = new SavedFilterRepository(database);
    itemSources.push(repository.onFeed);
    return { services: { savedFilters: new SavedFilterService(repository, todoQueries, feed) } };
  },
};
