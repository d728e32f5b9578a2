import type { Feature } from '../../platform/feature.ts';
import { AccessService } from './access.service.ts';
import { ListEntity } from './list.entity.ts';
import { ListRepository } from './list.repository.ts';
import { ListService } from './list.service.ts';
import { MemberEntity } from './member.entity.ts';
import './list.schema.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly access: AccessService;
    readonly lists: ListService;
  }
}

export const listsFeature: Feature = {
  entities: [ListEntity, MemberEntity],

  compose({ database }, { feed }) {
    const repository = new ListRepository(database);
    const access = new AccessService(repository, feed);
    return { services: { access, lists: new ListService(repository, access, feed) } };
  },
};
