import { unescape as decode } from 'node:querystring';
import { Migrator } from '@mikro-orm/migrations';
import { defineConfig, type EntitySchema, type Options } from '@mikro-orm/postgresql';
import type { PoolConfig } from 'pg';
import { MIGRATIONS } from '../../../../migrations/list.ts';
import { connectionOptions } from './database-url.ts';
import { prepareSession } from './session.ts';

export function ormOptions(url: string, entities: readonly EntitySchema[], pool: PoolConfig = {}): Options {
  return defineConfig({
    entities: [...entities],
    // Running migrations needs no entities.
    discovery: { warnWhenNoEntities: false },
    // MikroORM's URL parser drops sslmode, so pg gets the URL and MikroORM gets only the database's name.
    dbName: decode(new URL(url).pathname.slice(1)) || 'postgres',
    driverOptions: { ...connectionOptions(url), onConnect: prepareSession, ...pool },
    ensureDatabase: false,
    extensions: [Migrator],
    schemaGenerator: { ignoreSchema: ['graphile_worker'] },
    // Only `migration:create` needs a schema snapshot, so only mikro-orm.config.ts turns it on.
    migrations: { migrationsList: MIGRATIONS, snapshot: false, silent: true },
  });
}
