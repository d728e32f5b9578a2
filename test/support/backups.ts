import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MIGRATIONS } from '../../migrations/list.ts';
import { snapshot } from '../../src/app/backup/snapshot.ts';
import { writeBackup } from '../../src/app/backup/write-backup.ts';
import { migrateDown } from '../../src/app/migrator.ts';
import { withDirectConnection } from '../../src/platform/database/connecting/direct-connection.ts';
import { newDatabase } from './database.ts';
import { scratchFolder } from './process.ts';
import { startServer } from './server.ts';

export const newFile = () => join(scratchFolder(), 'backup.gz');
export const on = ({ url }) => ({ env: { DATABASE_URL: url } });
export const noProgress = () => {};

export function fileOf(bytes) {
  const file = newFile();
  writeFileSync(file, bytes);
  return file;
}

export async function smallBackup({ level = MIGRATIONS.length } = {}) {
  const database = await newDatabase();
  const server = await startServer({ DATABASE_URL: database.url, RUN_JOBS: 'false' });
  const user = await server.admin();
  await user.createTodos([{ title: 'First' }, { title: 'Second', remindAt: '2999-01-01T00:00:00Z' }]);
  const todos = await user.allTodos();
  await server.close();
  for (let applied = MIGRATIONS.length; applied > level; applied--) await migrateDown(database.url);
  const file = fileOf('');
  await withDirectConnection(database.url, (client) => writeBackup(file, snapshot(client, noProgress)));
  return { database, file, todos };
}
