import 'fake-indexeddb/auto';
import { randomUUID } from 'node:crypto';
import { unwrap } from 'idb';
import { afterAll, beforeAll, expect, onTestFinished, vi } from 'vitest';
import { Api } from '../../../web/api/api.ts';
import { Logins } from '../../../web/api/logins.ts';
import { UndoHistory } from '../../../web/session/undo-history.ts';
import { openDatabase } from '../../../web/sync/database.ts';
import { Store } from '../../../web/sync/store.ts';
import { Sync } from '../../../web/sync/sync.ts';
import { Network, NetworkSocket } from './network.ts';

/** Gives Node the parts of a browser that the offline core uses, for the tests of a file. */
export function useBrowserGlobals() {
  beforeAll(() => {
    const items = new Map();
    vi.stubGlobal('localStorage', {
      getItem: (key) => items.get(key) ?? null,
      setItem: (key, value) => items.set(key, value),
      removeItem: (key) => items.delete(key),
    });
    vi.stubGlobal('WebSocket', NetworkSocket);
  });
  afterAll(() => vi.unstubAllGlobals());
}

/** A browser with its own storage and network. Its tabs close when the test ends. */
export class Device {
  id = randomUUID();
  tabs = [];

  constructor(server) {
    this.server = server;
    this.network = new Network(server);
    // The app keeps its stored values apart by path, so each device gets a path.
    Object.assign(globalThis, { location: { pathname: `/${this.id}/` }, addEventListener() {} });
    this.logins = new Logins();
    for (const name of ['location', 'addEventListener']) delete globalThis[name];
    onTestFinished(() => this.close());
  }

  /** Returns a tab that has caught up, on a new device of this user. */
  static async tabOf(server, user) {
    const device = new Device(server);
    await device.logIn(user);
    const tab = await device.open(user);
    await tab.settle();
    return tab;
  }

  async logIn({ user }) {
    this.logins.logIn((await this.server.anonymous.logIn(user.email)).tokens);
  }

  /** The server refuses a spoilt token as it refuses an expired one. */
  expireToken({ user }) {
    const tokens = this.logins.tokensOf(user.id);
    if (tokens.read()) tokens.write({ ...tokens.read(), accessToken: 'expired' });
  }

  async open(user) {
    const tab = new Tab(this, user, await openDatabase(`${this.id} ${user.user.id}`, () => tab.close()));
    this.tabs.push(tab);
    await tab.store.read();
    return tab;
  }

  async close() {
    for (const tab of this.tabs) tab.close();
    await this.network.close();
  }
}

/** The parts of a `Session` that work without a page. */
class Tab {
  isClosed = false;
  /** Called at each transaction and before and after each request, which are all the points at which a tab waits. */
  onWait = () => {};

  constructor(device, user, database) {
    Object.assign(this, { device, user, network: device.network });
    const raw = unwrap(database);
    const begin = raw.transaction.bind(raw);
    raw.transaction = (...settings) => {
      const transaction = begin(...settings);
      this.onWait(transaction);
      return transaction;
    };
    const send = (_url, request) => device.network.send(this, request);
    this.api = new Api(device.network.url, device.logins.tokensOf(user.user.id), send);
    this.store = new Store(database);
    this.sync = new Sync(this.store, this.api);
    this.history = new UndoHistory(this.store);
  }

  get plan() {
    return this.store.plan.get();
  }

  get notices() {
    return this.store.notices.get().map(({ id: _id, madeAt: _madeAt, ...notice }) => notice);
  }

  /** Makes the edits as one step that can be undone, and resolves when they are stored. */
  async perform(...edits) {
    const step = this.history.perform(edits);
    await this.store.read();
    return step;
  }

  async undo(step) {
    this.history.undo(step);
    await this.store.read();
  }

  /** Goes online, and syncs until the outbox is empty. */
  async settle() {
    this.network.setOnline(true);
    const sync = async () => {
      await this.sync.now();
      return this.sync.connection.get() === 'offline' ? 'offline' : this.store.waiting.get();
    };
    await expect.poll(sync, { interval: 1, timeout: 30_000 }).toEqual([]);
  }

  /** Ages this tab's lease, if it has one, as some seconds of being closed or frozen would. */
  async lapseLease() {
    const database = await openDatabase(this.store.database.name, () => {});
    const { store, done } = database.transaction('lease', 'readwrite');
    const lease = await store.get('lease');
    if (lease?.tabId === this.sync.tabId) store.put({ ...lease, renewedAt: 0 }, 'lease');
    await done;
    database.close();
  }

  close() {
    if (this.isClosed) return;
    this.isClosed = true;
    this.sync.stop();
    this.store.close();
  }
}
