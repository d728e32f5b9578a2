import type { Plugin } from 'graphql-yoga';
import { loadConfig, parseConfig } from './app/config.ts';
import { startApp } from './app/running/app.ts';
import { createLogger } from './platform/logging/logger.ts';

export interface StartOptions {
  /**
   * Settings by their names in the environment, such as `{ PORT: '0' }`. If given, they replace the environment and
   * `.env`.
   */
  readonly settings?: Readonly<Record<string, string | undefined>>;
  /** Plugins of GraphQL Yoga or Envelop. */
  readonly plugins?: (Plugin | object)[];
}

export interface RunningServer {
  /** The GraphQL endpoint, such as `http://127.0.0.1:3100/graphql`. */
  readonly url: string;
  /** Lets the requests in flight finish, and closes the port, the jobs and the database. */
  close(): Promise<void>;
}

/** Runs TodoQL in this process. It installs no signal handlers, and never ends the process. */
export async function start({ settings, plugins }: StartOptions = {}): Promise<RunningServer> {
  const config = settings ? parseConfig(settings) : loadConfig();
  const logger = await createLogger(config.LOG_LEVEL);
  const onFatal = (err: unknown): void => {
    logger.fatal({ err }, 'cannot go on, and is closing');
    starting.then((app) => app.close()).catch(() => {});
  };
  const starting = startApp(config, logger, onFatal, plugins);
  const app = await starting;
  const url = `${app.url}/graphql`;
  logger.info({ url, data: app.dataLocation }, 'listening');
  return { url, close: app.close };
}
