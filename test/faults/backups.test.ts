import { readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { loadBackup } from '../../src/app/backup/load-backup.ts';
import { newFile, noProgress, on, smallBackup } from '../support/backups.ts';
import { newDatabase } from '../support/database.ts';
import { holdLock, lockWaiters } from '../support/postgres.ts';
import { launch, TODOQL, todoql } from '../support/process.ts';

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
