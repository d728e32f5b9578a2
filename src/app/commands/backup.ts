import { existsSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { Closers } from '../../core/closers.ts';
import { OperatorError } from '../../core/errors.ts';
import { withDirectConnection } from '../../platform/database/direct-connection.ts';
import { type DatabaseLocation, locateDatabase } from '../../platform/database/location.ts';
import { BackupReader } from '../backup/backup-reader.ts';
import { loadBackup } from '../backup/load-backup.ts';
import { showProgress } from '../backup/progress.ts';
import { snapshot } from '../backup/snapshot.ts';
import { writeBackup } from '../backup/write-backup.ts';
import { type Config, loadConfig } from '../config.ts';

export async function backup(file: string): Promise<void> {
  const config = loadConfig();
  // Run from the wrong folder, as by cron, it would otherwise create a database there.
  if (config.DATABASE_URL === undefined && !existsSync(join(config.DATA_DIR, 'postgres'))) {
    throw new OperatorError(`There is no database in ${config.DATA_DIR}. Set DATA_DIR or DATABASE_URL.`);
  }
  const bytes = await withDatabase(config, ({ directUrl, description }) => {
    console.error(`Backing up ${description}`);
    return withDirectConnection(directUrl, (client) =>
      writeBackup(file, snapshot(client, showProgress(process.stderr))),
    );
  });
  console.log(`Wrote ${file} (${bytes.toLocaleString('en')} bytes).`);
}

export async function restore(file: string): Promise<void> {
  const config = loadConfig();
  console.error(`Checking ${file}`);
  const { createdAt } = await BackupReader.verify(file);
  await withDatabase(config, ({ directUrl, description }) => {
    console.error(`Restoring into ${description}`);
    return loadBackup(directUrl, file, showProgress(process.stderr));
  });
  console.log(`Restored the backup of ${createdAt}.`);
}

function withDatabase<T>(config: Config, work: (location: DatabaseLocation) => Promise<T>): Promise<T> {
  // Death by a signal would skip the exit listeners, which remove a partial file and stop the embedded database.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => process.exit(128 + constants.signals[signal]));
  }
  return Closers.scope(async (closers) => work(closers.add(await locateDatabase(config))));
}
