import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { MIGRATIONS } from '../../migrations/list.ts';
import { BackupReader } from '../../src/app/backup/backup-reader.ts';
import { loadBackup } from '../../src/app/backup/load-backup.ts';
import { migrationStatus } from '../../src/app/migrator.ts';
import { withDirectConnection } from '../../src/platform/database/connecting/direct-connection.ts';
import { fileOf, noProgress, on, smallBackup } from '../support/backups.ts';
import { newDatabase } from '../support/database.ts';
import { scratchFolder, succeeded, todoql } from '../support/process.ts';
import { startServer } from '../support/server.ts';

/** An intact gzip file with other text in it. */
const edited = (file, edit) => fileOf(gzipSync(edit(gunzipSync(readFileSync(file)).toString())));

const tablesOf = (database) => database.sql(`select tablename from pg_tables where schemaname = 'public' order by 1`);

test.each([
  ['that was never migrated', false],
  ['that is migrated and has no users', true],
])('a backup from the first migration is loaded into a database %s, and migrated', async (_, migrated) => {
  const { file, todos } = await smallBackup({ level: 1 });
  expect((await BackupReader.verify(file)).migrations).toEqual([MIGRATIONS[0].name]);
  const target = await newDatabase({ migrated });

  succeeded(await todoql(['restore', file], on(target)));
  expect((await withDirectConnection(target.url, migrationStatus)).pending).toEqual([]);
  expect(await target.sql(`select from graphile_worker.jobs where task_identifier = 'reminder'`)).toHaveLength(1);
  const server = await startServer({ DATABASE_URL: target.url, MIGRATE_ON_START: 'false' });
  onTestFinished(server.close);
  expect(await (await server.admin()).allTodos()).toEqual(todos);
});

test('a restore refuses a database that has accounts, and changes nothing in it', async () => {
  const { database, file } = await smallBackup();
  const users = await database.sql('select * from users');
  const { code, stderr } = await todoql(['restore', file], on(database));
  expect(code).toBe(1);
  expect(stderr).toContain('todoql: The database is not empty');
  expect(await database.sql('select * from users')).toEqual(users);
});

test('a file that is cut short or has a byte changed is refused', async () => {
  const { file } = await smallBackup();
  const bytes = readFileSync(file);
  const text = gunzipSync(bytes).toString();
  const verdictOn = (variant) => {
    writeFileSync(file, variant);
    return BackupReader.verify(file).then(
      // gzip's own header has a few bytes that mean nothing.
      () => (gunzipSync(variant).toString() === text ? 'harmless' : 'accepted'),
      (error) => error.name,
    );
  };

  const [cut, changed] = [new Set(), new Set()];
  // Every byte of gzip's header and trailer, and a sample of those between.
  for (let at = 0; at < bytes.length; at += at < 16 || at > bytes.length - 32 ? 1 : 11) {
    cut.add(await verdictOn(bytes.subarray(0, at)));
    changed.add(await verdictOn(bytes.with(at, bytes[at] ^ 0x10)));
  }
  expect([...cut]).toEqual(['OperatorError']);
  expect([...changed].sort()).toEqual(['OperatorError', 'harmless']);
});

test('a file that this release cannot load is refused with the reason', async () => {
  const { file } = await smallBackup();
  for (const [bad, message] of [
    [edited(file, (text) => text.replace('"version":1', '"version":2')), /newer TodoQL: its format is 2/],
    [edited(file, (text) => text.replace('"migrations":[', '$&"Later",')), /newer TodoQL: it has the migration Later/],
    [edited(file, (text) => text.replace('"name":"logins"', '"name":"other"')), /unknown table/],
    [edited(file, (text) => text.replace(/.*\tFirst\t.*\n/, '')), /events does not have its 2 rows/],
    [edited(file, (text) => text.slice(0, text.lastIndexOf('Second'))), /ends within todos/],
    [edited(file, (text) => `${text}more`), /goes on after/],
    [edited(file, () => 'Some other archive\n'), /no header/],
    [fileOf('plain text'), /not a TodoQL backup/],
    [`${file}.missing`, /Cannot read .*ENOENT/],
    [scratchFolder(), /is not a file/],
  ]) {
    await expect(BackupReader.verify(bad)).rejects.toThrow(message);
  }
});

test('a truncated file is refused before any database is made', async () => {
  const { file } = await smallBackup();
  const DATA_DIR = join(scratchFolder(), 'data');
  const { code, stderr } = await todoql(['restore', fileOf(readFileSync(file).subarray(0, -1))], { env: { DATA_DIR } });
  expect(code).toBe(1);
  expect(stderr).toMatch(/todoql: .* is truncated, damaged or not a TodoQL backup .*\n$/);
  expect(existsSync(DATA_DIR)).toBe(false);
});

test.each([false, true])(
  'a refused row undoes the whole restore, with its migrations (migrated: %s)',
  async (migrated) => {
    const { file } = await smallBackup({ level: 1 });
    // Many rows follow the bad one, so that the refusal comes while they are being sent.
    const bad = edited(file, (text) =>
      text
        .replace('"rows":2', '"rows":50001')
        .replace(/.*\tFirst\t.*\n/, (row) => row.replace('First', '').repeat(50_000)),
    );
    const target = await newDatabase({ migrated });
    const tables = await tablesOf(target);

    const { code, stderr } = await todoql(['restore', bad], on(target));
    expect(code).toBe(1);
    expect(stderr).toMatch(/todoql: The restore failed, and was rolled back: .*todos_title_check"\n$/);
    expect(await tablesOf(target)).toEqual(tables);
    await loadBackup(target.url, file, noProgress);
    expect(await target.sql('select from todos')).toHaveLength(2);
  },
);
