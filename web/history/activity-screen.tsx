import { CloudOff, History } from 'lucide-react';
import type { ReactNode } from 'react';
import { clockAt } from '../dates/calendar.ts';
import { formatTime } from '../dates/date-words.ts';
import { byPastDay } from '../dates/past-days.ts';
import type { List } from '../plan/plan.ts';
import { usePlan, useSession } from '../session/use-session.ts';
import { hrefOfList, openTodo } from '../shell/route.ts';
import { Screen, ScreenBody } from '../shell/screen.tsx';
import { useDebounced } from '../state/use-debounced.ts';
import { Button } from '../ui/button.tsx';
import { Avatar } from '../ui/marks.tsx';
import { Callout, EmptyState } from '../ui/page.tsx';
import { MissingPage } from '../views/view-screen.tsx';
import type { Event } from './event-log.ts';
import type { Reader } from './phrase.ts';
import { sentenceOf } from './sentences.ts';
import { useEventLog } from './use-event-log.ts';
import { useReader } from './use-reader.ts';
import './activity-screen.css';

/** What has happened in a list, newest first. */
export function ActivityScreen({ listId }: { listId: string }): ReactNode {
  const list = usePlan().lists.get(listId);
  return list ? <Activity list={list} /> : <MissingPage page="list" />;
}

function Activity({ list }: { list: List }): ReactNode {
  const reader = useReader();
  // Whatever makes an event also comes on the feed, which raises the replica's revision and redraws this screen.
  const { replica, revision } = useSession().store.snapshot;
  const version = useDebounced(replica.lists.has(list.id) ? revision : null);
  const { events, hasOlder, isStale, showOlder } = useEventLog('listId', list.id, version);
  return (
    <Screen title="Activity" subtitle={list.name} backTo={hrefOfList(list.id)}>
      <ScreenBody>
        {!events && !isStale && <p className="muted">Loading…</p>}
        {isStale && !events?.length && (
          <EmptyState icon={CloudOff} title="The server cannot be reached">
            This list’s activity appears when you are online again.
          </EmptyState>
        )}
        {isStale && !!events?.length && (
          <Callout>This is the activity as you last saw it. The rest appears when the server can be reached.</Callout>
        )}
        {!isStale && events?.length === 0 && (
          <EmptyState icon={History} title="No activity yet">
            When someone adds, changes or completes a todo in this list, it shows here.
          </EmptyState>
        )}
        {byPastDay(events ?? [], ({ at }) => at, reader.zone, reader.today).map((day) => (
          <section key={day.title} className="activity-day">
            <h2>{day.title}</h2>
            <ol>
              {day.items.map((event) => (
                <ActivityLine key={event.id} event={event} reader={reader} />
              ))}
            </ol>
          </section>
        ))}
        {hasOlder && (
          <Button variant="chip" className="activity-older" onPress={showOlder}>
            Show earlier
          </Button>
        )}
      </ScreenBody>
    </Screen>
  );
}

function ActivityLine({ event, reader }: { event: Event; reader: Reader }): ReactNode {
  const { actor, beforeTitle, title, afterTitle } = sentenceOf(event, reader, { namesTodo: true });
  const todo = reader.plan.todos.get(event.todoId ?? '');
  const content = (
    <>
      <Avatar name={event.actor?.name ?? '?'} isDecoration />
      <span className="activity-sentence">
        <bdi>{actor}</bdi>
        {beforeTitle}
        {title && <bdi className="activity-title">{title}</bdi>}
        {afterTitle}
      </span>
      <time dateTime={event.at}>{formatTime(clockAt(Date.parse(event.at), reader.zone).time)}</time>
    </>
  );
  return (
    <li>
      {todo ? (
        <button type="button" className="activity-line" onClick={() => openTodo(todo.id)}>
          {content}
        </button>
      ) : (
        <p className="activity-line">{content}</p>
      )}
    </li>
  );
}
