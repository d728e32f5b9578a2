import { withDirectConnection } from '../../platform/database/connecting/direct-connection.ts';
import { BackupReader } from '../backup/backup-reader.ts';
import { loadBackup } from '../backup/load-backup.ts';
import { showProgress } from '../backup/progress.ts';
import { snapshot } from '../backup/snapshot.ts';
import { assertKeepsAccounts, writeBackup } from '../backup/write-backup.ts';
import type { Shell } from './shell.ts';
import { configOfExisting, withDatabase } from './with-database.ts';

export async function backup(shell: Shell, file: string): Promise<void> {
  const config = await configOfExisting(shell);
  shell.exitOnSignals();
  const bytes = await withDatabase(shell, config, (directUrl) =>
    withDirectConnection(directUrl, async (client) => {
      await assertKeepsAccounts(client, file);
      return writeBackup(file, snapshot(client, showProgress(shell.messages)));
    }),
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
