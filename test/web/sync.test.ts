import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { listsInOrder } from '../../web/plan/plan.ts';
import { Planner } from '../support/planner.ts';
import { useServer } from '../support/server.ts';
import { Device, useBrowserGlobals } from './support/device.ts';
import { FAULTS, rateLimited } from './support/network.ts';
import { complete, create, createList, serverPlan, trash, update } from './support/plans.ts';

const server = useServer({ RUN_JOBS: 'false' });
useBrowserGlobals();

let ann;
let tab;
beforeEach(async () => {
  ann = await Planner.on(server);
  tab = await Device.tabOf(server, ann.client);
});

const titlesIn = ({ plan }) => [...plan.todos.values()].map(({ title }) => title).sort();
const becomes = ({ sync }, state) => expect.poll(sync.connection.get).toBe(state);
const hang = (_pass, { signal }) => new Promise((_, reject) => signal.addEventListener('abort', reject));

describe('the feed', () => {
  test('brings a change to every tab', async () => {
    const second = await tab.device.open(ann.client);
    await becomes(tab, 'live');
    await ann.add({ title: 'Milk' });
    await expect.poll(() => [tab, second].map(titlesIn)).toEqual([['Milk'], ['Milk']]);
  });

  test('is polled where WebSockets do not work', async () => {
    await becomes(tab, 'live');
    tab.network.allowsSockets = false;
    await tab.sync.reconnect();
    await becomes(tab, 'polling');
    await ann.add({ title: 'Milk' });
    await expect.poll(() => titlesIn(tab)).toEqual(['Milk']);
  });

  test.each([
    ['is too old', () => server.database.sql('update users set feed_horizon = change_counter')],
    [
      'cannot be read',
      async ({ database }) => database.put('head', { ...(await database.get('head', 'head')), cursor: '?' }, 'head'),
    ],
  ])('is loaded again, and the outbox kept, if the cursor %s', async (_why, spoil) => {
    const erased = await ann.add({ title: 'Erased' });
    await tab.settle();
    tab.network.setOnline(false);
    await tab.perform(create({ title: 'Typed' }));
    await ann.trash(erased);
    await ann.add({ title: 'New' });
    await spoil(tab.store);
    await tab.settle();
    expect(tab.network.named('Changes').filter(({ reply }) => reply.errors)).toHaveLength(1);
    expect(titlesIn(tab)).toEqual(['New', 'Typed']);
    expect(tab.plan).toEqual(await serverPlan(ann.client));
  });

  test('lets a catch-up end, though a change comes during each of its queries', async () => {
    const second = await tab.device.open(ann.client);
    await second.settle();
    await becomes(second, 'live');
    const overtake = async (pass) => {
      const response = await pass();
      const { id } = await ann.add();
      await expect.poll(() => second.plan.todos.has(id), { interval: 1 }).toBe(true);
      return response;
    };
    // The first tab has no socket, and the other tab stores a newer page before each of the first tab's replies.
    tab.network.allowsSockets = false;
    let queries = 0;
    tab.network.faultOf = (request) =>
      request.tab === tab && request.name === 'Changes' && ++queries < 20 ? overtake : undefined;
    await tab.sync.reconnect();
    expect(queries).toBeGreaterThan(1);
    expect(queries).toBeLessThan(10);
    tab.network.faultOf = () => undefined;
  });
});

describe('the connection', () => {
  test('a request that hangs is given up and sent again when the network changes', async () => {
    tab.network.once('CreateTodo', hang);
    await tab.perform(create({ title: 'Milk' }));
    await expect.poll(() => tab.network.named('CreateTodo')).toHaveLength(1);
    await tab.sync.reconnect();
    expect(await ann.outline()).toBe('Milk');
  });

  test('after a rate limit nothing is sent until `retryAfter` has passed, and the app is not shown as offline', async () => {
    await becomes(tab, 'live');
    const times = [];
    tab.network.faultOf = ({ name }) => {
      if (name === 'CreateTodo' || times.length > 0) times.push(performance.now());
      return times.length === 1 ? rateLimited(1) : undefined;
    };
    await tab.perform(create({ title: 'a' }));
    await tab.sync.now();
    await tab.perform(create({ title: 'b' }));
    expect(tab.sync.connection.get()).toBe('live');
    await tab.settle();
    // Timers and `performance` round differently.
    expect(times[1] - times[0]).toBeGreaterThan(990);
    expect(await ann.outline()).toBe('a b');
  });

  test('two tabs whose writes fail wait between attempts, and do not wake each other', async () => {
    const second = await tab.device.open(ann.client);
    const times = [];
    tab.network.faultOf = ({ type }) =>
      type === 'mutation' && times.push(performance.now()) ? FAULTS.unavailable : undefined;
    await second.perform(create({ title: 'Milk' }));
    await expect.poll(() => times.length).toBeGreaterThan(3);
    expect(times[3] - times[0]).toBeGreaterThan(450);
  });
});

describe('tabs', () => {
  test('another tab sends the edit of a tab that closed while sending it', async () => {
    await (await tab.device.open(ann.client)).settle();
    tab.network.once('CreateTodo', (_pass, request) => {
      request.tab.close();
      return FAULTS.lostRequest();
    });
    await tab.perform(create({ title: 'Milk' }));
    await expect.poll(() => ann.outline()).toBe('Milk');
  });

  test('a tab that was frozen does not go on with an edit that another tab has finished', async () => {
    const todos = await ann.addMany([{}, {}]);
    await tab.settle();
    const thawed = Promise.withResolvers();
    tab.network.once('UpdateTodos', () => thawed.promise);
    await tab.perform(update(todos, { priority: 'LOW' }));
    await expect.poll(() => tab.network.named('UpdateTodos')).toHaveLength(1);

    const second = await tab.device.open(ann.client);
    await second.perform(update(todos, { priority: 'HIGH' }));
    await expect.poll(() => tab.lapseLease().then(second.sync.now).then(second.store.waiting.get)).toEqual([]);
    // A refusal would normally be followed by a second attempt.
    thawed.resolve(Response.json({ errors: [{ message: '', extensions: { code: 'NOT_FOUND' } }] }));
    await tab.settle();
    expect([await ann.all(), tab.notices]).toMatchObject([[{ priority: 'HIGH' }, { priority: 'HIGH' }], []]);
  });

  test('a closed tab makes no request, and its calls do not reject', async () => {
    tab.close();
    const { length } = tab.network.requests;
    await Promise.all([tab.sync.reconnect(), tab.store.add([create({ title: 'a' })]), tab.store.dismiss({ id: 'a' })]);
    expect(tab.network.requests).toHaveLength(length);
  });
});

describe('the login', () => {
  test.each([
    ['is lost', FAULTS.lostReply],
    ['never comes', (pass, request) => pass().then(() => hang(pass, request))],
  ])('survives a refresh whose reply %s, within the one request that needed it', async (_how, fault) => {
    tab.sync.stop();
    tab.device.expireToken(ann.client);
    tab.network.once('Refresh', fault);
    expect(await tab.api.request('query Me { me { id } }')).toEqual({ me: { id: ann.client.user.id } });
    expect(tab.network.named('Refresh')).toHaveLength(2);
  });

  test('the outbox outlasts an ended login, is not sent as the next user, and is sent when its user is back', async () => {
    const { device } = tab;
    await ann.client.with({ authorization: `Bearer ${tab.api.accessToken}` }).data('mutation { logout }');
    device.expireToken(ann.client);
    await tab.perform(create({ title: 'Secret' }));
    await expect.poll(() => device.logins.current.get().tokens).toBeNull();

    const bob = await Planner.on(server);
    await device.logIn(bob.client);
    const bobsTab = await device.open(bob.client);
    await Promise.all([bobsTab.settle(), tab.sync.now()]);
    expect([titlesIn(bobsTab), await bob.outline(), await ann.outline()]).toEqual([[], '', '']);

    await device.logIn(ann.client);
    await tab.settle();
    expect([await bob.outline(), await ann.outline()]).toEqual(['', 'Secret']);
  });
});

describe('the database', () => {
  test('an upgrade closes older tabs, and keeps the replica and the outbox', async () => {
    const todo = await ann.add({ title: 'Old' });
    await tab.settle();
    tab.network.setOnline(false);
    await tab.perform(update([todo], { title: 'Renamed' }), create({ title: 'Typed' }));

    const open = indexedDB.open.bind(indexedDB);
    const spy = vi.spyOn(indexedDB, 'open').mockImplementation((name, version) => open(name, version + 1));
    onTestFinished(() => spy.mockRestore());
    const upgraded = await tab.device.open(ann.client);
    expect([tab.isClosed, upgraded.store.isLoaded.get(), titlesIn(upgraded)]).toEqual([
      true,
      true,
      ['Renamed', 'Typed'],
    ]);
    await upgraded.settle();
    expect([await ann.outline(), upgraded.notices]).toEqual(['Renamed Typed', []]);
  });

  test('a first version’s replica is loaded again with who did what, and its outbox is still sent', async () => {
    const { milk, tea } = await ann.tree({ milk: {}, tea: {} });
    await ann.client.data(`mutation { completeTodo(id: "${milk.id}") { id } }`);
    const device = new Device(server);
    await device.logIn(ann.client);
    const open = indexedDB.open.bind(indexedDB);
    const spy = vi.spyOn(indexedDB, 'open').mockImplementationOnce((name) => open(name, 1));
    onTestFinished(() => spy.mockRestore());
    const old = await device.open(ann.client);
    await old.settle();
    old.network.setOnline(false);
    const asOfOld = ({ createdBy: _creator, completedBy: _completer, ...todo }) => todo;
    for (const todo of old.plan.todos.values()) await old.store.database.put('todos', asOfOld(todo));
    const typed = asOfOld(create({ title: 'typed' }).todo);
    await old.perform({ kind: 'create', todo: typed }, complete([tea]));

    const upgraded = await device.open(ann.client);
    expect(titlesIn(upgraded)).toEqual(['milk', 'tea', 'typed']);
    await upgraded.settle();
    const people = [milk, tea, typed].map(({ id }) => upgraded.plan.todos.get(id));
    const me = ann.client.user.id;
    expect(people.map(({ createdBy, completedBy }) => [createdBy?.userId, completedBy?.userId])).toEqual([
      [me, me],
      [me, me],
      [me, undefined],
    ]);
  });

  test('a second version’s replica and outbox are shown offline, and gain the new fields once online', async () => {
    const [work, home] = [
      await ann.call('createList', { input: { name: 'Work' } }),
      await ann.call('createList', { input: { name: 'Home' } }),
    ];
    const bins = await ann.add({
      title: 'bins',
      listId: home.id,
      startDate: '2127-03-01',
      dueDate: '2127-03-02',
      recurrence: { rule: 'FREQ=DAILY' },
    });
    await ann.client.data(`mutation { createSection(listId: "${work.id}", name: "Soon") { id } }`);
    const device = new Device(server);
    await device.logIn(ann.client);
    const open = indexedDB.open.bind(indexedDB);
    const spy = vi.spyOn(indexedDB, 'open').mockImplementationOnce((name) => open(name, 2));
    onTestFinished(() => spy.mockRestore());
    const old = await device.open(ann.client);
    await old.settle();
    old.network.setOnline(false);
    const added = ['sectionId', 'startDate', 'start', 'leadDays', 'excludedDates', 'sections', 'archived'];
    const asOfOld = (row) =>
      JSON.parse(
        JSON.stringify(row, function without(key, value) {
          return added.includes(key) || (key === 'position' && 'members' in this) ? undefined : value;
        }),
      );
    const { database } = old.store;
    for (const store of ['todos', 'lists'])
      for (const row of old.plan[store].values()) await database.put(store, asOfOld(row));
    const garden = createList(ann.client, 'Garden');
    const mow = create({
      title: 'mow',
      listId: garden.list.id,
      dueDate: '2127-04-01',
      recurrence: { rule: 'FREQ=WEEKLY', from: 'DUE_DATE' },
    });
    const deletion = trash(old.plan, [bins]);
    for (const [id, edit] of [garden, mow, deletion, { ...deletion, kind: 'restore' }].entries())
      await database.add('outbox', { id: String(id), edit: asOfOld(edit), subject: '', stage: 'waiting' });

    const upgraded = await device.open(ann.client);
    const lists = () =>
      listsInOrder(upgraded.plan).map(({ name, sections, archived }) => [name, sections.length, archived]);
    expect(lists()).toEqual([
      ['Home', 0, false],
      ['Work', 0, false],
      ['Garden', 0, false],
    ]);
    for (const { id, dueDate } of [bins, mow.todo])
      expect(upgraded.plan.todos.get(id)).toMatchObject({
        startDate: null,
        sectionId: null,
        recurrence: { start: dueDate, leadDays: 0, excludedDates: [] },
      });

    await upgraded.settle();
    expect([upgraded.plan, upgraded.notices]).toEqual([await serverPlan(ann.client), []]);
    expect(lists()).toEqual([
      ['Work', 1, false],
      ['Home', 0, false],
      ['Garden', 0, false],
    ]);
    expect([upgraded.plan.todos.get(bins.id).startDate, titlesIn(upgraded)]).toEqual(['2127-03-01', ['bins', 'mow']]);
  });

  test('on a full disk a text stays in a notice, and later edits work when there is room', async () => {
    tab.onWait = (transaction) => {
      if (transaction?.mode !== 'readwrite') return;
      // A browser aborts the transaction instead of committing it.
      transaction.commit = () => {};
      queueMicrotask(() => transaction.abort());
    };
    await tab.store.add([create({ title: 'Milk', description: 'Oat' })]);
    const message = 'Could not add “Milk”. This browser could not store it. The device may be out of space.';
    await tab.sync.now();
    expect([titlesIn(tab), tab.notices]).toEqual([[], [{ message, text: 'Milk\nOat' }]]);

    tab.onWait = () => {};
    await tab.perform(create({ title: 'Eggs' }));
    await tab.settle();
    expect([await ann.outline(), tab.notices.length]).toEqual(['Eggs', 1]);
  });
});
