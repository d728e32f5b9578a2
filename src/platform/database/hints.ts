import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { waitAtMost } from '../../core/closers.ts';
import { inBatches } from '../../core/pacing/batches.ts';
import type { Logger } from '../logging/logger.ts';
import { connectionOptions } from './connecting/database-url.ts';
import { prepareSession } from './connecting/session.ts';

const TOPICS = ['todos', 'access', 'notifications'] as const;

/**
 * `todos`: the user's change feed has new changes. `access`: the user's account or credentials have changed.
 * `notifications`: the user has new notifications.
 */
export type Topic = (typeof TOPICS)[number];

const CHANNEL = 'todoql';
const COALESCE_MS = 20;
const RECONNECT_MS = 500;
const POLL_MS = 5000;
const CLOSE_MS = 250;
// Keeps each NOTIFY payload under PostgreSQL's limit of 8,000 bytes.
const HINTS_PER_NOTIFY = 150;

/**
 * Tells every server, by LISTEN and NOTIFY, to read a user's data again. A hint carries only a topic and a user id. It
 * may be lost, so the `poll` event also fires every few seconds and after a reconnection.
 */
export class Hints extends EventEmitter<Record<Topic, [userId: string]> & { poll: [] }> {
  readonly #url: string;
  readonly #logger: Logger;
  readonly #unsent = new Set<string>();
  readonly #closing = new AbortController();
  readonly #listening: Promise<void>;
  readonly #poller = setInterval(() => this.#poll(), POLL_MS);
  #client: pg.Client | undefined;
  #sending: Promise<void> | undefined;

  constructor(directUrl: string, logger: Logger) {
    super();
    this.#url = directUrl;
    this.#logger = logger;
    this.#listening = this.#listenForEver();
  }

  /** Sends a hint. Call this after the commit: a NOTIFY inside a transaction makes all commits queue for one lock. */
  publish(topic: Topic, userId: string): void {
    this.emit(topic, userId);
    this.#unsent.add(`${topic}:${userId}`);
    this.#flush();
  }

  async close(): Promise<void> {
    clearInterval(this.#poller);
    await waitAtMost(CLOSE_MS, this.#sending);
    this.#closing.abort();
    this.#hangUp();
    await waitAtMost(CLOSE_MS, this.#listening);
  }

  #flush(): void {
    this.#sending ??= this.#send().finally(() => {
      this.#sending = undefined;
    });
  }

  async #send(): Promise<void> {
    // Waits for one microtask, so that all the hints of one write are sent together. A write to a shared list publishes
    // a hint for each member.
    await Promise.resolve();
    while (this.#client && this.#unsent.size > 0) {
      const payloads = inBatches([...this.#unsent], HINTS_PER_NOTIFY).map((hints) => hints.join(' '));
      this.#unsent.clear();
      await this.#run('select pg_notify($1, payload) from unnest($2::text[]) as payload', [CHANNEL, payloads]);
      await sleep(COALESCE_MS);
    }
  }

  #poll(): void {
    this.emit('poll');
    // Tests the connection. If it only listened, it would never notice that the database is no longer reachable.
    if (!this.#sending) void this.#run('select 1', []);
  }

  async #run(sql: string, values: unknown[]): Promise<void> {
    await this.#client?.query(sql, values).catch(() => this.#hangUp());
  }

  #hangUp(): void {
    this.#client?.connection.stream.destroy();
  }

  async #listenForEver(): Promise<void> {
    const { signal } = this.#closing;
    while (!signal.aborted) {
      await this.#listen().catch((err: unknown) => this.#logger.debug({ err }, 'cannot listen for changes'));
      await sleep(RECONNECT_MS, undefined, { signal }).catch(() => {});
    }
  }

  /** Connects and listens for hints. Returns when the connection ends. */
  async #listen(): Promise<void> {
    const client = new pg.Client({ ...connectionOptions(this.#url), query_timeout: POLL_MS / 2 });
    client.on('error', () => {});
    const ended = new Promise((resolve) => client.once('end', resolve));
    try {
      await client.connect();
      await prepareSession(client);
      const { rows } = await client.query<{ pid: number }>('select pg_backend_pid() as pid');
      client.on('notification', ({ processId, payload = '' }) => {
        if (processId !== rows[0]?.pid) this.#receive(payload);
      });
      await client.query(`listen ${CHANNEL}`);
      if (this.#closing.signal.aborted) return;
      this.#client = client;
      this.emit('poll');
      this.#flush();
      await ended;
      if (!this.#closing.signal.aborted) this.#logger.warn('lost the connection that listens for changes; retrying');
    } finally {
      this.#client = undefined;
      client.connection.stream.destroy();
    }
  }

  #receive(payload: string): void {
    for (const hint of payload.split(' ')) {
      const [name, userId] = hint.split(':');
      const topic = TOPICS.find((known) => known === name);
      if (topic && userId) this.emit(topic, userId);
    }
  }
}
