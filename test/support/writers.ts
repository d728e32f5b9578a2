import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished } from 'vitest';
import { TODO_FIELDS } from './client.ts';

const CREATE = `mutation ($input: CreateTodoInput!) { written: createTodo(input: $input) { ${TODO_FIELDS} } }`;
const CREATE_PAIR = `mutation ($inputs: [CreateTodoInput!]!) { written: createTodos(inputs: $inputs) { ${TODO_FIELDS} } }`;
const UPDATE = `mutation ($id: ID!, $input: UpdateTodoInput!) { written: updateTodo(id: $id, input: $input) { ${TODO_FIELDS} } }`;
// Paces the load, so that the test's processes share a small machine. Nothing waits on it.
const PAUSE_MS = 10;

/** Loops that create and edit one user's todos through any fault, and remember what the server acknowledged. */
export class Writers {
  /** The latest acknowledged state of each todo. */
  acknowledged = new Map();
  /** Each has `message`, `status` and `code`, which is NO_REPLY if the connection failed. */
  failures = [];
  writes = 0;
  #pairs = [];
  #running = true;
  #loops;

  /** `client` may be replaced while they run. */
  constructor(client, count = 4) {
    this.client = client;
    this.#loops = Array.from({ length: count }, () => this.#loop());
    onTestFinished(() => this.stop());
  }

  get failureCodes() {
    return [...new Set(this.failures.map(({ code }) => code))].sort();
  }

  /** Waits until more writes have been acknowledged. */
  async progress(more = 20) {
    const wanted = this.writes + more;
    await expect.poll(() => this.writes).toBeGreaterThanOrEqual(wanted);
  }

  async stop() {
    this.#running = false;
    await Promise.all(this.#loops);
  }

  /** Stops, and checks that every acknowledged write is there and that no bulk write is there in part. */
  async verify(client = this.client, acknowledged = this.acknowledged) {
    await this.stop();
    const stored = new Map((await client.allTodos()).map((todo) => [todo.id, todo]));
    expect(acknowledged.size).toBeGreaterThan(0);
    for (const [id, todo] of acknowledged) {
      // An edit may have been committed though its reply was lost.
      if (stored.get(id)?.version > todo.version) expect(stored.get(id).title).toBe(`${id} edited`);
      else expect(stored.get(id)).toEqual(todo);
    }
    expect(this.#pairs.filter(([one, other]) => stored.has(one) !== stored.has(other))).toEqual([]);
  }

  async #loop() {
    while (this.#running) {
      const [id, ...pair] = [randomUUID(), randomUUID(), randomUUID()];
      if (await this.#write(CREATE, { input: { id, title: id } })) {
        await this.#write(UPDATE, { id, input: { title: `${id} edited` } });
      }
      this.#pairs.push(pair);
      await this.#write(CREATE_PAIR, { inputs: pair.map((id) => ({ id, title: id })) });
    }
  }

  async #write(query, variables) {
    if (!this.#running) return false;
    const { status, body } = await this.client.post(query, variables).catch(() => ({}));
    const written = body?.data?.written;
    if (written) {
      for (const todo of [written].flat()) this.acknowledged.set(todo.id, todo);
      this.writes++;
    } else {
      this.failures.push({
        status,
        code: body?.errors[0].extensions.code ?? 'NO_REPLY',
        message: body?.errors[0].message,
      });
    }
    await sleep(PAUSE_MS);
    return Boolean(written);
  }
}

/** The status of /ready, or NO_REPLY. */
export function readyStatus({ url }) {
  return fetch(`${url}/ready`).then(
    async (response) => (await response.text()) && response.status,
    () => 'NO_REPLY',
  );
}

/** The ids of the todos that a stream has delivered so far. */
export function idsSeenBy(stream) {
  return stream.events.flatMap(({ todos }) => todos.map(({ id }) => id));
}
