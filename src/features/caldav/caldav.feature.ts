import type { Feature } from '../../platform/feature.ts';
import { everyoneIn } from '../feed/model/audience.ts';
import { caldavRoute } from './caldav.route.ts';
import type { AppTextService } from './services/app-text.service.ts';
import { appTextHook, appTextStore } from './services/app-text-hooks.ts';
import { NamingService } from './services/naming.service.ts';
import { CollectionEntity } from './storage/collection.entity.ts';
import { DeletedCollectionEntity } from './storage/deleted-collection.entity.ts';
import { DeletedCollectionRepository } from './storage/deleted-collection.repository.ts';
import { DepartureEntity } from './storage/departure.entity.ts';
import { DepartureRepository } from './storage/departure.repository.ts';
import { ResourceEntity } from './storage/resource.entity.ts';
import { ResourceRepository } from './storage/resource.repository.ts';

export const caldavFeature: Feature<{ readonly CALDAV: boolean; readonly RATE_LIMIT_PER_MINUTE: number }> = {
  entities: [CollectionEntity, DeletedCollectionEntity, ResourceEntity, DepartureEntity],

  compose({ settings, database }, below) {
    const { todos, todoReading, access, deletedLists, authenticator, comments, textQuota, appTexts } = below;
    textQuota.count(ResourceEntity.meta.tableName);
    const stores = {
      resources: new ResourceRepository(database, textQuota),
      departures: new DepartureRepository(database),
    };
    const naming = new NamingService({ ...stores, todoReading, access });
    // Names are tracked even while CalDAV is off, or clients would miss the moves that happen until it is on again.
    todos.addWriteHook(naming);
    const loadTexts = async (): Promise<AppTextService> =>
      new (await import('./services/app-text.service.ts')).AppTextService(stores.resources, comments);
    todos.addWriteHook(appTextHook(stores.resources, loadTexts));
    appTexts.store = appTextStore(stores.resources, loadTexts);
    const deletedCollections = new DeletedCollectionRepository(database);
    deletedLists.addHook({
      deleting: (tx, audience) => deletedCollections.keep(tx, audience.listId, everyoneIn(audience)),
      restoring: (tx, audience) => deletedCollections.restore(tx, audience.listId, everyoneIn(audience)),
    });

    const route = caldavRoute(async () => {
      const [{ CollectionRepository }, { CollectionService }, { ResourceReadingService }, { ResourceWritingService }] =
        await Promise.all([
          import('./storage/collection.repository.ts'),
          import('./services/collection.service.ts'),
          import('./services/resource-reading.service.ts'),
          import('./services/resource-writing.service.ts'),
        ]);
      const { answerDav } = await import('./methods/dav.route.ts');
      const collections = new CollectionService({ ...below, collections: new CollectionRepository(database) });
      const reading = new ResourceReadingService({ ...below, ...stores, naming });
      const writing = new ResourceWritingService({ ...below, ...stores, naming, reading });
      return answerDav({ collections, reading, writing }, authenticator, settings.RATE_LIMIT_PER_MINUTE);
    });
    return { routes: settings.CALDAV ? [route] : [], sweeps: [() => stores.departures.dropExpired()] };
  },
};
