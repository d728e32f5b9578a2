import type { Feature } from '../../platform/feature.ts';
import { NotificationEntity } from './notification.entity.ts';
import { NotificationRepository } from './notification.repository.ts';
import { NotificationService } from './notification.service.ts';
import './notification.schema.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly notifications: NotificationService;
  }
}

export const notificationsFeature: Feature = {
  entities: [NotificationEntity],

  compose({ database, hints }, { feed }) {
    const notifications = new NotificationService(new NotificationRepository(database), feed, hints);
    return { services: { notifications } };
  },
};
