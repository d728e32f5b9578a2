export const MAX_FEEDS = 10;
export const MAX_EVENTS = 5000;
/** A feed's key is in the query, which the server does not log. */
export const FEED_PATH = '/calendar/todos.ics';

/** A lasting link to a user's dated todos. */
export interface CalendarFeed {
  readonly id: string;
  readonly userId: string;
  readonly name: string;
  readonly listId: string | null;
}

export interface CreatedCalendarFeed {
  readonly feed: CalendarFeed;
  readonly key: string;
}
