import type { Api } from '../api/api.ts';
import { isRefusal } from '../api/api-error.ts';
import { subscribeAlongside } from '../api/subscribe.ts';
import { MarkNotificationsReadDocument, NotificationsDocument, NotifiedDocument } from '../generated/graphql.ts';
import type { DeviceStorage } from '../state/device-storage.ts';
import { Observable } from '../state/observable.ts';
import type { Database } from '../sync/database.ts';
import {
  arrivalsIn,
  isUnread,
  type Notification,
  type NotificationList,
  withArrival,
  withRead,
} from './notification-list.ts';

const PAGE_SIZE = 50;
const LIST_KEY = 'notifications';
const UNSENT_KEY = 'readNotifications';

/** One user's notifications: live while there is a connection, and as they were last loaded while there is none. */
export class NotificationStore {
  /** Null until the database or the server has given a list. */
  readonly list = new Observable<NotificationList | null>(null);
  /** The latest notifications that arrived while the app was open, newest first. */
  readonly arrivals = new Observable<readonly Notification[]>([]);
  /** Why the latest refresh failed, if it did. */
  readonly error = new Observable<unknown>(null);
  readonly #api: Api;
  readonly #database: Database;
  readonly #device: DeviceStorage;
  readonly #signal: AbortSignal;
  #pages = 1;
  #hasLoaded = false;
  #isLive = false;
  #running: Promise<void> | undefined;
  #isLoadWanted = false;
  /** What has changed since the present load began, which its reply may not include. */
  #meanwhile: { arrivals: Notification[]; readIds: string[] } | undefined;

  /** The store works until `signal` aborts. */
  constructor(api: Api, database: Database, device: DeviceStorage, signal: AbortSignal) {
    this.#api = api;
    this.#database = database;
    this.#device = device;
    this.#signal = signal;
  }

  /** Call it before the change feed connects, as the subscription uses the feed's socket. */
  async start(): Promise<void> {
    const stop = subscribeAlongside(this.#api, NotifiedDocument, {
      onOpen: () => {
        this.#isLive = true;
        void this.refresh();
      },
      onEnd: () => {
        this.#isLive = false;
      },
      onData: ({ notified }) => this.#onArrival(notified),
    });
    this.#signal.addEventListener('abort', stop);
    const stored = await this.#database.get('replies', LIST_KEY).catch(() => undefined);
    if (stored && !this.list.get()) this.list.set(stored as NotificationList);
  }

  /** The server announces new notifications, but not that another device has read some. */
  get mayBeStale(): boolean {
    return !this.#isLive || !!this.error.get() || !!this.list.get()?.unreadCount;
  }

  /** Sends the marks that are waiting, and loads the list again. It resolves when that has ended, well or not. */
  refresh = (): Promise<void> => {
    this.#isLoadWanted = true;
    return this.#run();
  };

  showOlder(): Promise<void> {
    if (!this.error.get()) this.#pages++;
    return this.refresh();
  }

  /** From now on a refresh loads one page again. */
  forgetOlder(): void {
    this.#pages = 1;
  }

  /** Shows at once, and waits on the device until the server has it. */
  markRead(matches: (notification: Notification) => boolean): void {
    const list = this.list.get();
    const ids = list?.items.filter((item) => isUnread(item) && matches(item)).map(({ id }) => id) ?? [];
    if (!list || ids.length === 0 || this.#signal.aborted) return;
    this.#device.write(UNSENT_KEY, [...this.#unsent(), ...ids]);
    this.#meanwhile?.readIds.push(...ids);
    this.#show(withRead(list, ids, new Date().toISOString()));
    void this.#run();
  }

  /** Rejects if some are older than the list, and the server cannot be reached to mark those. */
  async markAllRead(): Promise<void> {
    this.markRead(() => true);
    if (!this.list.get()?.unreadCount) return;
    await this.#api.request(MarkNotificationsReadDocument, { ids: null }, this.#signal);
    await this.refresh();
  }

  #run(): Promise<void> {
    this.#running ??= Promise.resolve().then(async () => {
      try {
        while (!this.#signal.aborted && (this.#isLoadWanted || this.#unsent().length > 0))
          await (this.#unsent().length > 0 ? this.#sendMarks() : this.#load());
      } catch (error) {
        this.error.set(error);
      }
      this.#running = undefined;
    });
    return this.#running;
  }

  async #sendMarks(): Promise<void> {
    const ids = this.#unsent().slice(0, PAGE_SIZE);
    await this.#api.request(MarkNotificationsReadDocument, { ids }, this.#signal).catch((error: unknown) => {
      // Marks that the server refuses are dropped, or they would hold up every load.
      if (!isRefusal(error)) throw error;
    });
    const rest = this.#unsent().filter((id) => !ids.includes(id));
    this.#device.write(UNSENT_KEY, rest.length > 0 ? rest : null);
  }

  async #load(): Promise<void> {
    this.#isLoadWanted = false;
    this.#meanwhile = { arrivals: [], readIds: [] };
    const { arrivals, readIds } = this.#meanwhile;
    const loaded = await this.#download().finally(() => {
      this.#meanwhile = undefined;
    });
    // The reply's count and its page are read apart, so only another load can say that both include an arrival.
    if (arrivals.length > 0) this.#isLoadWanted = true;
    const list = withRead(arrivals.reduce(withArrival, loaded), readIds, new Date().toISOString());
    const previous = this.list.get();
    this.#show(list);
    this.error.set(null);
    // What came while the app was closed is only counted on the bell.
    const missed = this.#hasLoaded && previous ? arrivalsIn(list, previous) : [];
    if (missed.length > 0) this.arrivals.set(missed);
    this.#hasLoaded = true;
  }

  async #download(): Promise<NotificationList> {
    const items: Notification[] = [];
    let after: string | null = null;
    for (let page = 1; ; page++) {
      const variables: { first: number; after: string | null } = { first: PAGE_SIZE, after };
      const { notifications, unread } = await this.#api.request(NotificationsDocument, variables, this.#signal);
      const { hasNextPage, endCursor } = notifications.pageInfo;
      items.push(...notifications.nodes);
      if (!hasNextPage || page >= this.#pages) return { items, unreadCount: unread.totalCount, hasOlder: hasNextPage };
      after = endCursor;
    }
  }

  #onArrival(arrival: Notification): void {
    const list = this.list.get();
    if (list?.items.some(({ id }) => id === arrival.id)) return;
    this.#meanwhile?.arrivals.push(arrival);
    if (list) this.#show(withArrival(list, arrival));
    this.arrivals.set([arrival]);
  }

  #unsent(): string[] {
    return this.#device.read<string[]>(UNSENT_KEY) ?? [];
  }

  #show(list: NotificationList): void {
    if (this.#signal.aborted) return;
    this.list.set(list);
    this.#database.put('replies', list, LIST_KEY).catch(() => {});
  }
}
