import type { Feature } from '../../platform/feature.ts';
import { BackupEntity } from './backup.entity.ts';
import { BackupRepository } from './backup.repository.ts';
import { BackupService } from './backup.service.ts';
import './backup.schema.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly backups: BackupService;
  }
}

/** The record of nightly backups. `app/backup/nightly.ts` writes them, since it needs the tables of every feature. */
export const backupsFeature: Feature<{ readonly BACKUP_DIR?: string }> = {
  // A restored database has no record of any file, and so never removes the backups from before the restore.
  disposable: [BackupEntity],

  compose({ settings, database }) {
    const backups = new BackupService(new BackupRepository(database), settings.BACKUP_DIR !== undefined);
    return { services: { backups } };
  },
};
