import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import type { Closers } from '../core/closers.ts';
import { OperatorError } from '../core/errors.ts';
import { withDirectConnection } from '../platform/database/connecting/direct-connection.ts';
import { type DatabaseLocation, locateDatabase } from '../platform/database/connecting/location.ts';
import { Database } from '../platform/database/database.ts';
import { Hints } from '../platform/database/hints.ts';
import { JobRepository } from '../platform/jobs/job.repository.ts';
import { createLogger, type Logger } from '../platform/logging/logger.ts';
import { Outbound } from '../platform/outbound/outbound.ts';
import type { Config } from './config.ts';
import { keepSecret } from './data-secret.ts';
import type { Composition } from './features.ts';
import { composeFeatures, ENTITIES } from './features.ts';
import { Lifecycle } from './lifecycle.ts';
import { assertNotNewer, migrateUp, migrationStatus } from './migrator.ts';

// This file is separate from running/app.ts, so that a command that serves nothing does not load the server.

export const NEEDS_SECRET = 'JWT_SECRET must be set when DATABASE_URL is. Try: openssl rand -hex 32';

export interface OpenServices extends Composition {
  readonly location: DatabaseLocation;
  readonly database: Database;
  readonly jobs: JobRepository;
  readonly readiness: Lifecycle;
}

/** Opens the services for a command, with no log. A command signs nothing, so the operator need not set JWT_SECRET. */
export async function openQuietly(config: Config, closers: Closers): Promise<OpenServices> {
  const unsigned = { ...config, JWT_SECRET: randomBytes(32).toString('hex') };
  return openServices(unsigned, await createLogger('silent'), closers, () => {});
}

/** Opens the database and creates the services, with no HTTP server. Some commands need only this. */
export async function openServices(
  config: Config,
  logger: Logger,
  closers: Closers,
  onFatal: (error: unknown) => void,
): Promise<OpenServices> {
  if (config.DATABASE_URL !== undefined && config.JWT_SECRET === undefined) throw new OperatorError(NEEDS_SECRET);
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
  // Links in mails never use a request's Host, since whoever asks for a reset could then lead its code to another site.
  const linkBase = config.APP ? config.PUBLIC_URL : undefined;
  const mailer =
    config.OUTBOUND && SMTP_URL && MAIL_FROM
      ? closers.add((await import('../platform/mail/mailer.ts')).openMailer(SMTP_URL, MAIL_FROM, linkBase, logger))
      : undefined;
  if (!config.OUTBOUND) logger.warn('OUTBOUND is false: no mail, push, ntfy message or webhook is sent');
  else if (!mailer)
    logger.info('mail is off: set SMTP_URL and MAIL_FROM for password resets and notifications by mail');
  const jobs = new JobRepository(database);
  const outbound = new Outbound(config);
  const composition = composeFeatures({ settings: config, secret, database, hints, jobs, mailer, outbound, logger });
  return { ...composition, location, database, jobs, readiness: new Lifecycle(database) };
}
