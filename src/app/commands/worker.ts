import { createLogger } from '../../platform/logging/logger.ts';
import { startWorkerApp } from '../app.ts';
import { runUntilStopped } from './run-until-stopped.ts';
import type { Shell } from './shell.ts';

export async function work(shell: Shell): Promise<void> {
  const config = await shell.config();
  const logger = await createLogger(config.LOG_LEVEL);
  await runUntilStopped(logger, 0, (onFatal) => startWorkerApp(config, logger, onFatal));
}
