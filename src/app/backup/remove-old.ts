import { readdir, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { BackupService } from '../../features/backups/backup.service.ts';
import type { Backup } from '../../features/backups/backup.ts';

/**
 * Leaves `keep` backups in the folder of `newest`, which has just been checked. It removes only files that this database
 * has on record. So a server that starts on an empty database by mistake never pushes out the backups of the real one.
 */
export async function removeOld(backups: BackupService, newest: Backup, keep: number): Promise<void> {
  const folder = dirname(newest.path);
  const present = await readdir(folder);
  const older = (await backups.list()).filter(({ id, path }) => id !== newest.id && dirname(path) === folder);
  // One that is not here may have been moved away, or lie on another worker's disk. It is left on record.
  const whole = older.filter(({ bytes, path }) => bytes !== null && present.includes(basename(path)));
  const unfinished = older.filter(({ bytes }) => bytes === null);

  for (const backup of [...whole.slice(keep - 1), ...unfinished]) {
    await rm(backup.path, { force: true });
    await backups.forget(backup);
  }
}

/**
 * Removes the half-written files of attempts that were killed. This cannot wait for a success, since they may be what
 * fills the disk. The caller must hold the lock, so that no attempt is still writing.
 */
export async function removeDrafts(backups: BackupService, folder: string): Promise<void> {
  const recorded = await backups.list();
  for (const file of (await readdir(folder)).map((name) => join(folder, name))) {
    if (file.endsWith('.partial') && recorded.some(({ path }) => file.startsWith(`${path}.`)))
      await rm(file, { force: true });
  }
}
