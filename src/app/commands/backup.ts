import { OperatorError } from '../../core/errors.ts';
import { withDirectConnection } from '../../platform/database/direct-connection.ts';
import { holdsDatabase } from '../../platform/database/location.ts';
import { BackupReader } from '../backup/backup-reader.ts';
import { loadBackup } from '../backup/load-backup.ts';
import { showProgress } from '../backup/progress.ts';
import { snapshot } from '../backup/snapshot.ts';
import { writeBackup } from '../backup/write-backup.ts';
import type { Shell } from './shell.ts';
import { withDatabase } from './with-database.ts';

export async function backup(shell: Shell, file: string): Promise<void> {
  const config = await shell.config();
  shell.exitOnSignals();
  // Run from the wrong folder, as by cron, it would otherwise create a database there.
  if (config.DATABASE_URL === undefined && !holdsDatabase(config.DATA_DIR)) {
    throw new OperatorError(`There is no database in ${config.DATA_DIR}. Set DATA_DIR or DATABASE_URL.`);
  }
  const bytes = await withDatabase(shell, config, (directUrl) =>
    withDirectConnection(directUrl, (client) => writeBackup(file, snapshot(client, showProgress(shell.messages)))),
  );
  shell.output.write(`Wrote ${file} (${bytes.toLocaleString('en')} bytes).\n`);
}

export async function restore(shell: Shell, file: string): Promise<void> {
  const config = await shell.config();
  shell.exitOnSignals();
  shell.messages.write(`Checking ${file}\n`);
  const { createdAt } = await BackupReader.verify(file);
  await withDatabase(shell, config, (directUrl) => loadBackup(directUrl, file, showProgress(shell.messages)));
  shell.output.write(`Restored the backup of ${createdAt}.\n`);
}
