import type { Feature } from '../../platform/feature.ts';
import { CalendarFeedEntity } from './calendar-feed.entity.ts';
import { CalendarFeedRepository } from './calendar-feed.repository.ts';
import { calendarFeedRoute } from './calendar-feed.route.ts';
import { CalendarFeedService } from './calendar-feed.service.ts';
import './calendar-feed.schema.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly calendarFeeds: CalendarFeedService;
  }
}

export const calendarFeedsFeature: Feature<{ readonly RATE_LIMIT_PER_MINUTE: number }> = {
  entities: [CalendarFeedEntity],

  compose({ settings, database }, below) {
    const calendarFeeds = new CalendarFeedService({ ...below, calendarFeeds: new CalendarFeedRepository(database) });
    below.passwordResets.onUnconfirmedReset((tx, userId) => calendarFeeds.deleteAll(tx, userId));
    return { services: { calendarFeeds }, routes: [calendarFeedRoute(calendarFeeds, settings.RATE_LIMIT_PER_MINUTE)] };
  },
};
