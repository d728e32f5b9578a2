import { Logger as QueueLogger, runMigrations } from 'graphile-worker';
import pg from 'pg';
import { connectionOptions } from '../database/location.ts';

/** A pool for graphile-worker. It listens and prepares statements, so it must not go through a pooler. */
export function openQueuePool(directUrl: string, options: pg.PoolConfig = {}): pg.Pool {
  const pool = new pg.Pool({ ...connectionOptions(directUrl), ...options });
  // The statement in flight rejects too; without these listeners the event would end the process.
  pool.on('error', () => {});
  pool.on('connect', (client) => client.on('error', () => {}));
  return pool;
}

/** The queue's tables are in a schema of their own, which graphile-worker migrates. */
export async function migrateQueue(directUrl: string): Promise<void> {
  const pgPool = openQueuePool(directUrl, { connectionTimeoutMillis: 10_000 });
  try {
    await runMigrations({ pgPool, logger: new QueueLogger(() => () => {}) });
  } finally {
    await pgPool.end();
  }
}
