import { deleteDB } from 'idb';
import { Api } from '../api/api.ts';
import type { Logins, Me } from '../api/logins.ts';
import { LogOutDocument, MeDocument } from '../generated/graphql.ts';
import { NotificationStore } from '../notifications/notification-store.ts';
import { DevicePush } from '../notifications/push/device-push.ts';
import { DeviceStorage, storageName } from '../state/device-storage.ts';
import { Observable } from '../state/observable.ts';
import { type Database, openDatabase } from '../sync/database.ts';
import { Store } from '../sync/store.ts';
import { Sync } from '../sync/sync.ts';
import { UndoHistory } from './undo-history.ts';

const CHECK_NOTIFICATIONS_MS = 60_000;

/** Everything that belongs to the user who is logged in. Another user gets another session, and another database. */
export class Session {
  readonly api: Api;
  readonly logins: Logins;
  readonly me: Observable<Me>;
  readonly store: Store;
  readonly sync: Sync;
  readonly history: UndoHistory;
  /** The user's preferences on this device. */
  readonly device: DeviceStorage;
  /** Text that was typed and not yet sent. */
  readonly drafts: DeviceStorage;
  readonly notifications: NotificationStore;
  readonly push: DevicePush;
  readonly #closing = new AbortController();

  static async open(apiUrl: string, logins: Logins, user: Me): Promise<Session> {
    // Another tab has logged out, or has upgraded the database. A reload deals with both.
    const database = await openDatabase(storageName(user.id), () => location.reload());
    const session = new Session(apiUrl, logins, user, database);
    await session.store.read();
    session.#start();
    return session;
  }

  private constructor(apiUrl: string, logins: Logins, user: Me, database: Database) {
    this.api = new Api(apiUrl, logins.tokensOf(user.id));
    this.logins = logins;
    this.me = new Observable(user);
    this.store = new Store(database);
    this.sync = new Sync(this.store, this.api);
    this.history = new UndoHistory(this.store);
    this.device = new DeviceStorage(user.id);
    this.drafts = new DeviceStorage(`drafts:${user.id}`);
    this.notifications = new NotificationStore(this.api, database, this.device, this.#closing.signal);
    this.push = new DevicePush(this.api, logins, this.device, this.#closing.signal);
  }

  /** Stops all work, and keeps what is stored for the user's next login. */
  close(): void {
    this.#closing.abort();
    this.sync.stop();
    this.store.close();
  }

  /** Ends the login and erases the user's data from this browser, unsent edits included. */
  async logOut({ everywhere = false } = {}): Promise<void> {
    const ending = this.api.request(LogOutDocument, { everywhere }, AbortSignal.timeout(everywhere ? 30_000 : 3000));
    // Offline, this device forgets its tokens all the same. Other devices cannot be logged out without the server.
    await (everywhere ? ending : ending.catch(() => {}));
    await this.erase();
  }

  async erase(): Promise<void> {
    this.close();
    // The deletion is requested first, so that it goes ahead even if the tab is closed at once.
    const deletion = deleteDB(this.store.database.name);
    const unsubscribing = this.push.unsubscribe();
    this.logins.forget();
    this.device.erase();
    this.drafts.erase();
    await Promise.all([deletion, unsubscribing]);
  }

  async refreshMe(): Promise<void> {
    this.logins.updateUser((await this.api.request(MeDocument)).me);
  }

  #start(): void {
    const { signal } = this.#closing;
    const followLogin = (): void => {
      const user = this.logins.current.get()?.user;
      if (user?.id === this.me.get().id && JSON.stringify(user) !== JSON.stringify(this.me.get())) this.me.set(user);
    };
    const onConnection = (): void => {
      const connection = this.sync.connection.get();
      if (connection !== 'live' && connection !== 'polling') return;
      this.refreshMe().catch(() => {});
      void this.push.repair();
      if (connection === 'polling') void this.notifications.refresh();
    };
    for (const stop of [this.logins.current.subscribe(followLogin), this.sync.connection.subscribe(onConnection)])
      signal.addEventListener('abort', stop);
    addEventListener('online', this.sync.reconnect, { signal });
    addEventListener('offline', this.sync.reconnect, { signal });
    document.addEventListener('visibilitychange', () => document.hidden || this.sync.now(), { signal });
    this.#watchNotifications();
    // This needs no connection to end the pushes of an earlier user.
    void this.push.repair();
    void this.sync.now();
  }

  #watchNotifications(): void {
    const { signal } = this.#closing;
    const { notifications, sync } = this;
    const refresh = (): unknown => document.hidden || sync.connection.get() === 'offline' || notifications.refresh();
    const timer = setInterval(() => notifications.mayBeStale && refresh(), CHECK_NOTIFICATIONS_MS);
    signal.addEventListener('abort', () => clearInterval(timer));
    document.addEventListener('visibilitychange', refresh, { signal });
    addEventListener('focus', refresh, { signal });
    void notifications.start();
  }
}
