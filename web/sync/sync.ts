import type { Api } from '../api/api.ts';
import { ApiError, codeOf } from '../api/api-error.ts';
import { subscribe } from '../api/subscribe.ts';
import { ChangesDocument, ListsDocument, WatchDocument } from '../generated/graphql.ts';
import type { Plan } from '../plan/plan.ts';
import { newId } from '../state/ids.ts';
import { Observable } from '../state/observable.ts';
import type { Head } from './database.ts';
import { deliver } from './delivery.ts';
import { type Claim, claimOldest, LEASE_MS, markAnswered, updateLease } from './outbox.ts';
import { type Page, storedHead, storeEvent, storeMemberNames, storePages } from './replica.ts';
import type { Store } from './store.ts';

/** `polling` means that requests work but the WebSocket does not, as behind some proxies. */
export type Connection = 'connecting' | 'live' | 'polling' | 'offline';

const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 15_000;

/** Keeps a store in step with the server, as docs/sync.md describes: it catches up, sends the outbox, and stays live. */
export class Sync {
  readonly connection = new Observable<Connection>('connecting');
  /** Names this tab in the lease on the outbox. */
  readonly tabId = newId();
  readonly #store: Store;
  readonly #api: Api;
  #running: Promise<void> | undefined;
  #isRoundWanted = false;
  #isCatchUpWanted = true;
  #isStopped = false;
  /** True while the server's rate limit forbids requests. */
  #isPaused = false;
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
      while (this.#isRoundWanted && !this.#isStopped && !this.#isPaused) {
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
    } catch (error) {
      if (this.#isStopped) return;
      this.#isCatchUpWanted = true;
      if (error instanceof ApiError && error.code === 'RATE_LIMITED')
        return this.#pause(error.details.retryAfter ?? 60);
      this.#disconnect();
      this.connection.set('offline');
      this.#retryLater();
    }
  }

  readonly #request: Api['request'] = (operation, variables, signal) =>
    this.#isStopped
      ? Promise.reject(new Error('Sync has stopped.'))
      : this.#api.request(operation, variables, AbortSignal.any([this.#requests.signal, ...(signal ? [signal] : [])]));

  /** Returns the replica, once it has every change that was made before the call. */
  readonly #catchUp = async (): Promise<Plan> => {
    const store = this.#store;
    let head = await storedHead(store.database);
    const { revision } = head;
    // Another tab's query serves as well, if it was sent after this call. So tabs that overtake each other all finish.
    while (head.checkedRevision <= revision && !(await this.#pull(head))) {
      await store.changed();
      head = await storedHead(store.database);
    }
    await store.changed();
    return store.snapshot.replica;
  };

  /** Asks for the changes after `head`, and stores them. Returns true if there are no more. */
  async #pull(head: Head): Promise<boolean> {
    const { database } = this.#store;
    // The old replica stays on the screen until the new one is whole.
    const replace = async (): Promise<boolean> => storePages(database, head, await this.#download(), { replace: true });
    // A replica with rows and no cursor was stored by an earlier build.
    if (head.cursor === null && head.revision > 0) return replace();
    try {
      const { changes } = await this.#request(ChangesDocument, { since: head.cursor });
      return await storePages(database, head, [changes]);
    } catch (error) {
      // VALIDATION_ERROR means that the server cannot read the cursor, as after a downgrade.
      if (codeOf(error) !== 'RESYNC_REQUIRED' && codeOf(error) !== 'VALIDATION_ERROR') throw error;
      return replace();
    }
  }

  async #download(): Promise<Page[]> {
    const pages: Page[] = [];
    while (pages.at(-1)?.hasMore ?? true)
      pages.push((await this.#request(ChangesDocument, { since: pages.at(-1)?.cursor })).changes);
    return pages;
  }

  async #sendOutbox(): Promise<void> {
    const { database } = this.#store;
    while (!this.#isStopped) {
      const claim = await claimOldest(database, this.tabId);
      if (claim === 'empty') return;
      // The tab that holds the lease may have closed, so look again when the lease would lapse.
      if (claim === 'leased') return this.#retryIn(LEASE_MS / 2);
      await this.#withLease((request) => this.#settle(claim, request));
    }
  }

  /**
   * Keeps the lease while `work` runs, and then releases it. A browser may freeze a tab at any point, and another tab
   * then sends the same edit and later ones. So the request that `work` is given stops once the lease is lost.
   */
  async #withLease(work: (request: Api['request']) => Promise<void>): Promise<void> {
    const { database } = this.#store;
    const lost = new AbortController();
    const renew = async (): Promise<void> => {
      if (!(await updateLease(database, this.tabId, 'renew'))) lost.abort();
    };
    const renewal = setInterval(() => renew().catch(() => {}), LEASE_MS / 4);
    try {
      await work(async (operation, variables) => {
        await renew();
        lost.signal.throwIfAborted();
        return this.#request(operation, variables, lost.signal);
      });
    } catch (error) {
      if (!lost.signal.aborted) throw error;
    } finally {
      clearInterval(renewal);
      await updateLease(database, this.tabId, 'release');
    }
  }

  /** An entry leaves the outbox only when the replica has its result, so the screen never goes back in between. */
  async #settle(claim: Claim, request: Api['request']): Promise<void> {
    const store = this.#store;
    if (claim.entry.stage !== 'answered') {
      // An earlier attempt may have arrived, and the replica must show that before the edit is fitted to it.
      await (claim.entry.stage === 'sent' ? this.#catchUp() : store.read());
      const notice = await deliver(claim.entry, store.snapshot.replica, { request, catchUp: this.#catchUp });
      await markAnswered(store.database, claim, notice);
    }
    await this.#catchUp();
    await store.database.delete('outbox', claim.key);
    await store.changed();
    this.#retryMs = FIRST_RETRY_MS;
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
          this.#onEvent(since, page).catch(this.now);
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

  async #onEvent(since: string | null, page: Page): Promise<void> {
    await ((await storeEvent(this.#store.database, since, page)) ? this.#store.changed() : this.now());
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
    if (this.#isStopped || this.#isPaused) return;
    clearTimeout(this.#retry);
    this.#retry = setTimeout(() => {
      this.#isPaused = false;
      void this.#run();
    }, ms);
  }

  #pause(seconds: number): void {
    // The server has answered, so the app is not offline.
    if (this.connection.get() === 'offline') this.connection.set('connecting');
    this.#retryIn(seconds * 1000);
    this.#isPaused = true;
  }
}
