import type { EntitySchema } from '@mikro-orm/core';
import { accountsFeature } from '../features/accounts/accounts.feature.ts';
import { attachmentsFeature } from '../features/attachments/attachments.feature.ts';
import { backupsFeature } from '../features/backups/backups.feature.ts';
import { botsFeature } from '../features/bots/bots.feature.ts';
import { caldavFeature } from '../features/caldav/caldav.feature.ts';
import { calendarFeedsFeature } from '../features/calendar-feeds/calendar-feeds.feature.ts';
import { channelsFeature } from '../features/channels/channels.feature.ts';
import { commentsFeature } from '../features/comments/comments.feature.ts';
import { feedFeature } from '../features/feed/feed.feature.ts';
import { filtersFeature } from '../features/filters/filters.feature.ts';
import { historyFeature } from '../features/history/history.feature.ts';
import { listsFeature } from '../features/lists/lists.feature.ts';
import { notificationsFeature } from '../features/notifications/notifications.feature.ts';
import { quickAddFeature } from '../features/quick-add/quick-add.feature.ts';
import { quotaFeature } from '../features/quota/quota.feature.ts';
import { remindersFeature } from '../features/reminders/reminders.feature.ts';
import { sharingFeature } from '../features/sharing/sharing.feature.ts';
import { syncFeature } from '../features/sync/sync.feature.ts';
import { tagsFeature } from '../features/tags/tags.feature.ts';
import { todosFeature } from '../features/todos/todos.feature.ts';
import { transferFeature } from '../features/transfer/transfer.feature.ts';
import { webhooksFeature } from '../features/webhooks/webhooks.feature.ts';
import type { Feature, Platform } from '../platform/feature.ts';
import type { Services } from '../platform/graphql/context.ts';
import type { Route } from '../platform/http/route.ts';
import type { Sweep } from '../platform/jobs/housekeeping.ts';
import { keepHouse } from '../platform/jobs/housekeeping.ts';
import type { JobTasks, Tasks } from '../platform/jobs/job.ts';
import type { Config } from './config.ts';

// Exported from here, so that every feature has added its fields before the schema is built.
export { buildSchema } from '../platform/graphql/schema.ts';

/** All features, in dependency order. A feature may import the earlier ones, and receives their services. */
export const FEATURES: readonly Feature<Config>[] = [
  accountsFeature,
  feedFeature,
  listsFeature,
  todosFeature,
  tagsFeature,
  syncFeature,
  sharingFeature,
  quickAddFeature,
  filtersFeature,
  attachmentsFeature,
  quotaFeature,
  commentsFeature,
  historyFeature,
  notificationsFeature,
  remindersFeature,
  channelsFeature,
  transferFeature,
  caldavFeature,
  calendarFeedsFeature,
  webhooksFeature,
  botsFeature,
  backupsFeature,
];

export const ENTITIES: readonly EntitySchema[] = FEATURES.flatMap(({ entities = [], disposable = [] }) => [
  ...entities,
  ...disposable,
]);

export interface Composition extends JobTasks {
  readonly services: Services;
  readonly routes: readonly Route[];
}

export function composeFeatures(platform: Platform<Config>): Composition {
  const services = {} as Services;
  const routes: Route[] = [];
  const sweeps: Sweep[] = [() => platform.jobs.deleteFailed()];
  const tasks: Partial<Tasks> = { housekeeping: () => keepHouse(sweeps) };
  const slowTasks: Partial<Tasks> = {};
  for (const feature of FEATURES) {
    const parts = feature.compose(platform, services);
    Object.assign(services, parts.services);
    Object.assign(tasks, parts.tasks);
    Object.assign(slowTasks, parts.slowTasks);
    routes.push(...(parts.routes ?? []));
    sweeps.push(...(parts.sweeps ?? []));
  }
  return { services, routes, tasks, slowTasks };
}
