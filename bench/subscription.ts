import { randomUUID } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { ask, post } from './client.ts';
import type { User } from './seed.ts';
import { FIELDS } from './workloads.ts';

const QUERY = `subscription { todoChanges { todos { ${FIELDS} } deletedIds cursor hasMore } }`;
const TIMEOUT_MS = 30_000;
// Long enough that a write's notification is not coalesced with the one before.
const PAUSE_MS = 50;

export const TRANSPORTS = ['WebSocket', 'SSE'] as const;
export type Transport = (typeof TRANSPORTS)[number];

/** One `todoChanges` on a connection of its own. An error or an early end that nobody awaits ends the run. */
export class Subscription {
  readonly #events = new EventEmitter();
  readonly #closed = new AbortController();

  /** Resolves with the first event, which the server sends at once. */
  static async open(transport: Transport, url: string, authorization: string): Promise<Subscription> {
    const subscription = new Subscription();
    const connected =
      transport === 'SSE' ? subscription.#bySse(url, authorization) : subscription.#bySocket(url, authorization);
    await Promise.all([connected, subscription.#next('event')]);
    return subscription;
  }

  /** The moment at which a todo with this title arrives. */
  async arrivalOf(title: string): Promise<number> {
    const [moment] = await this.#next(`todo ${title}`);
    return moment;
  }

  close(): void {
    this.#closed.abort();
  }

  #next(name: string): ReturnType<typeof once> {
    return once(this.#events, name, { signal: AbortSignal.timeout(TIMEOUT_MS) }).catch((cause) => {
      throw new Error(`A subscription did not get its ${name}.`, { cause });
    });
  }

  #bySocket(url: string, authorization: string): void {
    const socket = new WebSocket(url.replace('http', 'ws'), 'graphql-transport-ws');
    const send = (message: object): void => socket.send(JSON.stringify(message));
    socket.onopen = () => send({ type: 'connection_init', payload: { authorization } });
    socket.onclose = ({ code, reason }) => this.#fail(`closed with ${code} ${reason}`);
    socket.onmessage = ({ data }) => {
      const { type, payload } = JSON.parse(data);
      if (type === 'connection_ack') send({ type: 'subscribe', id: '1', payload: { query: QUERY } });
      else if (type === 'ping') send({ type: 'pong' });
      else if (type === 'next') this.#receive(payload);
      else this.#fail(data);
    };
    this.#closed.signal.addEventListener('abort', () => socket.close());
  }

  async #bySse(url: string, authorization: string): Promise<void> {
    const headers = { authorization, accept: 'text/event-stream' };
    const response = await post(url, headers, { query: QUERY }, this.#closed.signal);
    createInterface(response)
      .on('line', (line) => line.startsWith('data: {') && this.#receive(JSON.parse(line.slice('data:'.length))))
      .on('error', (error) => this.#fail(error.message))
      .on('close', () => this.#fail(`ended with status ${response.statusCode}`));
  }

  #receive(result: { data: { todoChanges: { todos: { title: string }[] } }; errors?: unknown }): void {
    if (result.errors) {
      this.#fail(JSON.stringify(result.errors));
      return;
    }
    this.#events.emit('event');
    for (const { title } of result.data.todoChanges.todos) this.#events.emit(`todo ${title}`, performance.now());
  }

  #fail(reason: string): void {
    if (!this.#closed.signal.aborted) this.#events.emit('error', new Error(`A subscription failed: ${reason}`));
  }
}

/** From sending a write until the last of the subscriptions has that very todo. */
export async function timeWrite(
  url: string,
  user: User,
  subscriptions: Subscription[],
  listId?: string,
): Promise<number> {
  const title = randomUUID();
  const arrivals = Promise.all(subscriptions.map((subscription) => subscription.arrivalOf(title)));
  const query =
    'mutation ($title: String!, $listId: ID) { createTodo(input: { title: $title, listId: $listId }) { id } }';
  const start = performance.now();
  const [moments] = await Promise.all([arrivals, ask(url, user.bearer, query, { title, listId })]);
  return Math.max(...moments) - start;
}

/** The times of one write after another, for so many seconds. */
export async function timeWrites(seconds: number, time: (index: number) => Promise<number>): Promise<number[]> {
  const times: number[] = [];
  for (const end = performance.now() + seconds * 1000; performance.now() < end; ) {
    await sleep(PAUSE_MS);
    times.push(await time(times.length));
  }
  return times;
}
