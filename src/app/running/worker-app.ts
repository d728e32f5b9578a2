import { Closers } from '../../core/closers.ts';
import { OperatorError } from '../../core/errors.ts';
import type { Logger } from '../../platform/logging/logger.ts';
import type { Config } from '../config.ts';
import { openServices } from '../open-services.ts';
import { startBackgroundWork } from './background-work.ts';

/** Runs the jobs, with no HTTP server. */
export function startWorkerApp(
  config: Config,
  logger: Logger,
  onFatal: (error: unknown) => void,
): Promise<{ readonly dataLocation: string; close(): Promise<void> }> {
  return Closers.guard(async (closers) => {
    const opened = await openServices(config, logger, closers, onFatal);
    const { location, readiness } = opened;
    if (await readiness.databaseObstacle()) throw new OperatorError('Run `todoql migrate up` first.');
    closers.add(await startBackgroundWork(config, opened, logger));
    logger.info({ data: location.description }, 'running jobs');
    return { dataLocation: location.description, close: () => closers.close() };
  });
}
