import { pipeline } from 'node:stream/promises';
import type { Client } from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { MIGRATIONS } from '../../../migrations/list.ts';
import { OperatorError } from '../../core/errors.ts';
import { withDirectConnection } from '../../platform/database/connecting/direct-connection.ts';
import { migrateQueue } from '../../platform/jobs/queue-connection.ts';
import { FEATURES } from '../features.ts';
import { beginMigrating } from '../migrator.ts';
import { BackupReader } from './backup-reader.ts';
import { COLUMNS, COPY_SETTINGS, copyTarget } from './copy.sql.ts';
import type { OnProgress } from './format.ts';
import { migrateTo } from './migration-level.ts';
import { BACKED_UP } from './tables.ts';

/**
 * Restores a backup in one transaction: creates the tables as they were when the backup was made, loads the rows, and
 * migrates the tables to this release.
 */
export function loadBackup(url: string, file: string, onProgress: OnProgress): Promise<void> {
  return withDirectConnection(url, async (client) => {
    try {
      // Takes the migration lock. A server that starts meanwhile waits for it, and so cannot add its first admin.
      const status = await beginMigrating(client);
      await client.query(COPY_SETTINGS);
      if (status.applied.length > 0) await claimEmpty(client);
      // The job queue is migrated on its own connection, so a failed restore does not roll that back. The empty queue
      // does not prevent a second attempt.
      await migrateQueue(url);
      await load(client, url, file, onProgress);
    } catch (cause) {
      if (cause instanceof OperatorError) throw cause;
      throw new OperatorError(`The restore failed, and was rolled back: ${(cause as Error).message}`, { cause });
    }
    await client.query('commit').catch((cause: Error) => {
      const advice = 'Run it again: it is refused if this one went through.';
      throw new OperatorError(`The restore's commit was not confirmed: ${cause.message}. ${advice}`, { cause });
    });
  });
}

/** Throws if the database has users, and locks `users` against writes. A database without users has no other data. */
async function claimEmpty(client: Client): Promise<void> {
  const assertEmpty = async (): Promise<void> => {
    if ((await client.query('select from users limit 1')).rowCount === 0) return;
    throw new OperatorError(
      'The database is not empty: it has accounts. Restore into a new database or a new DATA_DIR, before a server first starts on it.',
    );
  };
  // Checks once before locking, so that a restore run on a live database by mistake does not block its writers.
  await assertEmpty();
  await client.query('lock table users in exclusive mode');
  await assertEmpty();
}

async function load(client: Client, url: string, file: string, onProgress: OnProgress): Promise<void> {
  const reader = new BackupReader(file);
  try {
    const { migrations, tables } = await reader.header();
    await migrateTo(client, url, migrations);
    for (const table of tables) {
      // Queues one write at a time. With more, pg-copy-streams can throw from an event handler if a row is rejected.
      const copy = client.query(copyFrom(`copy ${copyTarget(table)} from stdin`, { highWaterMark: 1 }));
      await pipeline(reader.rows(table, onProgress), copy);
    }
    await reader.end();
  } finally {
    reader.close();
  }
  const latest = MIGRATIONS.map(({ name }) => name);
  await migrateTo(client, url, latest);
  // Collects planner statistics now. Without them, queries would get bad plans for the first minute.
  const { rows: present } = await client.query<{ name: string }>(COLUMNS, [BACKED_UP]);
  await client.query(`analyze ${present.map(({ name }) => name)}`);
  for (const { afterRestore } of FEATURES) if (afterRestore) await client.query(afterRestore);
}
