import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ensureFirstAdmin } from './accounts/first-admin.ts';
import { Closers } from './closers.ts';
import type { Config } from './config.ts';
import { keepSecret } from './data-secret.ts';
import { Database } from './database/database.ts';
import { withDirectConnection } from './database/direct-connection.ts';
import { Hints } from './database/hints.ts';
import { type DatabaseLocation, locateDatabase } from './database/location.ts';
import { assertNotNewer, migrateUp, migrationStatus } from './database/migrator.ts';
import { OperatorError } from './errors.ts';
import { Pipeline } from './graphql/pipeline.ts';
import { buildSchema } from './graphql/schema.ts';
import { startHttpServer } from './http/server.ts';
import { Readiness } from './readiness.ts';
import { createServices, type Services } from './services.ts';
import { logExchanges } from './telemetry/exchange.ts';
import type { Logger } from './telemetry/logger.ts';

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
export function startApp(config: Config, logger: Logger, onFatal: (error: unknown) => void): Promise<App> {
  return Closers.guard(async (closers) => {
    const { location, database, services, readiness } = await openServices(config, logger, closers, onFatal);

    // What needs the tables.
    const begin = async (): Promise<string> => {
      const howToLogIn = await ensureFirstAdmin(config, services.users);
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

    const pipeline = new Pipeline(buildSchema(), services, readiness, config);
    const onExchange = logExchanges(logger);
    const { url } = closers.add(await startHttpServer(config, { pipeline, readiness, onExchange, logger }));
    closers.add(services.streams);
    closers.defer(() => {
      readiness.phase = 'stopping';
      // Time for a load balancer to see /ready fail, while requests are still answered.
      return sleep(config.SHUTDOWN_DELAY_MS);
    });

    return { url, dataLocation: location.description, howToLogIn, database, services, close: () => closers.close() };
  });
}

interface OpenServices {
  readonly location: DatabaseLocation;
  readonly database: Database;
  readonly services: Services;
  readonly readiness: Readiness;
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
  const onRestart = (): void => logger.warn('the embedded PostgreSQL died, and was started again');
  const location = closers.add(await locateDatabase(config, { onRestart, onLost: onFatal }));
  const secret = config.JWT_SECRET ?? keepSecret(join(config.DATA_DIR, 'jwt-secret'), 32);
  if (config.MIGRATE_ON_START) {
    for (const migration of await migrateUp(location.directUrl)) logger.info({ migration }, 'migrated');
  } else {
    assertNotNewer(await withDirectConnection(location.directUrl, migrationStatus));
  }

  const database = closers.add(await Database.open(location, config.DATABASE_POOL_SIZE, logger));
  const hints = closers.add(new Hints(location.directUrl, logger));
  const services = createServices(config, secret, database, hints);
  return { location, database, services, readiness: new Readiness(database) };
}
