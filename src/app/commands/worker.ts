import { createLogger } from '../../platform/logging/logger.ts';
import { startWorkerApp } from '../app.ts';
import { loadConfig } from '../config.ts';
import { runUntilStopped } from './run-until-stopped.ts';

export async function work(): Promise<void> {
  const config = loadConfig();
  const logger = await createLogger(config.LOG_LEVEL);
  await runUntilStopped(logger, 0, (onFatal) => startWorkerApp(config, logger, onFatal));
}
