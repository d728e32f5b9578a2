import type { MigrationObject } from '@mikro-orm/core';
import { Migration20261221035853_accounts_and_todos } from './Migration20261221035853_accounts_and_todos.ts';

/** Oldest first. They are listed, not found by a glob, so that the compiled package needs no search path. */
export const MIGRATIONS: MigrationObject[] = [Migration20261221035853_accounts_and_todos].map((migration) => ({
  name: migration.name,
  class: migration,
}));
