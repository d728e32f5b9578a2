import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Closers } from '../core/closers.ts';
import { OperatorError } from '../core/errors.ts';
import { Database } from '../platform/database/database.ts';
import { withDirectConnection } from '../platform/database/direct-connection.ts';
import { Hints } from '../platform/database/hints.ts';
import { type DatabaseLocation, locateDatabase } from '../platform/database/location.ts';
import type { Services } from '../platform/graphql/context.ts';
import { JobRepository } from '../platform/jobs/job.repository.ts';
import { startWorker, type Worker } from '../platform/jobs/worker.ts';
import type { Logger } from '../platform/logging/logger.ts';
import { startHttpServer } from '../server/server.ts';
import { startTelemetry } from '../server/telemetry/telemetry.ts';
import type { YogaPlugins } from '../server/yoga.ts';
import type { Config } from './config.ts';
import { keepSecret } from './data-secret.ts';
import type { Composition } from './features.ts';
import { buildSchema, composeFeatures, ENTITIES } from './features.ts';
import { ensureFirstAdmin } from './first-admin.ts';
import { Lifecycle } from './lifecycle.ts';
import { assertNotNewer, migrateUp, migrationStatus } from './migrator.ts';

export interface App {
  /** Without a path, such as http://127.0.0.1:3100. */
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

    // What needs the tables.
    const begin = async (): Promise<string> => {
      const howToLogIn = await ensureFirstAdmin(config, services.users);
      if (config.RUN_JOBS) worker = startWorker(location.directUrl, opened.tasks, jobs, logger);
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

    const { streams } = services;
    const telemetry = await startTelemetry(config, logger, closers, { database, streams, jobs });
    const schema = buildSchema();
    const { url } = closers.add(
      await startHttpServer(config, { schema, services, routes, plugins, readiness, telemetry, logger }),
    );
    closers.add(streams);
    closers.defer(() => {
      readiness.phase = 'stopping';
      // Begun now, so that jobs and requests use the same seconds to finish. It is awaited further up.
      void worker?.close();
      // Time for a load balancer to see /ready fail, while requests are still answered.
      return sleep(config.SHUTDOWN_DELAY_MS);
    });

    return { url, dataLocation: location.description, howToLogIn, database, services, close: () => closers.close() };
  });
}

/** The jobs without the server. */
export function startWorkerApp(
  config: Config,
  logger: Logger,
  onFatal: (error: unknown) => void,
): Promise<Pick<App, 'dataLocation' | 'close'>> {
  return Closers.guard(async (closers) => {
    const { location, tasks, jobs, readiness } = await openServices(config, logger, closers, onFatal);
    if (await readiness.databaseObstacle()) throw new OperatorError('Run `todoql migrate up` first.');
    closers.add(startWorker(location.directUrl, tasks, jobs, logger));
    logger.info({ data: location.description }, 'running jobs');
    return { dataLocation: location.description, close: () => closers.close() };
  });
}

interface OpenServices extends Composition {
  readonly location: DatabaseLocation;
  readonly database: Database;
  readonly jobs: JobRepository;
  readonly readiness: Lifecycle;
}

/** The app without its server, for the commands that need no more. */
export async function openServices(
  config: Config,
  logger: Logger,
  closers: Closers,
  onFatal: (error: unknown) => void,
): Promise<OpenServices> {
  if (config.DATABASE_URL !== undefined && config.JWT_SECRET === undefined) {
    throw new OperatorError('JWT_SECRET must be set when DATABASE_URL is. Try: openssl rand -hex 32');
  }
  for (const warning of config.warnings) logger.warn(warning);
  const onRestart = (): void => logger.warn('the embedded PostgreSQL died, and was started again');
  const location = closers.add(await locateDatabase(config, { onRestart, onLost: onFatal }));
  const secret = config.JWT_SECRET ?? keepSecret(join(config.DATA_DIR, 'jwt-secret'), 32);
  if (config.MIGRATE_ON_START) {
    for (const migration of await migrateUp(location.directUrl)) logger.info({ migration }, 'migrated');
  } else {
    assertNotNewer(await withDirectConnection(location.directUrl, migrationStatus));
  }

  const database = closers.add(await Database.open(location, ENTITIES, config.DATABASE_POOL_SIZE, logger));
  const hints = closers.add(new Hints(location.directUrl, logger));
  const { SMTP_URL, MAIL_FROM } = config;
  const mailer =
    SMTP_URL && MAIL_FROM
      ? closers.add((await import('../platform/mail/mailer.ts')).openMailer(SMTP_URL, MAIL_FROM, logger))
      : undefined;
  if (!mailer) logger.info('mail is off: set SMTP_URL and MAIL_FROM for reminders and password resets');
  const jobs = new JobRepository(database);
  const composition = composeFeatures({ settings: config, secret, database, hints, jobs, mailer });
  return { ...composition, location, database, jobs, readiness: new Lifecycle(database) };
}
