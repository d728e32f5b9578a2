import { MikroORM, type Options } from '@mikro-orm/postgresql';
import type { Client, Pool } from 'pg';
import { MIGRATIONS } from '../../migrations/list.ts';
import { OperatorError } from '../core/errors.ts';
import { withDirectConnection } from '../platform/database/connecting/direct-connection.ts';
import { ormOptions } from '../platform/database/connecting/orm-options.ts';
import { liftTimeLimits, prepareLongSession } from '../platform/database/connecting/session.ts';
import { migrateQueue } from '../platform/jobs/queue-connection.ts';

export interface MigrationStatus {
  readonly applied: readonly string[];
  readonly pending: readonly string[];
  /** Migrations that a later release has applied. */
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
  return whileLocked(directUrl, async ({ pending }) => {
    await migrateQueue(directUrl).catch((cause: Error) => {
      throw new OperatorError(`The job queue's migration failed: ${cause.message}`, { cause });
    });
    return pending.length > 0 ? runMigrator(directUrl, 'up') : [];
  });
}

/** Undoes the latest migration, and returns its name if there was one. */
export function migrateDown(directUrl: string): Promise<string[]> {
  return whileLocked(directUrl, () => runMigrator(directUrl, 'down'));
}

function whileLocked<T>(directUrl: string, work: (status: MigrationStatus) => Promise<T>): Promise<T> {
  return withDirectConnection(directUrl, async (client) => work(await beginMigrating(client)));
}

/**
 * Opens a transaction and takes the migration lock, which is held until the transaction or its connection ends.
 * A session-level lock is unsafe: if taken through a pooler by mistake, it is never released and blocks every later
 * start.
 */
export async function beginMigrating(client: Client): Promise<MigrationStatus> {
  await client.query(`
    begin isolation level read committed;
    ${liftTimeLimits('transaction')};
    select pg_advisory_xact_lock(hashtext('todoql.migrations'));
    savepoint status`);
  const status = await migrationStatus(client);
  // On a new database the status query fails, which aborts the transaction. Rolling back to the savepoint recovers it.
  await client.query('rollback to status; release status');
  assertNotNewer(status);
  return status;
}

async function runMigrator(directUrl: string, direction: 'up' | 'down'): Promise<string[]> {
  const orm = await openMigrator(
    ormOptions(directUrl, [], { connectionTimeoutMillis: 10_000, onConnect: prepareLongSession }),
  );
  try {
    return (await orm.migrator[direction]()).map((migration) => migration.name);
  } catch (cause) {
    throw new OperatorError(`The migration failed, and was rolled back: ${(cause as Error).message}`, { cause });
  } finally {
    await orm.close();
  }
}

/**
 * Opens MikroORM in the schema that has its migrations table, or else in the current schema. By default MikroORM looks
 * for that table in `public`, but creates it, like our tables, in the schema that `search_path` selects.
 */
export async function openMigrator(options: Options): Promise<MikroORM> {
  const orm = await MikroORM.init(options);
  try {
    const [{ schema } = {}] = await orm.em.execute<{ schema?: string }[]>(`select coalesce((
      select nspname from pg_class join pg_namespace on pg_namespace.oid = relnamespace
      where pg_class.oid = to_regclass('mikro_orm_migrations')), current_schema()) as schema`);
    if (schema) {
      orm.config.set('schema', schema);
      // Makes our schema the default, so that MikroORM omits it from statements. In a statement, MikroORM would split a
      // schema name that contains a dot.
      orm.em.getPlatform().getDefaultSchemaName = () => schema;
    }
    return orm;
  } catch (error) {
    await orm.close();
    throw error;
  }
}
