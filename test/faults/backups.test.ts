import { readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { loadBackup } from '../../src/app/backup/load-backup.ts';
import { newFile, noProgress, on, smallBackup } from '../support/backups.ts';
import { newDatabase } from '../support/database.ts';
import { attach } from '../support/files.ts';
import { holdLock, lockWaiters } from '../support/postgres.ts';
import { launch, scratchFolder, spawnServer, succeeded, TODOQL, todoql } from '../support/process.ts';
import { serverOn } from '../support/server.ts';
import { Writers } from '../support/writers.ts';

test.each([
  ['is interrupted', 130, (backup) => backup.child.kill('SIGINT')],
  [
    'loses its connection',
    1,
    (_, database) =>
      database.sql(`select pg_terminate_backend(pid) from pg_stat_activity
        where datname = current_database() and wait_event_type = 'Lock'`),
  ],
])('a backup that %s leaves the earlier file as it was, and nothing else', async (_, code, disturb) => {
  const database = await newDatabase();
  const file = newFile();
  await todoql(['backup', file], on(database));
  const earlier = readFileSync(file);

  await holdLock(database.url, 'lock table attachments');
  const backup = launch([...TODOQL, 'backup', file], on(database));
  await expect.poll(() => lockWaiters(database.url)).toBe(1);
  await expect.poll(() => readdirSync(dirname(file))).toHaveLength(2);
  await disturb(backup, database);

  expect(await backup.exited).toMatchObject({ code, stdout: '' });
  expect(readFileSync(file)).toEqual(earlier);
  expect(readdirSync(dirname(file))).toEqual(['backup.gz']);
});

test('a restore that is killed at its last step leaves the database empty, and can be run again', async () => {
  const { file } = await smallBackup();
  const target = await newDatabase();
  const release = await holdLock(target.url, 'lock table graphile_worker.jobs');
  const restore = launch([...TODOQL, 'restore', file], on(target));
  await expect.poll(() => lockWaiters(target.url)).toBe(1);
  expect((await restore.stop('SIGKILL')).stderr).toMatch(/todos +2 of 2 rows/);
  await release();

  expect(await target.sql('select from users')).toEqual([]);
  await loadBackup(target.url, file, noProgress);
  expect(await target.sql('select from todos')).toHaveLength(2);
});

test('a backup of a busy embedded database is one moment of it, and moves it to an external one', async () => {
  const env = { DATA_DIR: scratchFolder() };
  const writers = new Writers(await (await spawnServer(env)).admin());
  await writers.progress();
  const before = new Map(writers.acknowledged);
  const file = newFile();
  succeeded(await todoql(['backup', file], { env }));
  await writers.progress();
  await writers.verify();
  expect(writers.failures).toEqual([]);

  const target = await newDatabase();
  succeeded(await todoql(['restore', file], on(target)));
  // Each write raises the counter in users and stamps a row of todos with it.
  const [{ counter, latest }] = await target.sql(
    'select change_counter as counter, (select max(change_seq) from todos) as latest from users',
  );
  expect(counter).toBe(latest);
  await writers.verify(writers.client.at(await serverOn(target)), before);
});

test('a backup that runs out of room says so, and leaves nothing', async () => {
  const database = await newDatabase();
  const user = await (await serverOn(database)).admin();
  await attach(user, (await user.createTodo()).id, 5 * 2 ** 20);
  const file = newFile();

  const { code, stderr } = await launch(
    ['sh', '-c', 'ulimit -f 1024; exec "$@"', 'sh', ...TODOQL, 'backup', file],
    on(database),
  ).exited;
  expect(code).toBe(1);
  expect(stderr).toMatch(/todoql: The backup to .* failed: EFBIG.*\n$/);
  expect(readdirSync(dirname(file))).toEqual([]);
});
