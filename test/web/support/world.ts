import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect } from 'vitest';
import { Device } from './device.ts';
import { Ledger } from './ledger.ts';
import { FAULTS } from './network.ts';
import { serverPlan, storedPlan } from './plans.ts';
import { Dice, randomEdit } from './random-edits.ts';

/** True if a request is safe to arrive after its retry and after later edits. After conflicts it may have no version. */
function canBeLate({ name, tab }) {
  const previous = tab.network.requests.findLast((each) => each.tab === tab && each.type === 'mutation' && each.reply);
  const followsConflict = previous?.reply.errors?.[0].extensions.code === 'CONFLICT';
  return ['CreateTodo', 'UpdateTodo', 'CompleteTodo', 'TrashTodo'].includes(name) && !followsConflict;
}

/** One run of the model: some tabs, the faults that befall them, and a record of what must not be lost. */
export class World {
  /** A seat is one tab of a user on a device. When that tab closes, another opens in its place. */
  seats = [];
  /** The kinds of edits, faults and events that the run has had. */
  seen = new Set();
  #faultDice;
  #isFaulty = true;
  #earlier = new Map();
  /** Functions that let a late request reach the server. */
  #late = [];
  /** Functions that let a frozen tab go on. */
  #thaws = [];
  #frozen = Promise.withResolvers();

  constructor(server, seed, prefix) {
    this.server = server;
    this.dice = new Dice(seed);
    this.#faultDice = new Dice(~seed);
    this.ledger = new Ledger(`${prefix}${seed}`);
  }

  async addDevice(user, tabCount) {
    const device = new Device(this.server);
    await device.logIn(user);
    device.network.onAnswered = (request) => {
      this.ledger.noteRequest(request);
      this.seen.add(request.reply.errors?.[0].extensions.code ?? request.name);
    };
    device.network.faultOf = (request) => this.#faultOf(request);
    for (let count = 0; count < tabCount; count++) this.seats.push({ device, user, tab: await device.open(user) });
    return device;
  }

  /** Returns the seat's tab, which shows all that the other tabs have stored. */
  async tabAt(seat) {
    seat.tab.onWait = () => {};
    if (seat.tab.isClosed) {
      // A lease outlasts the requests that its tab left behind.
      await seat.device.network.drain();
      await seat.tab.lapseLease();
      const steps = seat.tab.history.steps.get();
      seat.tab = await seat.device.open(seat.user);
      // A real tab would forget these. They are kept so that a run can undo every step.
      seat.tab.history.steps.set(steps);
    }
    await seat.tab.store.read();
    return seat.tab;
  }

  async edit(seat, { isUndoable = false } = {}) {
    const { plan } = await this.tabAt(seat);
    const earlier = this.#earlier.get(seat.user) ?? [];
    const edit = randomEdit({ dice: this.dice, plan, user: seat.user, type: this.ledger.type, earlier, isUndoable });
    return this.perform(seat, edit);
  }

  perform(seat, edit) {
    this.#note(seat, edit);
    return seat.tab.perform(edit);
  }

  async undo(seat, wanted = undefined) {
    const tab = await this.tabAt(seat);
    const step = wanted ?? tab.history.steps.get().at(-1);
    if (!step) return;
    for (const edit of step.edits) this.#note(seat, edit);
    await tab.undo(step);
  }

  /** Lets something happen to a tab or its device, none of which changes any todo. */
  async disturb(seat) {
    const { device, user } = seat;
    const tab = await this.tabAt(seat);
    const events = {
      offline: () => device.network.setOnline(false),
      online: () => {
        device.network.setOnline(true);
        void tab.sync.reconnect();
      },
      sync: () => this.#sync(tab),
      closeTab: () => {
        let waits = this.dice.below(25);
        tab.onWait = () => waits-- === 0 && this.seen.add('closed') && tab.close();
        return this.#sync(tab);
      },
      expireToken: () => device.expireToken(user),
      thaw: () => this.#thaw(),
      arriveLate: () => this.#arriveLate(),
      forgetHistory: () =>
        this.server.database.sql('update users set feed_horizon = change_counter where id = $1', [user.user.id]),
      toggleSockets: () => {
        device.network.allowsSockets = !device.network.allowsSockets;
      },
    };
    const weights = { offline: 2, online: 4, sync: 4, closeTab: 3, thaw: 2 };
    await this.dice.weighted(Object.entries(events).map(([name, event]) => [weights[name] ?? 1, event]))();
    await nextTurn();
  }

  /** Syncs until every outbox is empty, and then checks that each tab and replica has what the server has. */
  async settle() {
    for (const { device } of this.seats) device.network.setOnline(true);
    const sync = async () => {
      this.#thaw();
      for (const seat of this.seats) {
        if (!seat.device.logins.tokensOf(seat.user.user.id).read()) await seat.device.logIn(seat.user);
        await this.tabAt(seat);
      }
      await Promise.all(this.seats.map(({ tab }) => this.#sync(tab)));
      return this.seats.flatMap(({ tab }) => tab.store.waiting.get());
    };
    await expect.poll(sync, { interval: 1 }).toEqual([]);

    this.#isFaulty = false;
    this.#thaw();
    await this.#arriveLate();
    for (const { device } of this.seats) await device.network.drain();
    for (const { tab } of this.seats) await tab.settle();
    for (const [user, seats] of Map.groupBy(this.seats, (seat) => seat.user)) {
      const plan = await serverPlan(user);
      for (const { tab } of seats) {
        expect(tab.plan, 'a tab’s plan').toEqual(plan);
        expect(await storedPlan(tab), 'a stored replica').toEqual(plan);
      }
    }
    this.#isFaulty = true;
  }

  get notices() {
    return this.seats.flatMap(({ tab }) => tab.notices);
  }

  #note({ tab, user }, edit) {
    this.seen.add(edit.kind);
    this.ledger.noteEdit(tab, edit);
    // A comment that has been changed or deleted is left alone, since its first text no longer holds.
    const others = (this.#earlier.get(user) ?? []).filter(({ kind, id }) => kind !== 'addComment' || id !== edit.id);
    this.#earlier.set(user, [...others, edit]);
  }

  /** A frozen tab's round does not end until the tab thaws, so this waits only until some tab freezes. */
  #sync(tab) {
    return Promise.race([tab.sync.now(), this.#frozen.promise]);
  }

  #thaw() {
    this.#frozen = Promise.withResolvers();
    for (const thaw of this.#thaws.splice(0)) thaw();
  }

  #arriveLate() {
    return Promise.all(this.#late.splice(0).map((pass) => pass()));
  }

  #faultOf(request) {
    const { oneIn, pick } = this.#faultDice;
    if (!this.#isFaulty || !oneIn(request.type === 'mutation' ? 3 : 12)) return undefined;
    const faults = { ...FAULTS };
    // Two failed refreshes in a row are followed by a pause, which would only make the run slow.
    if (request.name === 'Refresh') {
      if (request.tab.network.named('Refresh').at(-2)?.fault) return undefined;
    } else if (request.type === 'mutation') faults.frozenTab = (pass) => this.#freeze(pass, request);
    if (canBeLate(request)) faults.lateRequest = (pass) => this.#delay(pass, request);
    // The faults that only some requests can have would otherwise be rare.
    const special = Object.keys(faults).filter((name) => !(name in FAULTS));
    request.fault = pick([...Object.keys(faults), ...special, ...special, ...special]);
    this.seen.add(request.fault);
    return faults[request.fault];
  }

  #delay(pass, request) {
    request.isLate = true;
    this.#late.push(pass);
    return FAULTS.lostRequest();
  }

  /** The tab stops before it hears the reply, for so long that it loses its lease. */
  async #freeze(pass, { tab }) {
    const response = await pass();
    await tab.lapseLease();
    if (!this.#isFaulty) return response;
    for (const other of tab.device.tabs) if (other !== tab) void other.sync.now();
    await new Promise((thaw) => {
      this.#thaws.push(thaw);
      this.#frozen.resolve();
    });
    return response;
  }
}
