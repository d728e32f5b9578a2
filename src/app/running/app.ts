import { setTimeout as sleep } from 'node:timers/promises';
import { Closers } from '../../core/closers.ts';
import type { Database } from '../../platform/database/database.ts';
import type { Services } from '../../platform/graphql/context.ts';
import type { Worker } from '../../platform/jobs/worker.ts';
import type { Logger } from '../../platform/logging/logger.ts';
import { startHttpServer } from '../../server/server.ts';
import { startTelemetry } from '../../server/telemetry/telemetry.ts';
import type { YogaPlugins } from '../../server/yoga.ts';
import type { Config } from '../config.ts';
import { buildSchema } from '../features.ts';
import { ensureFirstAdmin } from '../first-admin.ts';
import { openServices } from '../open-services.ts';
import { startBackgroundWork } from './background-work.ts';

export interface App {
  /** The server's URL without a path, such as http://127.0.0.1:3100. */
  readonly url: string;
  readonly dataLocation: string;
  readonly howToLogIn: string;
  readonly database: Database;
  readonly services: Services;
  close(): Promise<void>;
}

/** The composition root. `onFatal` is called if the running app can no longer do its work. */
export function startApp(
  config: Config,
  logger: Logger,
  onFatal: (error: unknown) => void,
  plugins: YogaPlugins = [],
): Promise<App> {
  return Closers.guard(async (closers) => {
    const opened = await openServices(config, logger, closers, onFatal);
    const { location, database, services, routes, jobs, readiness } = opened;
    let worker: Worker | undefined;
    closers.defer(() => worker?.close());

    // Starts the parts that need migrated tables.
    const begin = async (): Promise<string> => {
      const howToLogIn = await ensureFirstAdmin(config, services.users);
      if (config.RUN_JOBS) worker = await startBackgroundWork(config, opened, logger);
      if (readiness.phase === 'waiting') readiness.phase = 'serving';
      return howToLogIn;
    };
    let howToLogIn = 'not yet: run `todoql migrate up`, and this server will begin to answer';
    if (await readiness.databaseObstacle()) {
      const beginning = readiness.migrated().then(async (migrated) => migrated && (await begin()));
      beginning.catch(onFatal);
      closers.defer(() => {
        readiness.phase = 'stopping';
        return beginning;
      });
    } else {
      howToLogIn = await begin();
    }

    const { streams, backups } = services;
    const telemetry = await startTelemetry(config, logger, closers, { database, streams, jobs, backups });
    const schema = buildSchema();
    const { url } = closers.add(
      await startHttpServer(config, { schema, services, routes, plugins, readiness, telemetry, logger }),
    );
    closers.add(streams);
    closers.defer(() => {
      readiness.phase = 'stopping';
      // Starts closing the worker now, so that jobs and requests finish in parallel. The worker's own closer,
      // registered above, waits for it later.
      void worker?.close();
      // The delay lets a load balancer see /ready fail while requests are still answered.
      return sleep(config.SHUTDOWN_DELAY_MS);
    });

    return { url, dataLocation: location.description, howToLogIn, database, services, close: () => closers.close() };
  });
}
