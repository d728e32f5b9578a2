import type { EntitySchema } from '@mikro-orm/core';
import type { Database } from './database/database.ts';
import type { Hints } from './database/hints.ts';
import type { Services } from './graphql/context.ts';
import type { Route } from './http/route.ts';
import type { Sweep } from './jobs/housekeeping.ts';
import type { JobRepository } from './jobs/job.repository.ts';
import type { Tasks } from './jobs/job.ts';
import type { Mailer } from './mail/mailer.ts';

/** What every feature is built on. */
export interface Platform<Settings> {
  readonly settings: Settings;
  /** For signing. */
  readonly secret: string;
  readonly database: Database;
  readonly hints: Hints;
  readonly jobs: JobRepository;
  /** Absent while mail is off. */
  readonly mailer: Mailer | undefined;
}

export interface Parts {
  readonly services?: Partial<Services>;
  readonly routes?: readonly Route[];
  readonly tasks?: Partial<Tasks>;
  readonly sweeps?: readonly Sweep[];
}

/** All that a feature hands over. Its module also imports its schema files, which add themselves to the builder. */
export interface Feature<Settings = unknown> {
  /** Its tables, each after those that it refers to. Backups hold them. */
  readonly entities?: readonly EntitySchema[];
  /** Its tables whose rows are too short-lived for a backup. */
  readonly disposable?: readonly EntitySchema[];
  /** SQL that ends the transaction of a restore. */
  readonly afterRestore?: string;
  /** Opens nothing, and so has nothing to close. `below` has the services of the features listed before this one. */
  compose(platform: Platform<Settings>, below: Services): Parts;
}
