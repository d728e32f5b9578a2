import type { Socket } from 'node:net';
import {
  type EntityManager,
  type EntitySchema,
  type InferEntity,
  type InferKyselyDB,
  MikroORM,
} from '@mikro-orm/postgresql';
import { type AliasedExpression, CompiledQuery, type Kysely, sql } from 'kysely';
import type { ClientBase, Pool, PoolClient } from 'pg';
import { waitAtMost } from '../../core/closers.ts';
import { OperatorError } from '../../core/errors.ts';
import type { Logger } from '../logging/logger.ts';
import { parseAsEntitiesDo } from './columns.ts';
import { cannotConnect } from './connecting/direct-connection.ts';
import type { DatabaseLocation } from './connecting/location.ts';
import { ormOptions } from './connecting/orm-options.ts';
import { assertSafeBehindPooler, leaveStandbys, prepareSession } from './connecting/session.ts';
import { FairUse } from './fair-use.ts';
import { Lane, type Merger } from './lanes/lane.ts';
import { pipelinedOn, type RoundTrip } from './lanes/round-trip.ts';
import type { Send, Statement } from './lanes/statement.ts';
import type { Transaction, Transactions } from './transaction.ts';

const STATEMENT_TIMEOUT_MS = 4000;
const SILENCE_TIMEOUT_MS = STATEMENT_TIMEOUT_MS + 500;
/**
 * Discourages sequential scans, since every query of ours has an index. Otherwise PostgreSQL plans a sequential scan
 * while a table is small, and keeps that plan (for example, for a foreign key check) while one request makes the table
 * large.
 */
const PREFER_INDEXES = 'enable_seqscan = off';
const CLOSE_MS = 500;

type Property<Entity> = keyof InferEntity<Entity> & string;

/** Properties of an entity, for Kysely's `select`. */
type Selection<Entity, Picked extends Property<Entity>> = {
  [Name in Picked]: AliasedExpression<Exclude<InferEntity<Entity>[Name], undefined>, Name>;
}[Picked][];

/** Returns a Kysely that is typed by these entities. Its queries run in `tx`, or on the pool if there is no `tx`. */
export type Queries<Entity extends { name: string }> = (tx?: Transaction) => Kysely<InferKyselyDB<Entity>>;

/** MikroORM and its pool, as repositories use them. */
export class Database implements Transactions {
  readonly pool: Pool;
  /** `reads` merges the short reads of concurrent requests, and `writes` merges their single-statement writes. */
  readonly reads: Merger;
  readonly writes: Merger;
  /** Merges reads that may scan thousands of rows. They use another lane than `reads`, so they never delay it. */
  readonly scans: Merger;
  readonly fairUse = new FairUse();
  readonly send: Send = (statement, values) => this.query(statement, values);
  readonly #orm: MikroORM;
  readonly #behindPooler: boolean;

  private constructor(orm: MikroORM, pool: Pool, behindPooler: boolean) {
    this.#orm = orm;
    this.pool = pool;
    this.#behindPooler = behindPooler;
    // Behind a pooler, statements are not pipelined, because some poolers do not support that.
    const roundTrip: RoundTrip = behindPooler ? (work) => work(this.send) : pipelinedOn(pool);
    this.reads = new Lane(roundTrip, { overtakes: 3, retriesLockedFor: behindPooler ? 0 : STATEMENT_TIMEOUT_MS });
    // Writes and scans share a lane. A lane for each would keep a third PostgreSQL process busy, and on a small machine
    // that process would take the CPU core that this server needs.
    const slow = new Lane(roundTrip, { overtakes: 3 });
    this.writes = slow.group({ isFirst: true });
    this.scans = slow.group();
  }

  static async open(
    location: DatabaseLocation,
    entities: readonly EntitySchema[],
    poolSize: number,
    logger: Logger,
  ): Promise<Database> {
    const behindPooler = location.url !== location.directUrl;
    // A pooler refuses time-outs as start-up parameters. Behind one, hangUpOnSilence is the time-out.
    const ifDirect = behindPooler
      ? {}
      : { statement_timeout: STATEMENT_TIMEOUT_MS, idle_in_transaction_session_timeout: 10_000, pipeline: true };
    const orm = await MikroORM.init({
      ...ormOptions(location.url, entities, { max: poolSize, idleTimeoutMillis: 60_000, onConnect, ...ifDirect }),
      colors: false,
      logger: (message) => logger.warn(message),
    });
    const pool = await orm.em.getConnection().getNativeClient();
    hangUpOnSilence(pool);
    leaveStandbys(pool);
    const database = new Database(orm, pool, behindPooler);
    try {
      await (behindPooler ? assertSafeBehindPooler(pool) : pool.query('select 1'));
    } catch (cause) {
      await database.close();
      throw cause instanceof OperatorError ? cause : cannotConnect(location.url, cause);
    }
    return database;
  }

  // Uses Kysely's callback form, which releases the connection even when the rollback fails on a dead connection.
  transaction<T>(work: (tx: Transaction) => Promise<T>): Promise<T> {
    return this.#orm.em
      .getKysely()
      .transaction()
      .setIsolationLevel('read committed')
      .execute(async (trx) => {
        // A pooler may have given us a connection that lacks the session's setting.
        if (this.#behindPooler) await sql.raw(`set local ${PREFER_INDEXES}`).execute(trx);
        return work(trx as unknown as Transaction);
      });
  }

  /** Returns a new fork of the EntityManager, so that no entity outlives the operation that loaded it. */
  em(tx?: Transaction): EntityManager {
    const em = this.#orm.em.fork();
    if (tx) em.setTransactionContext(tx);
    return em;
  }

  queries<Entity extends { name: string }>(): Queries<Entity> {
    const pooled = this.#orm.em.getKysely();
    return (tx) => (tx ?? pooled) as unknown as Kysely<InferKyselyDB<Entity>>;
  }

  /** Maps each stored property of `entity` to the name of its column. */
  columnsOf<Entity extends EntitySchema>(entity: Entity): Map<Property<Entity>, string> {
    const stored = this.#orm.getMetadata(entity).props.filter(({ persist }) => persist !== false);
    return new Map(stored.flatMap(({ name, fieldNames }) => fieldNames?.map((column) => [name, column]) ?? []) as []);
  }

  /**
   * Returns a select list that names each column after its property, as the EntityManager does. One mapper can then
   * read the records of both Kysely and the EntityManager.
   */
  recordOf<Entity extends EntitySchema, Omitted extends Property<Entity> = never>(
    entity: Entity,
    ...omitted: Omitted[]
  ): Selection<Entity, Exclude<Property<Entity>, Omitted>> {
    const { tableName } = this.#orm.getMetadata(entity);
    return [...this.columnsOf(entity)]
      .filter(([property]) => !omitted.includes(property as Omitted))
      .map(([property, column]) => sql.ref(`${tableName}.${column}`).as(property)) as [];
  }

  /** Runs the SQL of a `*.sql.ts` file. Values are always sent as parameters. */
  async query<Row>(statement: string | Statement, values: unknown[] = [], tx?: Transaction): Promise<Row[]> {
    const text = typeof statement === 'string' ? statement : statement.text;
    if (tx) return (await (tx as unknown as Kysely<object>).executeQuery<Row>(CompiledQuery.raw(text, values))).rows;
    const name = typeof statement === 'string' || this.#behindPooler ? undefined : statement.name;
    return (await this.pool.query({ name, text, values })).rows;
  }

  /** For housekeeping: deletes one batch of expired rows, and skips those that are locked. */
  async deleteExpired<Entity extends EntitySchema>(entity: Entity, expiry: Property<Entity>): Promise<number> {
    const table = sql.table(this.#orm.getMetadata(entity).tableName);
    const column = sql.ref(this.columnsOf(entity).get(expiry) ?? expiry);
    const batch = sql`select ctid from ${table} where ${column} < now() limit 1000 for update skip locked`;
    const deletion = sql`delete from ${table} where ctid = any(array(${batch}))`;
    return Number((await deletion.execute(this.#orm.em.getKysely())).numAffectedRows);
  }

  /**
   * Closes the pool, waiting at most CLOSE_MS. A connection that is still running a statement ends by its own time-out.
   */
  async close(): Promise<void> {
    // Kysely ends the pool only if it has run a query itself.
    const closed = this.#orm.close().then(() => (this.pool.ending ? undefined : this.pool.end()));
    await waitAtMost(CLOSE_MS, closed);
  }
}

/**
 * Closes a connection that is in use and stays silent for too long, since a frozen or unreachable server sends no
 * error. pg's query_timeout is not suitable: it returns the connection to the pool with its transaction open.
 */
function hangUpOnSilence(pool: Pool): void {
  pool.on('acquire', (client) => socketOf(client).setTimeout(SILENCE_TIMEOUT_MS));
  pool.on('release', (_error, client) => allowSilence(client));
}

/** Turns off the time-out of `hangUpOnSilence` for this connection, until it is next taken from the pool. */
export function allowSilence(client: PoolClient): void {
  socketOf(client).setTimeout(0);
}

async function onConnect(client: ClientBase): Promise<void> {
  const socket = socketOf(client as PoolClient).setTimeout(SILENCE_TIMEOUT_MS);
  // Also destroys the socket on `finish`: pg has then closed its side, and would wait for the server to close the
  // other.
  for (const event of ['timeout', 'finish']) socket.on(event, () => socket.destroy());
  parseAsEntitiesDo(client);
  await prepareSession(client);
  await client.query(`set ${PREFER_INDEXES}`);
}

function socketOf(client: PoolClient): Socket {
  return client.connection.stream as Socket;
}
