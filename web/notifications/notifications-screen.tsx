import { Bell, CheckCheck, CloudOff, Settings } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { explain } from '../api/explain.ts';
import { clockAt } from '../dates/calendar.ts';
import { formatTime } from '../dates/date-words.ts';
import { byPastDay } from '../dates/past-days.ts';
import { LoadFault } from '../session/online.tsx';
import { useNow } from '../session/use-now.ts';
import { useIsOffline, useMe, useSession } from '../session/use-session.ts';
import { openTodo, useRoute } from '../shell/route.ts';
import { Screen, ScreenBody } from '../shell/screen.tsx';
import { useObserved } from '../state/use-observed.ts';
import { Button } from '../ui/button.tsx';
import { showToast } from '../ui/overlays/toasts.tsx';
import { Callout, EmptyState } from '../ui/page.tsx';
import { FailingChannels } from './channels/failing-channels.tsx';
import { KINDS } from './kinds.ts';
import { isUnread, type Notification, routeOf } from './notification-list.ts';
import { PushOffer } from './push/push-switch.tsx';
import './notifications-screen.css';

export function NotificationsScreen(): ReactNode {
  const { notifications } = useSession();
  const list = useObserved(notifications.list);
  const error = useObserved(notifications.error);
  const isOffline = useIsOffline();
  const { timeZone } = useMe();
  const today = useNow().day;
  useEffect(() => {
    void notifications.refresh();
    return () => notifications.forgetOlder();
  }, [notifications]);

  const days = byPastDay(list?.items ?? [], ({ createdAt }) => createdAt, timeZone, today);
  const markAllRead = (): unknown => notifications.markAllRead().catch((fault) => showToast(explain(fault)));
  return (
    <Screen
      title="Notifications"
      subtitle={list && (list.unreadCount > 0 ? `${list.unreadCount} unread` : 'Nothing unread')}
      backTo="#/browse"
      buttons={
        <>
          {!!list?.items.length && (
            <Button variant="quiet" icon={CheckCheck} aria-label="Mark all as read" onPress={markAllRead}>
              <span className="wide-only">Mark all as read</span>
            </Button>
          )}
          <a
            className="button button-quiet button-icon"
            href="#/settings/notifications"
            aria-label="Notification settings"
            title="Notification settings"
          >
            <Settings />
          </a>
        </>
      }
    >
      <ScreenBody>
        {isOffline && list && <Callout tone="warning">You are offline, so the newest may be missing.</Callout>}
        {!isOffline && !!error && (
          <LoadFault query={{ data: list, error, isLoading: false, reload: notifications.refresh }} />
        )}
        {!isOffline && <FailingChannels />}
        {!isOffline && <PushOffer />}
        {isOffline && !list && (
          <EmptyState icon={CloudOff} title="You are offline">
            Your notifications appear when the connection is back.
          </EmptyState>
        )}
        {list?.items.length === 0 && (
          <EmptyState icon={Bell} title="Nothing new">
            Your reminders come here, and so does what others do with your todos and lists.
          </EmptyState>
        )}
        {days.map(({ title, items }) => (
          <section key={title} className="notification-day">
            <h2>{title}</h2>
            <ul>
              {items.map((item) => (
                <NotificationRow key={item.id} notification={item} />
              ))}
            </ul>
          </section>
        ))}
        {list?.hasOlder && !isOffline && <Button onPress={() => notifications.showOlder()}>Show earlier</Button>}
      </ScreenBody>
    </Screen>
  );
}

function NotificationRow({ notification }: { notification: Notification }): ReactNode {
  const { notifications } = useSession();
  const { timeZone } = useMe();
  const openId = useRoute().todoId;
  const { id, kind, text, createdAt, todoId } = notification;
  // A newer server may have kinds that this app does not know.
  const Icon = KINDS[kind]?.icon ?? Bell;
  const route = routeOf(notification);
  const markRead = (): void => notifications.markRead((each) => each.id === id);
  const shared = {
    className: 'notification',
    'data-unread': isUnread(notification),
    children: (
      <>
        <Icon />
        <span className="notification-text">{text}</span>
        <time className="muted small" dateTime={createdAt}>
          {formatTime(clockAt(Date.parse(createdAt), timeZone).time)}
        </time>
        {isUnread(notification) ? (
          <span className="notification-dot" role="img" aria-label="unread" />
        ) : (
          <span className="notification-dot" />
        )}
      </>
    ),
  };
  return (
    <li>
      {route ? (
        <a
          {...shared}
          href={route}
          aria-current={todoId !== null && todoId === openId ? 'true' : undefined}
          onClick={(event) => {
            markRead();
            if (!todoId || event.ctrlKey || event.metaKey) return;
            // Closing the todo must then undo this step in the history, which a plain link would not allow.
            event.preventDefault();
            openTodo(todoId);
          }}
        />
      ) : (
        <button {...shared} type="button" onClick={markRead} />
      )}
    </li>
  );
}
