import type { Feature } from '../../platform/feature.ts';
import { ListEntity } from './list.entity.ts';
import { ListRepository } from './list.repository.ts';
import { ListService } from './list.service.ts';
import './list.schema.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly lists: ListService;
  }
}

export const listsFeature: Feature = {
  entities: [ListEntity],

  compose: ({ database }, { feed }) => ({ services: { lists: new ListService(new ListRepository(database), feed) } }),
};
