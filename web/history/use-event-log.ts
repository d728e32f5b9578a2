import { useRef, useState } from 'react';
import { type EventFilter, EventsDocument } from '../generated/graphql.ts';
import { useSession } from '../session/use-session.ts';
import { useStoredReply } from '../session/use-stored-reply.ts';
import { historyKey } from '../sync/replica.ts';
import { type Event, type EventLog, loadLog } from './event-log.ts';

export interface ShownLog {
  /** Newest first. Undefined until the server or the device has given any. */
  readonly events: readonly Event[] | undefined;
  readonly hasOlder: boolean;
  /** True if the latest attempt to load failed. */
  readonly isStale: boolean;
  showOlder(): void;
}

const EMPTY_LOG: EventLog = { events: [], older: null };

/**
 * Loads the events of a todo or a list, and keeps them for use offline. It loads again when `version` changes. A null
 * version means that the server does not have the todo or list yet.
 */
export function useEventLog(field: 'todoId' | 'listId', id: string, version: number | null): ShownLog {
  const { api } = useSession();
  const [wanted, setWanted] = useState({ count: 0, attempt: 0 });
  // What the device stored earlier is only shown, and never built on, as some of those events may have been erased.
  const held = useRef<EventLog>(undefined);
  const filter: EventFilter = { [field]: id };
  const loadPage = async (after: string | null): Promise<EventLog> => {
    const { nodes, pageInfo } = (await api.request(EventsDocument, { filter, after })).events;
    return { events: nodes, older: pageInfo.hasNextPage ? pageInfo.endCursor : null };
  };
  const load = async (): Promise<EventLog> => {
    held.current = version === null ? EMPTY_LOG : await loadLog(loadPage, held.current, wanted.count);
    return held.current;
  };
  const { reply, isStale } = useStoredReply(historyKey(id), load, `${version} ${wanted.attempt}`);
  return {
    events: reply?.events,
    hasOlder: Boolean(reply?.older),
    isStale,
    showOlder: () => setWanted({ count: (reply?.events.length ?? 0) + 1, attempt: wanted.attempt + 1 }),
  };
}
