import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { newBot } from './automation.ts';
import { newDatabase } from './database.ts';
import { expectExactEvents, logWrites } from './model-events.ts';
import { randomWrites } from './model-writes.ts';
import { ALL_FIELDS, expectSoundTrees, LIST_FIELDS, RELEASED_FIELDS } from './planner.ts';
import { byId, Replica } from './replica.ts';
import { listsOf, ORGANISED } from './sections.ts';
import { serverOn } from './server.ts';
import { ACCEPT } from './sharing.ts';
import { watchBySocket, watchBySse } from './streams.ts';

const USERS = 4;
const ROUNDS = 8;
const STEPS = 24;
const MUTATIONS = 30;
const FEATURES = ['listId', 'sectionId', 'parentId', 'startDate', 'recurrence', 'assigneeId'];
const changesOf = (todo, list) => `todos { ${todo} } lists { ${list} } deletedIds deletedListIds cursor hasMore`;
const ALL_CHANGES = changesOf(ALL_FIELDS, ORGANISED);
const ALL = { query: `subscription ($since: String) { todoChanges(since: $since) { ${ALL_CHANGES} } }` };
// A deadlock would be UNAVAILABLE.
const OUTCOMES = ['OK', 'NOT_FOUND', 'VALIDATION_ERROR', 'FORBIDDEN', 'CONFLICT'];

/** Each todo's section is one of its list, and the counts of lists and tags are those of the todos. */
async function expectSoundSidebar(user, todos, lists) {
  for (const { listId, sectionId } of todos.filter((todo) => todo.sectionId))
    expect(lists.find(({ id }) => id === listId).sections.map(({ id }) => id)).toContain(sectionId);
  const openOf = (some) => some.filter(({ status }) => status !== 'COMPLETED').length;
  const sidebar = await user.data('{ lists { id openCount } tags { name count openCount } }');
  expect(byId(sidebar.lists)).toEqual(
    lists.map(({ id }) => ({ id, openCount: openOf(todos.filter(({ listId }) => listId === id)) })),
  );
  const tags = [...new Set(todos.flatMap((todo) => todo.tags))].sort().map((name) => {
    const tagged = todos.filter((todo) => todo.tags.includes(name));
    return { name, count: tagged.length, openCount: openOf(tagged) };
  });
  expect(sidebar.tags).toEqual(tags);
}

/** One user's devices: one that polls in small pages, one of each release, and one on a bad line. */
class Devices {
  poller = new Replica(ALL_CHANGES);
  flat = new Replica();
  sectionless = new Replica(changesOf(RELEASED_FIELDS, LIST_FIELDS));
  subscriber = new Replica(ALL_CHANGES);
  cuts = 0;

  constructor(user, servers) {
    this.user = user;
    this.at = (index) => user.at(servers[index % 2]);
  }

  async poll(page) {
    const older = page % 2 ? this.flat : this.sectionless;
    await (page % 3 ? this.poller : older).pull(this.at(page), 5);
  }

  watch() {
    return (this.cuts % 4 < 2 ? watchBySocket : watchBySse)(this.at(this.cuts), this.subscriber.cursor, ALL);
  }

  async subscribeWhile(isWriting) {
    for (; isWriting(); this.cuts++) {
      const stream = this.watch();
      while (isWriting() && !stream.ended && stream.events.length < 8) await sleep(5);
      expect(stream.ended).toBeUndefined();
      // The last event is lost with the connection.
      for (const event of stream.events.slice(0, -1)) this.subscriber.apply(event);
      stream.close();
    }
  }

  /** Returns the user's todos. */
  async expectExact() {
    const { user, poller, flat, sectionless, subscriber } = this;
    const todos = byId(await user.allTodos({ fields: ALL_FIELDS }));
    const lists = byId(await listsOf({ client: user }));
    expectSoundTrees(todos, lists);
    await expectSoundSidebar(user, todos, lists);
    const { lists: shared } = await user.data('{ lists { id members { userId } } }');
    for (const { listId, assigneeId } of todos.filter((todo) => todo.assigneeId)) {
      const members = shared.find(({ id }) => id === listId)?.members ?? [{ userId: user.user.id }];
      expect(members).toContainEqual({ userId: assigneeId });
    }

    const stream = this.watch();
    await expect.poll(() => stream.events.at(-1)?.hasMore).toBe(false);
    for (const event of stream.events) subscriber.apply(event);
    stream.close();
    for (const replica of [subscriber, await poller.catchUp(user, 20), await new Replica(ALL_CHANGES).catchUp(user)])
      expect([replica.todos, replica.lists]).toEqual([todos, lists]);
    expect((await flat.catchUp(user)).todos).toEqual(byId(await user.allTodos()));
    await sectionless.catchUp(user);
    expect(sectionless.todos).toEqual(byId(await user.allTodos({ fields: RELEASED_FIELDS })));
    expect(sectionless.lists).toEqual(byId((await user.data(`{ lists { ${LIST_FIELDS} } }`)).lists));
    return todos;
  }
}

/** Several users and a bot join, leave, move and write at random on two servers. It throws if a replica or an event is wrong. */
export async function runModel(seed) {
  const database = await newDatabase();
  await logWrites(database);
  const servers = await Promise.all([1, 2].map(() => serverOn(database, { RUN_JOBS: 'false' })));
  const users = await Promise.all(Array.from({ length: USERS }, () => servers[0].newUser()));
  // The last caller is a bot of the first user.
  const { client: bot } = await newBot(users[0]);
  users.push(bot);
  const everyone = users.map((user) => new Devices(user, servers));
  for (const { subscriber, user } of everyone) await subscriber.catchUp(user);
  const nextWrite = await randomWrites(
    seed,
    users.map(({ user }) => user.id),
  );
  const succeeded = new Set();
  const surprises = [];
  const note = (field, outcome) => {
    if (outcome === 'OK') succeeded.add(field);
    if (!OUTCOMES.includes(outcome)) surprises.push(`${field} ${outcome}`);
  };
  const seen = new Set();
  const calls = [];

  const write = async (index, server) => {
    const devices = everyone[index];
    for (let step = 0; step < STEPS; step++) {
      const mutation = nextWrite(devices.poller);
      const { data, errors } = (await devices.at(server).post(`mutation { ${mutation} }`)).body;
      note(/\w+/.exec(mutation)[0], errors?.[0].extensions.code ?? 'OK');
      const todos = Object.values(data ?? {})
        .flat()
        .filter((result) => result?.version);
      calls.push({ userId: devices.user.user.id, todos });
      if (data?.createInvitation) {
        const guest = everyone[(index + 1 + (step % (USERS - 1))) % USERS];
        // The list may have been deleted since.
        const outcome = await guest.at(step).code(ACCEPT, data.createInvitation);
        if (outcome !== 'INVALID_CREDENTIALS') note('acceptInvitation', outcome);
      }
      if (server === 0) await devices.poll(step);
    }
  };

  // Which writes succeed is up to timing, so a run that has missed something goes on for longer.
  const isThorough = () => succeeded.size === MUTATIONS && seen.size > FEATURES.length;
  // The copies are compared after each round, before later writes can paper over a miss.
  for (let round = 0; round < ROUNDS * (isThorough() ? 1 : 2); round++) {
    let writing = true;
    const writers = Promise.all(users.flatMap((_, index) => [write(index, 0), write(index, 1)])).finally(() => {
      writing = false;
    });
    await Promise.all([writers, ...everyone.map((devices) => devices.subscribeWhile(() => writing))]);
    expect(surprises).toEqual([]);
    const todos = (await Promise.all(everyone.map((devices) => devices.expectExact()))).flat();
    const { lists } = await bot.data('{ lists { members { userId } } }');
    for (const { members } of lists) expect(members[0].userId, 'the owner of a bot’s list').toBe(users[0].user.id);
    for (const key of FEATURES) if (todos.some((todo) => todo[key])) seen.add(key);
    if (new Set(todos.map(({ id }) => id)).size < todos.length) seen.add('shared');
  }

  await expectExactEvents(database, calls);
  const ownedByBot = `select from written where "table" in ('todos', 'lists') and new ->> 'owner_id' = $1`;
  expect(await database.sql(ownedByBot, [bot.user.id])).toEqual([]);
  expect(succeeded.size).toBe(MUTATIONS);
  expect([...seen].sort()).toEqual([...FEATURES, 'shared'].sort());
  expect(Math.min(...everyone.map(({ cuts }) => cuts))).toBeGreaterThanOrEqual(ROUNDS);
}
