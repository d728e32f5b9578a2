import type { EventFragment } from '../generated/graphql.ts';

export type Event = EventFragment;
export type Change = Event['changes'][number];

/** The latest events of a todo or a list, newest first and with no gaps. */
export interface EventLog {
  readonly events: readonly Event[];
  /** The cursor for the older events, or null if there are none. */
  readonly older: string | null;
}

/**
 * Loads the newest page, and older ones until there are `count` events. Events never change, so those in `held` are
 * kept if the newest page reaches them. A refresh is then one request, however far back the user has read.
 */
export async function loadLog(
  loadPage: (after: string | null) => Promise<EventLog>,
  held: EventLog | undefined,
  count: number,
): Promise<EventLog> {
  let log = await loadPage(null);
  const overlap = held?.events.findIndex(({ id }) => id === log.events.at(-1)?.id) ?? -1;
  if (held && log.older && overlap >= 0)
    log = { events: [...log.events, ...held.events.slice(overlap + 1)], older: held.older };
  while (log.older && log.events.length < count) {
    const page = await loadPage(log.older);
    log = { events: [...log.events, ...page.events], older: page.older };
  }
  return log;
}
