import { setTimeout as sleep } from 'node:timers/promises';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { newDatabase } from '../../support/database.ts';
import { ALL_CHANGES, ALL_FIELDS, expectSoundTrees, LIST_FIELDS } from '../../support/planner.ts';
import { byId, Replica } from '../../support/replica.ts';
import { serverOn } from '../../support/server.ts';
import { watchBySocket, watchBySse } from '../../support/streams.ts';

const WRITERS = 6;
const ROUNDS = 10;
const STEPS = 25;

// Few ids, so that writers meet. One that has been erased can be created again.
const id = fc.integer({ min: 10, max: 39 }).map((number) => `"00000000-0000-4000-8000-0000000000${number}"`);
const ids = fc.array(id, { minLength: 2, maxLength: 3 });
const list = fc.integer({ min: 40, max: 42 }).map((number) => `"00000000-0000-4000-8000-0000000000${number}"`);
const title = fc.nat().map((number) => `title: "${number}"`);
const field = (name, value) => value.map((each) => `${name}: ${each}`);
const place = fc.oneof(fc.constant(''), field('listId', list), field('parentId', id));
const destination = fc.oneof(
  place,
  fc.constantFrom('listId: null', 'parentId: null'),
  field('afterId', id),
  field('beforeId', id),
);
const RULE = 'dueDate: "2127-01-31", recurrence: {rule: "FREQ=MONTHLY"}';
const patch = fc.oneof(
  title,
  fc.constantFrom('status: COMPLETED', 'status: PENDING', RULE, `${RULE}, status: COMPLETED`),
);
const of = (weight, parts, write) => ({ weight, arbitrary: fc.tuple(...parts).map((values) => write(...values)) });
const WRITE = fc.oneof(
  of(2, [title], (text) => `createTodo(input: {${text}}) { id }`),
  of(4, [id, title, place], (one, text, where) => `createTodo(input: {id: ${one}, ${text} ${where}}) { id }`),
  of(
    3,
    [ids, title, place],
    (some, text, where) => `createTodos(inputs: [${some.map((one) => `{id: ${one}, ${text} ${where}}`)}]) { id }`,
  ),
  of(6, [id, patch], (one, text) => `updateTodo(id: ${one}, input: {${text}}) { id }`),
  of(4, [ids, patch], (some, text) => `updateTodos(ids: [${some}], input: {${text}}) { id }`),
  of(2, [id], (one) => `deleteTodo(id: ${one}) { id }`),
  of(1, [ids], (some) => `deleteTodos(ids: [${some}]) { id }`),
  of(4, [id], (one) => `restoreTodo(id: ${one}) { id }`),
  of(1, [], () => 'emptyTrash'),
  of(2, [id], (one) => `completeTodo(id: ${one}) { id }`),
  of(10, [id, destination], (one, where) => `moveTodo(id: ${one}, input: {${where}}) { id }`),
  of(3, [list], (one) => `createList(input: {id: ${one}, name: "a"}) { id }`),
  of(1, [list, fc.nat()], (one, name) => `updateList(id: ${one}, input: {name: "${name}"}) { id }`),
  of(1, [list], (one) => `deleteList(id: ${one}) { id }`),
);

const ALL = { query: `subscription ($since: String) { todoChanges(since: $since) { ${ALL_CHANGES} } }` };

test.each([20_260_408])(
  'pollers and a subscriber end with the server’s lists and todos, whose trees are sound (seed %i)',
  { timeout: 180_000 },
  async (seed) => {
    const database = await newDatabase();
    const servers = await Promise.all([1, 2].map(() => serverOn(database)));
    const user = await servers[0].newUser();
    const at = (index) => user.at(servers[index % 2]);
    const writes = await fc.sample(WRITE, { seed, numRuns: WRITERS * ROUNDS * STEPS });
    const [poller, subscriber] = [new Replica(ALL_CHANGES), await new Replica(ALL_CHANGES).catchUp(user)];
    const flatClient = new Replica();
    const seen = new Set();
    const outcomes = new Set();
    let cuts = 0;

    // The copies are compared after each round, before later writes can paper over a miss.
    for (let round = 0; round < ROUNDS; round++) {
      let writing = true;
      const write = async (writer) => {
        for (const mutation of writes.splice(0, STEPS)) {
          outcomes.add(`${/\w+/.exec(mutation)} ${await at(writer).code(`mutation { ${mutation} }`)}`);
        }
      };
      const poll = async () => {
        for (let page = 0; writing; page++) await (page % 3 ? poller : flatClient).pull(at(page), 3);
      };
      const watch = () => (cuts % 4 < 2 ? watchBySocket : watchBySse)(at(cuts), subscriber.cursor, ALL);
      const subscribe = async () => {
        while (writing) {
          const stream = watch();
          while (writing && !stream.ended && stream.events.length < 4) await sleep(2);
          expect(stream.ended).toBeUndefined();
          // The last event is lost with the connection.
          for (const event of stream.events.slice(0, -1)) subscriber.apply(event);
          stream.close();
          cuts++;
        }
      };
      const writers = Promise.all(Array.from({ length: WRITERS }, (_, writer) => write(writer))).finally(() => {
        writing = false;
      });
      await Promise.all([writers, poll(), subscribe()]);

      const todos = byId(await user.allTodos({ fields: ALL_FIELDS }));
      const lists = byId((await user.data(`{ lists { ${LIST_FIELDS} } }`)).lists);
      expectSoundTrees(todos, lists);
      for (const todo of todos) for (const key of ['listId', 'parentId', 'recurrence']) if (todo[key]) seen.add(key);
      await poller.catchUp(user, 3);
      expect([poller.todos, poller.lists]).toEqual([todos, lists]);
      expect((await flatClient.catchUp(user)).todos).toEqual(byId(await user.allTodos()));
      const stream = watch();
      await expect.poll(() => stream.events.at(-1)?.hasMore).toBe(false);
      for (const event of stream.events) subscriber.apply(event);
      stream.close();
      expect([subscriber.todos, subscriber.lists]).toEqual([todos, lists]);
    }

    expect([...outcomes].filter((outcome) => !/ (OK|NOT_FOUND|VALIDATION_ERROR)$/.test(outcome))).toEqual([]);
    expect([...outcomes].filter((outcome) => outcome.endsWith('OK'))).toHaveLength(13);
    expect(seen.size).toBe(3);
    expect(cuts).toBeGreaterThan(ROUNDS);
  },
);
