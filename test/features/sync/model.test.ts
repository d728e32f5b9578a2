import { setTimeout as sleep } from 'node:timers/promises';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { newDatabase } from '../../support/database.ts';
import { byId, Replica } from '../../support/replica.ts';
import { serverOn } from '../../support/server.ts';
import { watchBySocket, watchBySse } from '../../support/streams.ts';

const WRITERS = 6;
const ROUNDS = 8;
const STEPS = 25;

// Few ids, so that writers meet. One that has been erased can be created again.
const id = fc.integer({ min: 10, max: 39 }).map((number) => `"00000000-0000-4000-8000-0000000000${number}"`);
const ids = fc.array(id, { minLength: 2, maxLength: 3 });
const title = fc.nat().map((number) => `title: "${number}"`);
const of = (weight, parts, write) => ({ weight, arbitrary: fc.tuple(...parts).map((values) => write(...values)) });
const WRITE = fc.oneof(
  of(2, [title], (text) => `createTodo(input: {${text}}) { id }`),
  of(3, [id, title], (one, text) => `createTodo(input: {id: ${one}, ${text}}) { id }`),
  of(3, [ids, title], (some, text) => `createTodos(inputs: [${some.map((one) => `{id: ${one}, ${text}}`)}]) { id }`),
  of(4, [id, title], (one, text) => `updateTodo(id: ${one}, input: {${text}}) { id }`),
  of(4, [ids, title], (some, text) => `updateTodos(ids: [${some}], input: {${text}}) { id }`),
  of(2, [id], (one) => `deleteTodo(id: ${one}) { id }`),
  of(1, [ids], (some) => `deleteTodos(ids: [${some}]) { id }`),
  of(4, [id], (one) => `restoreTodo(id: ${one}) { id }`),
  of(1, [], () => 'emptyTrash'),
);

test.each([20_260_408])(
  'a poller and a subscriber end with the server’s todos (seed %i)',
  { timeout: 180_000 },
  async (seed) => {
    const database = await newDatabase();
    const servers = await Promise.all([1, 2].map(() => serverOn(database)));
    const user = await servers[0].newUser();
    const at = (index) => user.at(servers[index % 2]);
    const writes = await fc.sample(WRITE, { seed, numRuns: WRITERS * ROUNDS * STEPS });
    const [poller, subscriber] = [new Replica(), await new Replica().catchUp(user)];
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
        for (let page = 0; writing; page++) await poller.pull(at(page), 3);
      };
      const watch = () => (cuts % 4 < 2 ? watchBySocket : watchBySse)(at(cuts), subscriber.cursor);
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

      const truth = byId(await user.allTodos());
      expect((await poller.catchUp(user, 3)).todos).toEqual(truth);
      const stream = watch();
      await expect.poll(() => stream.events.at(-1)?.hasMore).toBe(false);
      for (const event of stream.events) subscriber.apply(event);
      stream.close();
      expect(subscriber.todos).toEqual(truth);
    }

    expect([...outcomes].filter((outcome) => !/ (OK|NOT_FOUND)$/.test(outcome))).toEqual([]);
    expect([...outcomes].filter((outcome) => outcome.endsWith('OK'))).toHaveLength(8);
    expect(cuts).toBeGreaterThan(ROUNDS);
  },
);
