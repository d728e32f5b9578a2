import type { Socket } from 'node:net';
import { type EntityManager, MikroORM } from '@mikro-orm/postgresql';
import { CompiledQuery, type Kysely } from 'kysely';
import type { Pool, PoolClient } from 'pg';
import { digest } from '../../core/digest.ts';
import type { Logger } from '../logging/logger.ts';
import { cannotConnect } from './direct-connection.ts';
import type { DatabaseLocation } from './location.ts';
import { ormOptions } from './orm-options.ts';
import type { Transaction, Transactions } from './transaction.ts';

const STATEMENT_TIMEOUT_MS = 4000;
const SILENCE_TIMEOUT_MS = STATEMENT_TIMEOUT_MS + 500;

/** SQL whose text never varies, so that a connection can keep its plan. */
export interface Statement {
  readonly name: string;
  readonly text: string;
}

export function prepared(text: string): Statement {
  return { name: digest(text).slice(0, 16), text };
}

/** MikroORM and its pool, as repositories use them. */
export class Database implements Transactions {
  readonly pool: Pool;
  readonly #orm: MikroORM;
  readonly #behindPooler: boolean;

  private constructor(orm: MikroORM, pool: Pool, behindPooler: boolean) {
    this.#orm = orm;
    this.pool = pool;
    this.#behindPooler = behindPooler;
  }

  static async open(location: DatabaseLocation, poolSize: number, logger: Logger): Promise<Database> {
    const behindPooler = location.url !== location.directUrl;
    // A pooler refuses these as start-up parameters. Behind one, hangUpOnSilence is the time-out.
    const timeouts = behindPooler
      ? {}
      : { statement_timeout: STATEMENT_TIMEOUT_MS, idle_in_transaction_session_timeout: 10_000 };
    const orm = await MikroORM.init({
      ...ormOptions(location.url, { max: poolSize, idleTimeoutMillis: 60_000, ...timeouts }),
      colors: false,
      logger: (message) => logger.warn(message),
    });
    const pool = await orm.em.getConnection().getNativeClient();
    hangUpOnSilence(pool);
    const database = new Database(orm, pool, behindPooler);
    try {
      await pool.query('select 1');
    } catch (cause) {
      await database.close();
      throw cannotConnect(location.url, cause);
    }
    return database;
  }

  // Kysely's callback form gives the connection back even when the rollback fails on a dead one.
  transaction<T>(work: (tx: Transaction) => Promise<T>): Promise<T> {
    return this.#orm.em
      .getKysely()
      .transaction()
      .execute((trx) => work(trx as unknown as Transaction));
  }

  /** A fresh fork, so that no entity outlives the operation that loaded it. */
  em(tx?: Transaction): EntityManager {
    const em = this.#orm.em.fork();
    if (tx) em.setTransactionContext(tx);
    return em;
  }

  /** For hot paths, and for SQL that the EntityManager cannot express. Values always travel as parameters. */
  async query<Row>(sql: string | Statement, values: unknown[] = [], tx?: Transaction): Promise<Row[]> {
    const text = typeof sql === 'string' ? sql : sql.text;
    if (tx) return (await (tx as unknown as Kysely<object>).executeQuery<Row>(CompiledQuery.raw(text, values))).rows;
    const name = typeof sql === 'string' || this.#behindPooler ? undefined : sql.name;
    return (await this.pool.query({ name, text, values })).rows;
  }

  /** For housekeeping: deletes some of the rows that meet `condition`, passing over those that are in use. */
  async deleteBatch(table: string, condition: string): Promise<number> {
    const batch = `select ctid from ${table} where ${condition} limit 1000 for update skip locked`;
    return (await this.query(`delete from ${table} where ctid = any(array(${batch})) returning 1`)).length;
  }

  async close(): Promise<void> {
    await this.#orm.close();
    // Kysely ends the pool only if it has run a query itself.
    if (!this.pool.ending) await this.pool.end();
  }
}

/**
 * A frozen or unreachable server sends no error, and so no statement time-out either. pg's own
 * query_timeout is no answer: it hands the connection back to the pool with its transaction open.
 */
function hangUpOnSilence(pool: Pool): void {
  const socketOf = (client: PoolClient): Socket => client.connection.stream as Socket;
  pool.on('connect', (client) => {
    const socket = socketOf(client);
    // `finish`: pg has said goodbye, and would wait for the server to hang up first.
    for (const event of ['timeout', 'finish']) socket.on(event, () => socket.destroy());
  });
  pool.on('acquire', (client) => socketOf(client).setTimeout(SILENCE_TIMEOUT_MS));
  pool.on('release', (_error, client) => socketOf(client).setTimeout(0));
}
