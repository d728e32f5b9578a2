import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { Closers } from '../../core/closers.ts';
import { type BackupStatus, OVERDUE_HOURS } from '../../features/backups/backup.ts';
import { withDirectConnection } from '../../platform/database/connecting/direct-connection.ts';
import { locateDatabase } from '../../platform/database/connecting/location.ts';
import { BackupReader } from '../backup/backup-reader.ts';
import { isBackingUp } from '../backup/nightly.ts';
import type { Config } from '../config.ts';
import { assertNotNewer, type MigrationStatus, migrationStatus } from '../migrator.ts';
import { openQuietly } from '../open-services.ts';
import { about, type Finding } from './finding.ts';

const [database, migrations, backups] = [about('Database'), about('Migrations'), about('Backup')];

/** Checks the database, its migrations and its backups. Each check needs the one before it to pass. */
export async function checkData(config: Config): Promise<Finding[]> {
  const findings: Finding[] = [];
  try {
    if (config.DATABASE_URL === undefined && !(await isPresent(join(config.DATA_DIR, 'postgres'))))
      throw new Error(`There is none in ${config.DATA_DIR}. Start the server once, or run this from its folder.`);
    await Closers.scope(async (closers) => {
      const { url, directUrl, description } = closers.add(await locateDatabase(config));
      const version = await versionAt(url);
      if (directUrl !== url)
        await versionAt(directUrl).catch(({ message }: Error) => {
          throw new Error(message.replace('check DATABASE_URL', 'check DATABASE_DIRECT_URL'));
        });
      findings.push(database.ok(`${description}, version ${version}`));
      const migrated = checkMigrations(await withDirectConnection(directUrl, migrationStatus), config);
      findings.push(migrated);
      if (migrated.level !== 'ok') return;
      // The services join the database that is already open.
      const found = { ...config, DATABASE_URL: url, DATABASE_DIRECT_URL: directUrl, MIGRATE_ON_START: false };
      const { services } = await openQuietly(found, closers);
      // The status is read last, so that a backup that ends just now is not reported as missing.
      const isUnderWay = await isBackingUp(directUrl);
      const status = await services.backups.status();
      findings.push(
        await checkBackups(status, isUnderWay, config).catch(({ message }: Error) => backups.problem(message)),
      );
    });
  } catch (error) {
    findings.push(database.problem((error as Error).message));
  }
  const unchecked = ['Migrations', 'Backup'].filter((name) => !findings.some(({ subject }) => subject === name));
  return [
    ...findings,
    ...unchecked.map((name) => about(name).advice('Not checked. See to the above, and run this again.')),
  ];
}

async function versionAt(url: string): Promise<string | undefined> {
  const { rows } = await withDirectConnection(url, (client) =>
    client.query<{ server_version: string }>('show server_version'),
  );
  return rows[0]?.server_version;
}

/** Throws if it cannot tell. `existsSync` would call a file in another user's folder missing. */
function isPresent(path: string): Promise<boolean> {
  return stat(path).then(
    () => true,
    ({ code }: NodeJS.ErrnoException) => {
      if (code === 'ENOENT' || code === 'ENOTDIR') return false;
      throw new Error(`Cannot look for ${path} (${code}). Run this as the server’s user.`);
    },
  );
}

function checkMigrations(status: MigrationStatus, { MIGRATE_ON_START }: Config): Finding {
  try {
    assertNotNewer(status);
  } catch (error) {
    return migrations.problem((error as Error).message);
  }
  if (status.pending.length === 0) return migrations.ok(`All ${status.applied.length} are applied.`);
  const step = MIGRATE_ON_START ? 'restart the server' : 'run `todoql migrate up`';
  return migrations.problem(`${status.pending.length} pending. Run \`todoql backup FILE\`, then ${step}.`);
}

async function checkBackups(
  { enabled, latest, failed, overdue }: BackupStatus,
  isUnderWay: boolean,
  config: Config,
): Promise<Finding> {
  if (!enabled) return backups.advice('Nothing makes backups. Set BACKUP_DIR to a folder, best on another disk.');
  if (failed)
    return backups.problem(`The latest attempt failed: ${failed.failure}. Mend that, and restart the server.`);
  if (!latest || overdue) {
    if (isUnderWay) return backups.advice('One is being written. Run this again in a few minutes.');
    const step = config.RUN_JOBS ? 'Start or restart the server' : 'RUN_JOBS is false, so start `todoql worker`';
    const state = latest
      ? `The latest is of ${latest.startedAt}, over ${OVERDUE_HOURS} hours ago`
      : 'There is none yet';
    return backups.problem(`${state}. ${step}, with BACKUP_DIR set.`);
  }
  if (!(await isPresent(latest.path)))
    return backups.problem(`${latest.path} is not here. Unless you moved it, run \`todoql backup FILE\` now.`);
  return BackupReader.verify(latest.path).then(
    () => backups.ok(`${latest.path} is whole, and of ${latest.startedAt}.`),
    (error: Error) => backups.problem(`${error.message} Check the disk, and run \`todoql backup FILE\` now.`),
  );
}
