import { MikroORM } from '@mikro-orm/postgresql';
import type { Client, Pool } from 'pg';
import { MIGRATIONS } from '../../migrations/list.ts';
import { OperatorError } from '../errors.ts';
import { withDirectConnection } from './direct-connection.ts';
import { ormOptions } from './orm-options.ts';

export interface MigrationStatus {
  readonly applied: readonly string[];
  readonly pending: readonly string[];
  /** Applied by a later release. */
  readonly unknown: readonly string[];
}

const UNDEFINED_TABLE = '42P01';

export async function migrationStatus(connection: Client | Pool): Promise<MigrationStatus> {
  const recorded = await connection.query<{ name: string }>('select name from mikro_orm_migrations order by id').then(
    ({ rows }) => rows.map((row) => row.name),
    (error: NodeJS.ErrnoException): string[] => {
      if (error.code === UNDEFINED_TABLE) return [];
      throw error;
    },
  );
  const known = MIGRATIONS.map((migration) => migration.name);
  return {
    applied: known.filter((name) => recorded.includes(name)),
    pending: known.filter((name) => !recorded.includes(name)),
    unknown: recorded.filter((name) => !known.includes(name)),
  };
}

export function assertNotNewer({ unknown }: MigrationStatus): void {
  if (unknown.length === 0) return;
  throw new OperatorError(
    `The database is newer than this TodoQL: it has the migration ${unknown.join(', ')}. ` +
      'Run the newer release, or undo its migrations with its own `todoql migrate down`.',
  );
}

/** Applies every pending migration, in one transaction, and returns their names. */
export function migrateUp(directUrl: string): Promise<string[]> {
  return whileLocked(directUrl, async ({ pending }) => (pending.length > 0 ? runMigrator(directUrl, 'up') : []));
}

/** Undoes the latest migration, and returns its name if there was one. */
export function migrateDown(directUrl: string): Promise<string[]> {
  return whileLocked(directUrl, () => runMigrator(directUrl, 'down'));
}

// The lock belongs to the connection, so a server that dies in mid-migration does not keep it.
function whileLocked<T>(directUrl: string, work: (status: MigrationStatus) => Promise<T>): Promise<T> {
  return withDirectConnection(directUrl, async (client) => {
    await client.query(`select pg_advisory_lock(hashtext('todoql.migrations'))`);
    const status = await migrationStatus(client);
    assertNotNewer(status);
    return work(status);
  });
}

async function runMigrator(directUrl: string, direction: 'up' | 'down'): Promise<string[]> {
  const orm = await MikroORM.init(ormOptions(directUrl, { connectionTimeoutMillis: 10_000 }));
  try {
    return (await orm.migrator[direction]()).map((migration) => migration.name);
  } catch (cause) {
    throw new OperatorError(`The migration failed, and was rolled back: ${(cause as Error).message}`, { cause });
  } finally {
    await orm.close();
  }
}
