import { type Compilable, Kysely } from 'kysely';
import { lentTo } from './connecting/lent-connection.ts';
import { liftTimeLimits } from './connecting/session.ts';
import type { Database } from './database.ts';
import { allowSilence } from './database.ts';
import type { Transaction } from './transaction.ts';

const HEARTBEAT_MS = 1500;

/** Supports transactions that last longer than a normal request: imports and exports. */
export class LongTransactions {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /**
   * Runs `work` in a read-only transaction that sees one snapshot and has no time limit. Aborting `signal` closes the
   * connection.
   */
  async snapshot<T>(signal: AbortSignal | undefined, work: (tx: Transaction) => Promise<T>): Promise<T> {
    const client = await this.#database.pool.connect();
    const drop = (): void => void client.connection.stream.destroy();
    const ignore = (): void => {};
    client.on('error', ignore);
    signal?.addEventListener('abort', drop);
    let ended = false;
    try {
      signal?.throwIfAborted();
      await client.query(`begin isolation level repeatable read read only; ${liftTimeLimits('transaction')}`);
      allowSilence(client);
      const result = await work(new Kysely({ dialect: lentTo(client) }) as unknown as Transaction);
      await client.query('commit');
      ended = true;
      return result;
    } finally {
      signal?.removeEventListener('abort', drop);
      if (ended) client.off('error', ignore);
      client.release(!ended);
    }
  }

  /** Yields the rows of a query in batches, by a cursor. A transaction can have only one such cursor at a time. */
  async *batches<Row>(tx: Transaction, query: Compilable<Row>, size: number): AsyncGenerator<Row[]> {
    const { sql: text, parameters } = query.compile();
    await this.#database.query(`declare batches no scroll cursor for ${text}`, [...parameters], tx);
    for (;;) {
      const rows = await this.#database.query<Row>(`fetch ${size} from batches`, [], tx);
      if (rows.length === 0) return;
      yield rows;
    }
  }

  /**
   * Runs `work`, which may insert many rows in `tx`. A heartbeat query keeps the connection from timing out while
   * `work` sends no statements.
   */
  async filling<T>(tx: Transaction, work: () => Promise<T>): Promise<T> {
    // Discards cached plans. A plan made while a table was small would scan the whole table for each foreign key check.
    await this.#database.query('discard plans', [], tx);
    await this.#database.query('set local enable_seqscan = off', [], tx);
    const heartbeat = setInterval(() => this.#database.query('select', [], tx).catch(() => {}), HEARTBEAT_MS);
    try {
      return await work();
    } finally {
      clearInterval(heartbeat);
    }
  }

  /**
   * Runs ANALYZE if the new `rows` are more than a fifth of the estimated size of `table`. Autovacuum would do so about
   * a minute later. `others` lists the tables that grew with `table`, which are analysed too.
   */
  async noteGrowth(rows: number, table: string, columns: string, others: string): Promise<void> {
    const grown = 'select from pg_class where oid = $1::regclass and reltuples < 5 * $2::real';
    try {
      if ((await this.#database.query(grown, [table, rows])).length > 0)
        await this.#database.query(`analyze (skip_locked) ${table} (${columns}), ${others}`);
    } catch {
      // The failure is ignored: the import has been committed, and autovacuum will analyse the tables later.
    }
  }
}
