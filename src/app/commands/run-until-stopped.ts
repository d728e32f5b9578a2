import type { Logger } from '../../platform/logging/logger.ts';

const CLOSE_MS = 9000;
const LINGER_MS = 250;

/** Calls `start`, and closes what it returns on a signal or a fatal error. A fatal error is thrown after closing. */
export async function runUntilStopped(
  logger: Logger,
  extraCloseMs: number,
  start: (onFatal: (error: unknown) => void) => Promise<{ close(): Promise<void> }>,
): Promise<void> {
  let stop: (reason: { signal?: string; error?: unknown }) => void = () => {};
  const stopped = new Promise<{ signal?: string; error?: unknown }>((resolve) => {
    stop = resolve;
  });
  // Uses `on`, not `once`: under `npm start`, Ctrl-C arrives twice, from the terminal and from npm.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stop({ signal }));

  // The shutdown timer starts at the signal, so that it also ends a `start` that is still waiting for a lock.
  void stopped.then(() => {
    setTimeout(() => {
      logger.error('could not close in time');
      process.exit(1);
    }, CLOSE_MS + extraCloseMs).unref();
  });

  const running = await start((error) => stop({ error }));
  const { signal, error } = await stopped;
  logger.info({ signal }, 'shutting down');
  await running.close();
  // Forces an exit, because an abandoned job or a connection to a frozen server would keep the process alive.
  setTimeout(() => process.exit(), LINGER_MS).unref();
  if (error) throw error;
  logger.info('stopped');
}
