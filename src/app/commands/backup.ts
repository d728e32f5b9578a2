import { existsSync } from 'node:fs';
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
import type { Config } from '../config.ts';
import type { Shell } from './shell.ts';

export async function backup(shell: Shell, file: string): Promise<void> {
  const config = await shell.config();
  // Run from the wrong folder, as by cron, it would otherwise create a database there.
  if (config.DATABASE_URL === undefined && !existsSync(join(config.DATA_DIR, 'postgres'))) {
    throw new OperatorError(`There is no database in ${config.DATA_DIR}. Set DATA_DIR or DATABASE_URL.`);
  }
  const bytes = await withDatabase(shell, config, ({ directUrl, description }) => {
    shell.messages.write(`Backing up ${description}\n`);
    return withDirectConnection(directUrl, (client) =>
      writeBackup(file, snapshot(client, showProgress(shell.messages))),
    );
  });
  shell.output.write(`Wrote ${file} (${bytes.toLocaleString('en')} bytes).\n`);
}

export async function restore(shell: Shell, file: string): Promise<void> {
  const config = await shell.config();
  shell.messages.write(`Checking ${file}\n`);
  const { createdAt } = await BackupReader.verify(file);
  await withDatabase(shell, config, ({ directUrl, description }) => {
    shell.messages.write(`Restoring into ${description}\n`);
    return loadBackup(directUrl, file, showProgress(shell.messages));
  });
  shell.output.write(`Restored the backup of ${createdAt}.\n`);
}

function withDatabase<T>(shell: Shell, config: Config, work: (location: DatabaseLocation) => Promise<T>): Promise<T> {
  shell.exitOnSignals();
  return Closers.scope(async (closers) => work(closers.add(await locateDatabase(config))));
}
