import { readdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { BackupReader } from '../../src/app/backup/backup-reader.ts';
import { backUpIfDue } from '../../src/app/backup/nightly.ts';
import { createLogger } from '../../src/platform/logging/logger.ts';
import { on } from '../support/backups.ts';
import { newDatabase } from '../support/database.ts';
import { scratchFolder, succeeded, todoql } from '../support/process.ts';
import { serverOn } from '../support/server.ts';

const STATUS = '{ backupStatus { enabled overdue latestAt latestBytes failure } }';
afterEach(() => vi.useRealTimers().restoreAllMocks());

async function ageOn(server) {
  const text = await (await fetch(server.logs.find(({ msg }) => msg === 'serving metrics').url)).text();
  return /^todoql_backup_age_seconds (.*)/m.exec(text)[1];
}

/** A server that runs no jobs, and a function that looks for a due backup at a time on the machine's clock. */
async function site({ keep = 2, folder = join(scratchFolder(), 'backups') } = {}) {
  const database = await newDatabase();
  const server = await serverOn(database, { RUN_JOBS: 'false', BACKUP_DIR: folder, METRICS_PORT: '0' });
  const { backups } = server.app.services;
  const options = { folder, keep, backups, directUrl: database.url, logger: await createLogger('silent') };
  const lookAt = (time, signal = new AbortController().signal) => {
    vi.useFakeTimers({ toFake: ['Date'], now: new Date(`2027-03-${time}`) });
    return backUpIfDue(options, signal);
  };
  const latest = async () => basename((await backups.status()).latest.path);
  return { server, backups, folder, lookAt, latest, files: () => readdirSync(folder).sort() };
}

test('of two workers that start after a missed night, one writes a backup, which can be restored', async () => {
  const [database, BACKUP_DIR] = [await newDatabase(), join(scratchFolder(), 'new/folder')];
  const plain = await serverOn(database, { METRICS_PORT: '0', RUN_JOBS: 'false' });
  const admin = await plain.admin();
  await admin.createTodo({ title: 'Kept' });
  expect([(await admin.data(STATUS)).backupStatus, await ageOn(plain)]).toMatchObject([
    { enabled: false, overdue: false },
    'Nan',
  ]);

  const servers = await Promise.all([0, 1].map(() => serverOn(database, { BACKUP_DIR, METRICS_PORT: '0' })));
  const status = async () => (await admin.at(servers[0]).data(STATUS)).backupStatus;
  await expect.poll(status).toMatchObject({ enabled: true, overdue: false, failure: null });
  expect(Number(await ageOn(servers[1]))).toBeGreaterThan(0);
  const { latestBytes } = await status();
  await Promise.all(servers.map((server) => server.close()));
  const [name, ...others] = readdirSync(BACKUP_DIR);
  const { size, mode } = statSync(join(BACKUP_DIR, name));
  expect([others, size, mode & 0o777]).toEqual([[], latestBytes, 0o600]);

  const restored = await newDatabase({ migrated: false });
  succeeded(await todoql(['restore', join(BACKUP_DIR, name)], on(restored)));
  expect(await restored.sql('select title from todos')).toEqual([{ title: 'Kept' }]);
});

test('there is one backup a night, from 03:00, and the oldest beyond BACKUP_KEEP are removed', async () => {
  const { server, lookAt, latest, files } = await site();
  expect(await ageOn(server)).toBe('+Inf');
  const [outcomes, names] = [[], new Set()];
  for (const time of ['01T12:00', '01T23:59', '02T02:59', '02T03:00', '02T03:01', '05T01:00', '05T03:00']) {
    outcomes.push(await lookAt(time));
    names.add(await latest());
  }
  expect(outcomes).toEqual(['written', 'none', 'none', 'written', 'none', 'written', 'written']);
  expect(files()).toEqual([...names].slice(-2));
});

test('files that this database did not write are never removed, nor is the new one after a wrong clock', async () => {
  const other = await site();
  await other.lookAt('01T12:00');
  writeFileSync(join(other.folder, 'todoql-2027-02-01.gz'), 'made by hand');
  const foreign = other.files();
  const { lookAt, latest, files } = await site({ keep: 1, folder: other.folder });
  for (const time of ['20T12:00', '03T12:00', '04T12:00']) expect(await lookAt(time)).toBe('written');
  expect(files()).toEqual([...foreign, await latest()].sort());
});

test('a failure removes nothing, and is shown until a backup succeeds', async () => {
  const { backups, folder, lookAt, files } = await site({ keep: 1 });
  await lookAt('01T12:00');
  const before = files();
  vi.spyOn(BackupReader, 'verify').mockRejectedValueOnce(new Error('Damaged'));
  expect([await lookAt('02T12:00'), files()]).toEqual(['failed', before]);

  renameSync(folder, `${folder}-away`);
  writeFileSync(folder, '');
  expect(await lookAt('03T12:00')).toBe('failed');
  expect(await backups.status()).toMatchObject({
    overdue: true,
    failed: { failure: expect.stringContaining('EEXIST') },
  });
  expect([await backups.age(), (await backups.list()).length]).toEqual([2 * 86_400, 2]);

  rmSync(folder);
  renameSync(`${folder}-away`, folder);
  expect(await lookAt('03T13:00')).toBe('written');
  expect([await backups.status(), files()]).toMatchObject([
    { overdue: false, failed: null },
    [expect.not.stringContaining(before[0])],
  ]);
});

test('a backup that is cut off is no failure, and what a crash left is removed after the next', async () => {
  const { backups, lookAt, latest, files } = await site();
  await expect(lookAt('01T12:00', AbortSignal.abort())).rejects.toThrow('aborted');
  expect([files(), await backups.status()]).toMatchObject([[], { latest: null, failed: null }]);
  writeFileSync(`${(await backups.list())[0].path}.0123abcd.partial`, 'half');
  expect(await lookAt('01T12:01')).toBe('written');
  expect(files()).toEqual([await latest()]);
});

test('the drafts of killed attempts are removed before the next, so that they cannot fill the disk', async () => {
  const { backups, lookAt, files } = await site({ keep: 1 });
  await lookAt('01T12:00');
  const before = files();
  await expect(lookAt('02T12:00', AbortSignal.abort())).rejects.toThrow('aborted');
  writeFileSync(`${(await backups.list())[0].path}.0123abcd.partial`, 'half');
  vi.spyOn(BackupReader, 'verify').mockRejectedValueOnce(new Error('Damaged'));
  expect([await lookAt('02T12:01'), files()]).toEqual(['failed', before]);
});
