import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { Hints } from '../../../src/platform/database/hints.ts';
import { allTold, inboxOf, NOTIFIED } from '../../support/inbox.ts';
import { useServer } from '../../support/server.ts';
import { idOf, removal } from '../../support/sharing.ts';
import { socketOf, TRANSPORTS, watchBySocket } from '../../support/streams.ts';
import { family } from './family.ts';

// Clients subscribe on a server that runs no jobs, so every notification is made by the other.
const server = useServer();
const front = useServer(() => ({ DATABASE_URL: server.database.url, RUN_JOBS: 'false' }));
const openCount = () => front.app.services.streams.count;
let ann;
let bob;
let cat;
let listId;
beforeEach(async () => {
  ({ ann, bob, cat, listId } = await family(server, allTold));
  await expect.poll(openCount).toBe(0);
});

const assign = (title, by = ann, to = bob) => by.add({ title, listId, assigneeId: idOf(to) });
const textsIn = ({ events }) => events.map(({ text }) => text);
const draftFor = (planner, text) => {
  return {
    userId: idOf(planner),
    key: text,
    kind: 'REMINDER',
    text,
    isOwn: true,
    actorId: null,
    todoId: null,
    listId: null,
  };
};

async function subscribe(watch = watchBySocket) {
  const stream = watch(bob.client.at(front), null, { query: NOTIFIED });
  await expect.poll(openCount).toBe(1);
  return stream;
}

describe.each(TRANSPORTS)('over %s', (_transport, watch) => {
  test('yours come from now on, each once and in order, as the query shows them', async () => {
    await assign('Earlier');
    await allTold(server);
    const stream = await subscribe(watch);
    await assign('Not Bob’s', ann, cat);
    await Promise.all([1, 2, 3, 4, 5].flatMap((n) => [assign(`a${n}`), assign(`c${n}`, cat)]));
    await allTold(server);
    await expect.poll(() => stream.events).toEqual((await inboxOf(bob)).slice(0, 10).reverse());
  });

  test('it ends at a logout on another server', async () => {
    const stream = await subscribe(watch);
    await bob.client.data('mutation { logout }');
    await expect.poll(() => stream.ended).toBe('UNAUTHENTICATED');
  });
});

test('it goes on after the notifications that it has sent are deleted', async () => {
  const stream = await subscribe();
  await assign('Milk');
  await expect.poll(() => stream.events).toHaveLength(1);
  await ann.client.data(removal(listId, bob));
  await expect
    .poll(() => textsIn(stream))
    .toEqual(['Ann assigned “Milk” to you.', 'Ann removed you from the list “Home”.']);
});

test('it misses none whose transaction began first and is slow to commit', async () => {
  const stream = await subscribe();
  const [one, other] = [server, front].map(({ app }) => app.services.notifications);
  let quick;
  await one.write(idOf(bob), async (tx) => {
    await one.add(tx, [draftFor(bob, 'slow')]);
    quick = other.write(idOf(bob), (second) => other.add(second, [draftFor(bob, 'quick')]));
    const blocked = `select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`;
    await expect.poll(() => server.database.sql(blocked)).not.toEqual([]);
  });
  await quick;
  await expect.poll(() => textsIn(stream)).toEqual(['slow', 'quick']);
});

test('a hint brings a notification without the poll', async () => {
  const { emit } = Hints.prototype;
  const spy = vi.spyOn(Hints.prototype, 'emit').mockImplementation(function (topic, ...rest) {
    return topic !== 'poll' && emit.call(this, topic, ...rest);
  });
  onTestFinished(() => spy.mockRestore());
  const stream = await subscribe();
  await assign('Milk');
  await expect.poll(() => stream.events).toHaveLength(1);
});

test('the poll brings a notification whose hint was lost', async () => {
  const stream = await subscribe();
  const spy = vi.spyOn(Hints.prototype, 'publish').mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  await assign('Milk');
  await expect.poll(() => stream.events).toHaveLength(1);
});

test('nothing is read ahead for a slow client, which so gets nothing of a list that it has lost meanwhile', async () => {
  const { source } = await front.app.services.notifications.follow(idOf(bob));
  await ann.addMany(['a', 'b'].map((title) => ({ title, listId, assigneeId: idOf(bob) })));
  await allTold(server);
  expect((await source.read()).item.text).toBe('Ann assigned “a” to you.');
  await bob.client.data(removal(listId, bob));
  expect(await source.read()).toEqual({ item: undefined, hasMore: false });
});

test('it shares the limit of 100 subscriptions with todoChanges', async () => {
  const client = bob.client.at(front);
  const socket = socketOf(client);
  for (let count = 0; count < 99; count++) watchBySocket(client, null, { socket, query: NOTIFIED });
  watchBySocket(client, null, { socket });
  await expect.poll(openCount).toBe(100);
  const refused = watchBySocket(client, null, { socket, query: NOTIFIED });
  await expect.poll(() => refused.ended).toBe('LIMIT_EXCEEDED');
});
