import type { Feature } from '../../platform/feature.ts';
import { TagRepository } from './tag.repository.ts';
import { TagService } from './tag.service.ts';
import './tag.schema.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly tags: TagService;
  }
}

export const tagsFeature: Feature = {
  compose: ({ database }, { feed, access }) => ({
    services: { tags: new TagService(new TagRepository(database), feed, access) },
  }),
};
