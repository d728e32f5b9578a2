import { join } from 'node:path';
import { test } from 'vitest';
import { scratchFolder, spawnServer, succeeded, todoql } from '../support/process.ts';
import { Writers } from '../support/writers.ts';
import { startPostgres15 } from './postgres-15.ts';

test('a backup moves the data from the embedded PostgreSQL to version 15, and back', async () => {
  const postgres = await startPostgres15();
  const file = join(scratchFolder(), 'backup.gz');
  const places = [{ DATA_DIR: scratchFolder() }, { DATABASE_URL: postgres.url }, { DATA_DIR: scratchFolder() }];
  const earlier = [];

  for (const env of places) {
    if (earlier.length > 0) succeeded(await todoql(['restore', file], { env }));
    const server = await spawnServer(env);
    const admin = await server.admin();
    const writers = new Writers(admin);
    await writers.progress();
    await writers.stop();
    earlier.push(writers);
    for (const each of earlier) await each.verify(admin);
    await server.stop();
    succeeded(await todoql(['backup', file], { env }));
  }
});
