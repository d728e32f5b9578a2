import type { Logger } from '../../platform/logging/logger.ts';

const CLOSE_MS = 9000;
const LINGER_MS = 250;

/** Starts something, and closes it on a signal or when it reports a fatal error, which is then thrown. */
export async function runUntilStopped(
  logger: Logger,
  extraCloseMs: number,
  start: (onFatal: (error: unknown) => void) => Promise<{ close(): Promise<void> }>,
): Promise<void> {
  let stop: (reason: { signal?: string; error?: unknown }) => void = () => {};
  const stopped = new Promise<{ signal?: string; error?: unknown }>((resolve) => {
    stop = resolve;
  });
  // The handlers stay: under `npm start`, Ctrl-C arrives twice, from the terminal and from npm.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stop({ signal }));

  // The clock runs from the signal, so that a start that waits for a lock can be stopped too.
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
  // A job that was given up on, or a connection to a frozen server, would keep the process alive.
  setTimeout(() => process.exit(), LINGER_MS).unref();
  if (error) throw error;
  logger.info('stopped');
}
