import { readdirSync, readFileSync, rmSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { judgeSpace } from '../../src/app/doctor/disk-check.ts';
import { withDirectConnection } from '../../src/platform/database/connecting/direct-connection.ts';
import { newDatabase } from '../support/database.ts';
import { mailboxForTest } from '../support/mailbox.ts';
import { scratchFolder, todoql } from '../support/process.ts';
import { JWT_SECRET, serverOn } from '../support/server.ts';
import { settingsFor, useMockProvider } from '../support/sso.ts';

const provider = useMockProvider();

/** Each subject's level and text. The disk is left out, as it depends on the machine. */
async function doctor(env) {
  const { code, stdout } = await todoql(['doctor'], { env });
  const lines = [...stdout.matchAll(/^(\w+) +(\S.*?) {2,}(.*)$/gm)];
  const found = Object.fromEntries(lines.map(([, level, subject, text]) => [subject, `${level}: ${text}`]));
  expect(code).toBe(stdout.includes('problem  ') ? 1 : 0);
  return found;
}
const says = (pattern) => expect.stringMatching(pattern);

test('--version gives the version of the package', async () => {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(await todoql(['--version'])).toMatchObject({ code: 0, stdout: `${version}\n` });
});

test('doctor passes a sound server, and then names each thing that breaks, with what to do', async () => {
  const [database, mailbox, BACKUP_DIR] = [await newDatabase(), await mailboxForTest(), scratchFolder()];
  const server = await serverOn(database, { BACKUP_DIR });
  await expect.poll(() => server.logs.some(({ msg }) => msg.includes('checked the nightly backup'))).toBe(true);
  const env = {
    DATABASE_URL: database.url,
    JWT_SECRET,
    BACKUP_DIR,
    PUBLIC_URL: server.url,
    ...mailbox.settings,
    ...settingsFor(provider.issuer),
  };
  const sound = ['Database', 'Migrations', 'Backup', 'Mail', 'PUBLIC_URL', 'Single sign-on'];
  expect(await doctor(env)).toMatchObject({
    ...Object.fromEntries(sound.map((subject) => [subject, says(/^ok/)])),
    Disk: says(`${BACKUP_DIR} has [\\d.]+ GiB free`),
  });
  expect(mailbox.messages).toEqual([]);

  await server.close();
  const file = join(BACKUP_DIR, readdirSync(BACKUP_DIR)[0]);
  truncateSync(file, 100);
  mailbox.down = true;
  expect(await doctor({ ...env, JWT_SECRET: '', OIDC_ISSUER: `${provider.issuer}/wrong` })).toMatchObject({
    Backup: says(/^problem: .*damaged.*todoql backup/),
    Mail: says(/^problem: .*421.*SMTP_URL/),
    PUBLIC_URL: says(/^problem: .*does not answer \(\w+\).*proxy/),
    'Single sign-on': says(/^problem: .*404.*OIDC_ISSUER/),
  });
  rmSync(file);
  expect(await doctor({ ...env, PUBLIC_URL: provider.issuer })).toMatchObject({
    Backup: says(/^problem: .*is not here/),
    PUBLIC_URL: says(/^problem: .*HTTP 404/),
  });
  await database.sql(`update backups set started_at = now() - interval '27 hours'`);
  expect((await doctor(env)).Backup).toMatch(/^problem: .*over 26 hours ago. Start or restart the server/);
});

test('doctor tells a first backup that is being written from one that was never made', async () => {
  const [database, other, BACKUP_DIR] = [await newDatabase(), await newDatabase(), scratchFolder()];
  const backupOf = async ({ url }) => (await doctor({ DATABASE_URL: url, JWT_SECRET, BACKUP_DIR })).Backup;
  await withDirectConnection(database.url, async (client) => {
    // The backup waits at this table.
    await client.query('begin; lock table comments');
    await serverOn(database, { BACKUP_DIR });
    await expect.poll(() => database.sql('select from backups')).toHaveLength(1);
    expect(await backupOf(database)).toMatch(/^advice: One is being written/);
    expect(await backupOf(other)).toMatch(/^problem: There is none yet/);
  });
});

test('doctor advises on what is not set up, and makes or migrates no database', async () => {
  const DATA_DIR = scratchFolder();
  expect(await doctor({ DATA_DIR })).toMatchObject({
    Database: says(/^problem: There is none in/),
    Migrations: says(/^advice: Not checked/),
    Mail: says(/^advice: .*SMTP_URL/),
    PUBLIC_URL: says(/^advice: It is not set/),
  });
  const [empty, migrated] = [await newDatabase({ migrated: false }), await newDatabase()];
  expect(await doctor({ DATABASE_URL: empty.url })).toMatchObject({
    Settings: says(/^problem: JWT_SECRET must be set/),
    Migrations: says(/^problem: \d+ pending/),
  });
  expect([readdirSync(DATA_DIR), await empty.sql(`select from pg_tables where schemaname = 'public'`)]).toEqual([
    [],
    [],
  ]);
  expect((await doctor({ DATABASE_URL: migrated.url, JWT_SECRET })).Backup).toMatch(/^advice: .*Set BACKUP_DIR/);
});

test('doctor does not call a database sound that only its other URL reaches, and names the wrong setting', async () => {
  const database = await newDatabase();
  const wrong = Object.assign(new URL(database.url), { pathname: '/absent' }).href;
  for (const name of ['DATABASE_URL', 'DATABASE_DIRECT_URL']) {
    const env = { JWT_SECRET, DATABASE_URL: database.url, DATABASE_DIRECT_URL: database.url, [name]: wrong };
    const { stdout } = await todoql(['doctor'], { env });
    expect(stdout.match(/^\w+ +Database .*/gm)).toEqual([says(`^problem .*absent.*check ${name}\\.`)]);
  }
});

test('doctor does not call a database or a backup missing when it cannot look into the folder', async () => {
  // Permissions do not stop root, so a link to itself stands in for the folder of another user.
  const closed = join(scratchFolder(), 'closed');
  symlinkSync(closed, closed);
  expect((await doctor({ DATA_DIR: closed })).Database).toMatch(/^problem: Cannot look for .*ELOOP.*server’s user/);
  const database = await newDatabase();
  await database.sql(
    `insert into backups (id, path, started_at, bytes) values (gen_random_uuid(), '${closed}/a.gz', now(), 1)`,
  );
  const { Backup } = await doctor({ DATABASE_URL: database.url, JWT_SECRET, BACKUP_DIR: closed });
  expect(Backup).toMatch(/^problem: Cannot look for .*ELOOP.*server’s user/);
});

test('doctor finds a BACKUP_DIR that cannot be written, before a night has failed', async () => {
  const file = join(scratchFolder(), 'file');
  writeFileSync(file, '', { mode: 0o700 });
  expect((await doctor({ BACKUP_DIR: join(file, 'backups') })).Disk).toMatch(/^problem: .*cannot write.*BACKUP_DIR/);
});

test('a disk is a problem under 1 GiB, and draws advice under a tenth', () => {
  const levelOf = (free, total) => judgeSpace('/data', free * 2 ** 30, total * 2 ** 30).level;
  expect([levelOf(0.9, 2), levelOf(9, 100), levelOf(11, 100)]).toEqual(['problem', 'advice', 'ok']);
});
