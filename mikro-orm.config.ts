import { readdirSync } from 'node:fs';
import type { Options } from '@mikro-orm/postgresql';
import { MIGRATIONS } from './migrations/list.ts';
import { loadConfig } from './src/app/config.ts';
import { ENTITIES } from './src/app/features.ts';
import { locateDatabase } from './src/platform/database/connecting/location.ts';
import { ormOptions } from './src/platform/database/connecting/orm-options.ts';

/** For `npx mikro-orm`. The embedded database is started or joined here, and released when the command exits. */
export default async function cliOptions(): Promise<Options> {
  assertAllListed();
  const options = ormOptions((await locateDatabase(loadConfig())).directUrl, ENTITIES);
  return {
    ...options,
    migrations: {
      ...options.migrations,
      path: 'migrations',
      silent: false,
      // `migration:create` compares the entities with this file, so its result does not depend on your database.
      snapshot: true,
      snapshotName: 'snapshot',
      snapshotOnMigrate: false,
    },
  };
}

// Or `migration:up` would pass over a new migration, and report success.
function assertAllListed(): void {
  for (const file of readdirSync(new URL('migrations', import.meta.url))) {
    if (file.startsWith('Migration') && !MIGRATIONS.some(({ name }) => file === `${name}.ts`)) {
      throw new Error(`Add migrations/${file} to migrations/list.ts.`);
    }
  }
}
