import { trimmedText } from '../../core/text/text.ts';
import { idInput } from '../../core/values.ts';
import { builder } from '../../platform/graphql/builder.ts';
import { type CalendarFeed, type CreatedCalendarFeed, FEED_PATH, MAX_EVENTS, MAX_FEEDS } from './calendar-feed.ts';

const CalendarFeedRef = builder.objectRef<CalendarFeed>('CalendarFeed').implement({
  description: `A lasting link for calendars that know no tasks. It has an event for each open todo with a due date, ${MAX_EVENTS} at most.`,
  fields: (t) => ({
    id: t.exposeID('id', { description: 'A UUID, by which to delete it.' }),
    name: t.exposeString('name', { description: 'The calendar’s name.' }),
    listId: t.exposeID('listId', {
      nullable: true,
      description: 'The one list that it shows, or null for all. While you cannot see that list, it is empty.',
    }),
  }),
});

const CreatedCalendarFeedRef = builder.objectRef<CreatedCalendarFeed>('CreatedCalendarFeed').implement({
  description: 'A new calendar feed, with its link.',
  fields: (t) => ({
    feed: t.expose('feed', { type: CalendarFeedRef, description: 'The feed, as `calendarFeeds` will list it.' }),
    url: t.string({
      description: 'Shown this once. Whoever has it can read those todos, with no login.',
      resolve: ({ key }, _args, { exchange }) => `${exchange.baseUrl}${FEED_PATH}?key=${key}`,
    }),
  }),
});

builder.queryField('calendarFeeds', (t) =>
  t.withAuth({ account: true }).field({
    type: [CalendarFeedRef],
    description: 'Your calendar feeds, oldest first.',
    extensions: { size: { default: MAX_FEEDS, max: MAX_FEEDS } },
    resolve: (_root, _args, { services, viewer }) => services.calendarFeeds.list(viewer.user.id),
  }),
);

builder.mutationFields((t) => ({
  createCalendarFeed: t.withAuth({ account: true }).field({
    type: CreatedCalendarFeedRef,
    description: `Makes a calendar feed. You may have ${MAX_FEEDS} at most.`,
    args: {
      name: t.arg.string({
        required: true,
        description: 'Trimmed; 1 to 100 characters.',
        validate: { schema: trimmedText(1, 100) },
      }),
      listId: t.arg.id({
        description: 'Only this list. By default, all that you can see.',
        validate: { schema: idInput },
      }),
    },
    resolve: (_root, { name, listId }, { services, viewer }) =>
      services.calendarFeeds.create(viewer, name, listId ?? null),
  }),

  deleteCalendarFeed: t.withAuth({ account: true }).field({
    type: CalendarFeedRef,
    description: 'Erases a calendar feed. Its link stops working at once.',
    args: { id: t.arg.id({ required: true, description: 'The id of the feed.', validate: { schema: idInput } }) },
    resolve: (_root, { id }, { services, viewer }) => services.calendarFeeds.delete(viewer, id),
  }),
}));
