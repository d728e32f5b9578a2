import { startWorker, type Worker } from '../../platform/jobs/worker.ts';
import type { Logger } from '../../platform/logging/logger.ts';
import type { Config } from '../config.ts';
import type { OpenServices } from '../open-services.ts';

/** Starts the job queue's worker, and the nightly backups if they are on. */
export async function startBackgroundWork(config: Config, opened: OpenServices, logger: Logger): Promise<Worker> {
  const { BACKUP_DIR: folder, BACKUP_KEEP: keep } = config;
  const { directUrl } = opened.location;
  const nightly =
    folder === undefined
      ? undefined
      : (await import('../backup/nightly.ts')).startNightlyBackups({
          folder,
          keep,
          directUrl,
          backups: opened.services.backups,
          logger,
        });
  const worker = startWorker(directUrl, opened, opened.jobs, logger);
  return { close: async () => void (await Promise.all([worker.close(), nightly?.close()])) };
}
