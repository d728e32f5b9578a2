import { type ReactNode, useEffect, useState } from 'react';
import type { Session } from '../session/session.ts';
import { useSession } from '../session/use-session.ts';
import { hrefOf, navigate, openTodo, useRoute } from '../shell/route.ts';
import { counted } from '../ui/counted.ts';
import { dismissModals } from '../ui/overlays/modals.tsx';
import { showToast } from '../ui/overlays/toasts.tsx';
import { useUnreadCount } from './bell.tsx';
import { isUnread, type Notification } from './notification-list.ts';

const REMINDER_SHOWN_MS = 20_000;

/** Tells of new notifications on every page: on the app's icon, to screen readers, and for reminders by a toast. */
export function Arrivals(): ReactNode {
  const session = useSession();
  const { notifications } = session;
  const unreadCount = useUnreadCount();
  const { todoId } = useRoute();
  const [announcedCount, setAnnouncedCount] = useState<number | null>(null);

  useEffect(() => showBadge(unreadCount), [unreadCount]);
  useEffect(() => () => showBadge(0), []);
  useEffect(() => {
    if (todoId) notifications.markRead((each) => each.todoId === todoId);
  }, [notifications, todoId]);
  useEffect(() => watchReminders(session), [session]);
  useEffect(
    () => notifications.arrivals.subscribe(() => setAnnouncedCount(notifications.list.get()?.unreadCount ?? null)),
    [notifications],
  );

  return (
    <div className="visually-hidden" aria-live="polite" data-react-aria-top-layer>
      {/* Reading one empties this, so that the next arrival is announced even if it brings the same count back. */}
      {unreadCount > 0 && unreadCount === announcedCount && counted(unreadCount, 'unread notification')}
    </div>
  );
}

/** Zero removes the badge. */
function showBadge(count: number): void {
  if ('setAppBadge' in navigator) navigator.setAppBadge(count).catch(() => {});
}

/** Shows a toast for reminders that arrive. In a hidden tab the toast waits until the tab is shown. */
function watchReminders({ notifications }: Session): () => void {
  let waiting: readonly Notification[] = [];
  const open = ({ id, todoId }: Notification): void => {
    dismissModals();
    notifications.markRead((each) => each.id === id);
    openTodo(todoId);
  };
  const openAll = (): void => {
    dismissModals();
    navigate(hrefOf({ page: 'notifications' }));
  };
  const show = (): void => {
    if (document.hidden) return;
    const items = notifications.list.get()?.items ?? [];
    const reminders = waiting.filter((each) => isUnread(items.find(({ id }) => id === each.id) ?? each));
    const [first] = reminders;
    waiting = [];
    if (reminders.length > 1) {
      showToast(counted(reminders.length, 'reminder'), { label: 'Show', run: openAll }, REMINDER_SHOWN_MS);
    } else if (first) showToast(first.text, { label: 'Open', run: () => open(first) }, REMINDER_SHOWN_MS);
  };
  const stop = notifications.arrivals.subscribe(() => {
    waiting = [...waiting, ...notifications.arrivals.get().filter(({ kind }) => kind === 'REMINDER')];
    show();
  });
  document.addEventListener('visibilitychange', show);
  return () => {
    stop();
    document.removeEventListener('visibilitychange', show);
  };
}
