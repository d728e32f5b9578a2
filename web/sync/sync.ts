import type { Api } from '../api/api.ts';
import { codeOf } from '../api/api-error.ts';
import { subscribe } from '../api/subscribe.ts';
import { ChangesDocument, ListsDocument, WatchDocument } from '../generated/graphql.ts';
import { newId } from '../state/ids.ts';
import { Observable } from '../state/observable.ts';
import { deliver } from './delivery.ts';
import { type Claim, claimOldest, LEASE_MS, markAnswered, updateLease } from './outbox.ts';
import { type Page, storedCursor, storeMemberNames, storePages } from './replica.ts';
import type { Store } from './store.ts';

/** `polling` means that requests work but the WebSocket does not, as behind some proxies. */
export type Connection = 'connecting' | 'live' | 'polling' | 'offline';

const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 15_000;

/** Keeps a store in step with the server, as docs/sync.md describes: it catches up, sends the outbox, and stays live. */
export class Sync {
  readonly connection = new Observable<Connection>('connecting');
  readonly #store: Store;
  readonly #api: Api;
  readonly #tabId = newId();
  #running: Promise<void> | undefined;
  #isRoundWanted = false;
  #isCatchUpWanted = true;
  #isStopped = false;
  #requests = new AbortController();
  #stopWatching: (() => void) | undefined;
  #retry: ReturnType<typeof setTimeout> | undefined;
  #retryMs = FIRST_RETRY_MS;

  constructor(store: Store, api: Api) {
    this.#store = store;
    this.#api = api;
    store.onEntries = () => void this.#run();
  }

  /** Catches up and sends the outbox now. It resolves when that has ended, well or not. */
  now = (): Promise<void> => {
    this.#isCatchUpWanted = true;
    return this.#run();
  };

  /** Drops the present connection and makes a new one, for when the network has changed. */
  reconnect = (): Promise<void> => {
    this.#disconnect();
    return this.now();
  };

  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#retry);
    this.#disconnect();
  }

  #run(): Promise<void> {
    this.#isRoundWanted = true;
    this.#running ??= Promise.resolve().then(async () => {
      while (this.#isRoundWanted && !this.#isStopped) {
        this.#isRoundWanted = false;
        await this.#round();
      }
      this.#running = undefined;
    });
    return this.#running;
  }

  async #round(): Promise<void> {
    try {
      if (this.#isCatchUpWanted || !this.#stopWatching) {
        this.#isCatchUpWanted = false;
        await this.#catchUp();
      }
      await this.#sendOutbox();
      if (this.#isStopped) return;
      if (this.connection.get() === 'offline') this.connection.set('connecting');
      this.#stopWatching ??= this.#watch(this.#store.snapshot.cursor);
    } catch {
      this.#disconnect();
      this.connection.set('offline');
      this.#retryLater();
    }
  }

  readonly #request: Api['request'] = (operation, variables) =>
    this.#isStopped
      ? Promise.reject(new Error('Sync has stopped.'))
      : this.#api.request(operation, variables, this.#requests.signal);

  /** Returns once the stored replica has every change that was made before the call. */
  readonly #catchUp = async (): Promise<void> => {
    const { database } = this.#store;
    for (let isCurrent = false; !isCurrent; ) {
      const since = await storedCursor(database);
      try {
        const { changes } = await this.#request(ChangesDocument, { since });
        isCurrent = (await storePages(database, since, [changes])) && !changes.hasMore;
      } catch (error) {
        if (codeOf(error) !== 'RESYNC_REQUIRED') throw error;
        // The old replica stays on the screen until the new one is whole.
        isCurrent = await storePages(database, since, await this.#download(), { replace: true });
      }
      await this.#store.changed();
    }
  };

  async #download(): Promise<Page[]> {
    const pages: Page[] = [];
    while (pages.at(-1)?.hasMore ?? true)
      pages.push((await this.#request(ChangesDocument, { since: pages.at(-1)?.cursor })).changes);
    return pages;
  }

  async #sendOutbox(): Promise<void> {
    const { database } = this.#store;
    while (!this.#isStopped) {
      const claim = await claimOldest(database, this.#tabId);
      if (claim === 'empty') return;
      // The tab that holds the lease may have closed, so look again when the lease would lapse.
      if (claim === 'leased') return this.#retryIn(LEASE_MS / 2);
      const renewal = setInterval(async () => {
        const isHeld = await updateLease(database, this.#tabId, 'renew').catch(() => false);
        if (!isHeld) this.#disconnect();
      }, LEASE_MS / 4);
      try {
        await this.#settle(claim);
      } finally {
        clearInterval(renewal);
        await updateLease(database, this.#tabId, 'release');
      }
    }
  }

  /** An entry leaves the outbox only when the replica has its result, so the screen never goes back in between. */
  async #settle(claim: Claim): Promise<void> {
    const store = this.#store;
    if (claim.entry.stage !== 'answered') {
      // An earlier attempt may have arrived, and the replica must show that before the edit is fitted to it.
      await (claim.entry.stage === 'sent' ? this.#catchUp() : store.read());
      const courier = { request: this.#request, replica: () => store.snapshot.replica, catchUp: this.#catchUp };
      await markAnswered(store.database, claim, await deliver(claim.entry, courier));
    }
    await this.#catchUp();
    await store.database.delete('outbox', claim.key);
    await store.changed();
  }

  #watch(cursor: string | null): () => void {
    let since = cursor;
    let isFirst = true;
    return subscribe(
      this.#api,
      WatchDocument,
      { since },
      {
        onData: ({ todoChanges: page }) => {
          this.connection.set('live');
          this.#retryMs = FIRST_RETRY_MS;
          this.#storeEvent(since, page).catch(this.now);
          // A failure here only leaves old names on the screen until the next connection.
          if (isFirst) this.#refreshNames().catch(() => {});
          [since, isFirst] = [page.cursor, false];
        },
        // The next round's query renews the token or resyncs, and then subscribes from the latest cursor.
        onEnd: () => {
          this.#stopWatching = undefined;
          this.connection.set(isFirst ? 'polling' : 'connecting');
          this.#retryLater();
        },
      },
    );
  }

  async #storeEvent(since: string | null, page: Page): Promise<void> {
    const { database } = this.#store;
    if (await storePages(database, since, [page])) await this.#store.changed();
    // A query or another tab has overtaken the event. Unless that ended at the same cursor, something may be missing.
    else if ((await storedCursor(database)) !== page.cursor) await this.now();
  }

  async #refreshNames(): Promise<void> {
    await storeMemberNames(this.#store.database, (await this.#request(ListsDocument)).lists);
    await this.#store.changed();
  }

  #disconnect(): void {
    this.#stopWatching?.();
    this.#stopWatching = undefined;
    this.#requests.abort();
    this.#requests = new AbortController();
  }

  #retryLater(): void {
    this.#retryIn(this.#retryMs);
    this.#retryMs = Math.min(this.#retryMs * 2, LONGEST_RETRY_MS);
  }

  #retryIn(ms: number): void {
    clearTimeout(this.#retry);
    if (!this.#isStopped) this.#retry = setTimeout(() => this.#run(), ms);
  }
}
