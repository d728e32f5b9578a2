import type { EntitySchema } from '@mikro-orm/core';
import type { Database } from './database/database.ts';
import type { Hints } from './database/hints.ts';
import type { Services } from './graphql/context.ts';
import type { Route } from './http/route.ts';
import type { Sweep } from './jobs/housekeeping.ts';
import type { JobRepository } from './jobs/job.repository.ts';
import type { Tasks } from './jobs/job.ts';
import type { Logger } from './logging/logger.ts';
import type { Mailer } from './mail/mailer.ts';
import type { Outbound } from './outbound/outbound.ts';

/** The infrastructure that every feature gets. */
export interface Platform<Settings> {
  readonly settings: Settings;
  /** The key for signing tokens and links. */
  readonly secret: string;
  readonly database: Database;
  readonly hints: Hints;
  readonly jobs: JobRepository;
  /** Absent while mail is off. */
  readonly mailer: Mailer | undefined;
  /** Sends requests to addresses that users choose. */
  readonly outbound: Outbound;
  readonly logger: Logger;
}

export interface Parts {
  readonly services?: Partial<Services>;
  readonly routes?: readonly Route[];
  readonly tasks?: Partial<Tasks>;
  /** Kinds of job that wait for a receiver. Queue each such job with a `slot`. */
  readonly slowTasks?: Partial<Tasks>;
  readonly sweeps?: readonly Sweep[];
}

/**
 * What a feature gives to the app. The feature's module also imports its schema files, which register their types and
 * fields with the Pothos builder.
 */
export interface Feature<Settings = unknown> {
  /** The tables that backups include. Each must come after the tables that it refers to. */
  readonly entities?: readonly EntitySchema[];
  /** The tables that backups leave out, because their rows are short-lived. */
  readonly disposable?: readonly EntitySchema[];
  /** SQL that runs at the end of a restore, in its transaction. */
  readonly afterRestore?: string;
  /**
   * Creates the feature's services. It must not open resources, since nothing closes them. `below` has the services of
   * the features that are listed before this one.
   */
  compose(platform: Platform<Settings>, below: Services): Parts;
}
