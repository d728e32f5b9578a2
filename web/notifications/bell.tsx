import { Bell } from 'lucide-react';
import type { ReactNode } from 'react';
import { useSession } from '../session/use-session.ts';
import { useObserved } from '../state/use-observed.ts';
import { shortCount } from './notification-list.ts';
import './bell.css';

export function useUnreadCount(): number {
  return useObserved(useSession().notifications.list)?.unreadCount ?? 0;
}

export function UnreadCount(): ReactNode {
  const count = useUnreadCount();
  return (
    count > 0 && (
      <span className="unread-count" role="img" aria-label={`${count} unread`}>
        {shortCount(count)}
      </span>
    )
  );
}

/** Stands in a page's header on a phone, which has no sidebar. */
export function BellLink(): ReactNode {
  return (
    <a className="button button-quiet button-icon bell phone-only" href="#/notifications">
      <Bell role="img" aria-label="Notifications" />
      <UnreadCount />
    </a>
  );
}
