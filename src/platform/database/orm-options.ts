import { Migrator } from '@mikro-orm/migrations';
import { defineConfig, type Options } from '@mikro-orm/postgresql';
import type { PoolConfig } from 'pg';
import { MIGRATIONS } from '../../../migrations/list.ts';
import { ApiTokenEntity } from '../../features/accounts/api-token.entity.ts';
import { LoginEntity } from '../../features/accounts/login.entity.ts';
import { ResetCodeEntity } from '../../features/accounts/reset-code.entity.ts';
import { ThrottleEntity } from '../../features/accounts/throttle.entity.ts';
import { UserEntity } from '../../features/accounts/user.entity.ts';
import { AttachmentEntity } from '../../features/attachments/attachment.entity.ts';
import { TombstoneEntity } from '../../features/feed/tombstone.entity.ts';
import { ReminderEntity } from '../../features/reminders/reminder.entity.ts';
import { TodoEntity } from '../../features/todos/todo.entity.ts';
import { connectionOptions } from './location.ts';

const ENTITIES = [
  UserEntity,
  LoginEntity,
  ApiTokenEntity,
  ThrottleEntity,
  TodoEntity,
  TombstoneEntity,
  AttachmentEntity,
  ReminderEntity,
  ResetCodeEntity,
];

export function ormOptions(url: string, pool: PoolConfig = {}): Options {
  return defineConfig({
    entities: ENTITIES,
    // MikroORM's own reading of a URL drops sslmode, so pg gets the URL and MikroORM only the name.
    dbName: decodeURIComponent(new URL(url).pathname.slice(1)) || 'postgres',
    driverOptions: { ...connectionOptions(url), ...pool },
    ensureDatabase: false,
    extensions: [Migrator],
    schemaGenerator: { ignoreSchema: ['graphile_worker'] },
    // The snapshot serves `migration:create` alone: see mikro-orm.config.ts.
    migrations: { migrationsList: MIGRATIONS, snapshot: false, silent: true },
  });
}
