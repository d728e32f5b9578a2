import type { Feature } from '../../platform/feature.ts';
import { AccessService } from './access.service.ts';
import { DeletedListService } from './deleted-list.service.ts';
import { ListService } from './list.service.ts';
import { ListOrderService } from './list-order.service.ts';
import { SectionService } from './section.service.ts';
import { DeletedListEntity } from './storage/deleted-list.entity.ts';
import { DeletedListRepository } from './storage/deleted-list.repository.ts';
import { DeletedListMemberEntity } from './storage/deleted-list-member.entity.ts';
import { DeletedListSectionEntity } from './storage/deleted-list-section.entity.ts';
import { ListEntity } from './storage/list.entity.ts';
import { listsOnFeed } from './storage/list.record.ts';
import { ListRepository } from './storage/list.repository.ts';
import { MemberEntity } from './storage/member.entity.ts';
import { PlacementRepository } from './storage/placement.repository.ts';
import { SectionEntity } from './storage/section.entity.ts';
import { SectionRepository } from './storage/section.repository.ts';
import './list.schema.ts';
import './section.schema.ts';
import './deleted-list.schema.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly access: AccessService;
    readonly lists: ListService;
    readonly listOrder: ListOrderService;
    readonly sections: SectionService;
    readonly deletedLists: DeletedListService;
  }
}

export const listsFeature: Feature = {
  entities: [
    ListEntity,
    SectionEntity,
    MemberEntity,
    DeletedListEntity,
    DeletedListMemberEntity,
    DeletedListSectionEntity,
  ],

  compose({ database }, { feed, itemSources }) {
    const repository = new ListRepository(database);
    itemSources.push(listsOnFeed(database));
    const access = new AccessService(repository, feed);
    const lists = new ListService(repository, access, feed);
    const listOrder = new ListOrderService(repository, new PlacementRepository(database), feed);
    const sections = new SectionService({ sections: new SectionRepository(database), lists, access, feed });
    const deleted = new DeletedListRepository(database);
    const deletedLists = new DeletedListService({ deleted, lists: repository, order: listOrder, access, feed });
    return {
      services: { access, lists, listOrder, sections, deletedLists },
      sweeps: [() => deletedLists.forgetExpired()],
    };
  },
};
