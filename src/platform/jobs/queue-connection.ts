import { Logger as QueueLogger, runMigrations } from 'graphile-worker';
import pg from 'pg';
import { connectionOptions } from '../database/connecting/database-url.ts';
import { leaveStandbys, prepareLongSession, prepareSession } from '../database/connecting/session.ts';

/** Opens a pool for graphile-worker, which uses LISTEN and prepared statements, and so must not go through a pooler. */
export function openQueuePool(directUrl: string, options: pg.PoolConfig = {}): pg.Pool {
  const pool = new pg.Pool({ ...connectionOptions(directUrl), onConnect: prepareSession, ...options });
  leaveStandbys(pool);
  // An `error` event with no listener would end the process. Ignoring it is safe: the running statement rejects too.
  pool.on('error', () => {});
  pool.on('connect', (client) => client.on('error', () => {}));
  return pool;
}

/** The queue's tables are in a schema of their own, which graphile-worker migrates. */
export async function migrateQueue(directUrl: string): Promise<void> {
  const pgPool = openQueuePool(directUrl, {
    connectionTimeoutMillis: 10_000,
    onConnect: prepareLongSession,
  });
  try {
    await runMigrations({ pgPool, logger: new QueueLogger(() => () => {}) });
  } finally {
    await pgPool.end();
  }
}

/** The number of graphile-worker's latest migration. A test checks it against the installed package. */
export const QUEUE_LEVEL = 20;

export async function isQueueMigrated(pool: pg.Pool): Promise<boolean> {
  const found = await pool.query(`select where to_regclass('graphile_worker.migrations') is not null`);
  if (found.rowCount === 0) return false;
  return (await pool.query('select from graphile_worker.migrations where id = $1', [QUEUE_LEVEL])).rowCount === 1;
}
