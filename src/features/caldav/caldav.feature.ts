import type { Feature } from '../../platform/feature.ts';
import { caldavRoute } from './caldav.route.ts';
import { CollectionEntity } from './collection.entity.ts';
import { DepartureEntity } from './departure.entity.ts';
import { DepartureRepository } from './departure.repository.ts';
import { NamingService } from './naming.service.ts';
import { ResourceEntity } from './resource.entity.ts';
import { ResourceRepository } from './resource.repository.ts';
import { seriesText } from './series-text.ts';

export const caldavFeature: Feature<{ readonly CALDAV: boolean; readonly RATE_LIMIT_PER_MINUTE: number }> = {
  entities: [CollectionEntity, ResourceEntity, DepartureEntity],

  compose({ settings, database }, below) {
    const { todos, todoReading, access, authenticator } = below;
    const stores = { resources: new ResourceRepository(database), departures: new DepartureRepository(database) };
    const naming = new NamingService({ ...stores, todoReading, access });
    // Also while CalDAV is off, or a client would miss what has moved by the time that it is on again.
    todos.addCompanion(naming);
    todos.addCompanion(seriesText(stores.resources, todoReading));

    const route = caldavRoute(async () => {
      const [{ CollectionRepository }, { CollectionService }, { ResourceReadingService }, { ResourceWritingService }] =
        await Promise.all([
          import('./collection.repository.ts'),
          import('./collection.service.ts'),
          import('./resource-reading.service.ts'),
          import('./resource-writing.service.ts'),
        ]);
      const { answerDav } = await import('./dav.route.ts');
      const collections = new CollectionService({ ...below, collections: new CollectionRepository(database) });
      const reading = new ResourceReadingService({ ...below, ...stores, naming });
      const writing = new ResourceWritingService({ ...below, ...stores, naming, reading });
      return answerDav({ collections, reading, writing }, authenticator, settings.RATE_LIMIT_PER_MINUTE);
    });
    return { routes: settings.CALDAV ? [route] : [], sweeps: [() => stores.departures.dropExpired()] };
  },
};
