import type { NotificationFragment } from '../generated/graphql.ts';

export type Notification = NotificationFragment;

/** The newest of a user's notifications. */
export interface NotificationList {
  /** Newest first. */
  readonly items: readonly Notification[];
  /** Also counts those that are older than `items`. */
  readonly unreadCount: number;
  readonly hasOlder: boolean;
}

/** The server keeps no more than this. */
const MOST_KEPT = 500;

export function isUnread({ readAt }: Notification): boolean {
  return readAt === null;
}

/** Adds a notification that has just arrived, unless the list has it already. */
export function withArrival(list: NotificationList, arrival: Notification): NotificationList {
  if (list.items.some(({ id }) => id === arrival.id)) return list;
  return {
    ...list,
    items: [arrival, ...list.items].slice(0, MOST_KEPT),
    unreadCount: Math.min(list.unreadCount + Number(isUnread(arrival)), MOST_KEPT),
  };
}

export function withRead(list: NotificationList, ids: readonly string[], readAt: string): NotificationList {
  const wanted = new Set(ids);
  const changed = new Set(list.items.filter((item) => isUnread(item) && wanted.has(item.id)));
  if (changed.size === 0) return list;
  return {
    ...list,
    items: list.items.map((item) => (changed.has(item) ? { ...item, readAt } : item)),
    unreadCount: Math.max(list.unreadCount - changed.size, 0),
  };
}

/** The unread notifications that `next` has at its top and `previous` lacks. An older page brings none. */
export function arrivalsIn(next: NotificationList, previous: NotificationList): Notification[] {
  const known = new Set(previous.items.map(({ id }) => id));
  const newest = previous.items[0]?.createdAt ?? '';
  return next.items.filter((item) => isUnread(item) && !known.has(item.id) && item.createdAt >= newest);
}

/** The route of a notification's subject. A todo opens beside the notifications. A list that was lost has no route. */
export function routeOf({ kind, todoId, listId }: Notification): string | null {
  if (todoId) return `#/notifications?todo=${todoId}`;
  return listId && kind !== 'LIST_LOST' ? `#/list/${listId}` : null;
}

/** The number on the bell, which has room for three characters. */
export function shortCount(count: number): string {
  return count > 99 ? '99+' : String(count);
}
