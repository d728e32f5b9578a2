import { createLogger } from '../../platform/logging/logger.ts';
import { startWorkerApp } from '../running/worker-app.ts';
import { runUntilStopped } from './run-until-stopped.ts';
import type { Shell } from './shell.ts';
import { announce } from './shell.ts';

export async function work(shell: Shell): Promise<void> {
  const config = await shell.config();
  const logger = await createLogger(config.LOG_LEVEL);
  await runUntilStopped(logger, 0, async (onFatal) => {
    const worker = await startWorkerApp(config, logger, onFatal);
    announce(shell, worker.dataLocation);
    return worker;
  });
}
