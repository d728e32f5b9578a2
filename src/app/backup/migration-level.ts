import type { Client } from 'pg';
import { MIGRATIONS } from '../../../migrations/list.ts';
import { lentTo } from '../../platform/database/connecting/lent-connection.ts';
import { ormOptions } from '../../platform/database/connecting/orm-options.ts';
import { openMigrator } from '../migrator.ts';

/** Undoes and applies migrations until exactly `level` is applied, within the transaction that `client` has open. */
export async function migrateTo(client: Client, url: string, level: readonly string[]): Promise<void> {
  const options = ormOptions(url, []);
  const orm = await openMigrator({
    ...options,
    driverOptions: lentTo(client),
    migrations: { ...options.migrations, transactional: false },
  });
  try {
    await orm.migrator.down({ migrations: MIGRATIONS.map(({ name }) => name).filter((name) => !level.includes(name)) });
    await orm.migrator.up({ migrations: [...level] });
  } finally {
    await orm.close();
  }
}
