import { join } from 'node:path';
import { expect, test } from 'vitest';
import { mailboxForTest, PAST } from '../support/mailbox.ts';
import { launch, scratchFolder, spawnServer, succeeded, TODOQL, todoql } from '../support/process.ts';
import { TEST_SETTINGS } from '../support/server.ts';
import { Writers } from '../support/writers.ts';
import { startPostgres15 } from './postgres-15.ts';

// This PostgreSQL refuses plain connections and has a certificate that no system trusts. So whatever
// works has used both settings.
test('sslmode and sslrootcert hold for the pool, migrations, LISTEN, jobs, backup and restore', async () => {
  const postgres = await startPostgres15({ tls: true });
  const tls = `?sslmode=verify-full&sslrootcert=${postgres.certificate.cert}`;
  const env = { DATABASE_URL: postgres.url + tls };
  const mail = await mailboxForTest();
  const server = await spawnServer({ ...env, ...mail.settings });
  const writers = new Writers(await server.admin());
  await writers.progress();
  const hints = `select from pg_stat_activity where query like 'select pg_notify($1, payload)%'`;
  await expect.poll(() => postgres.asSuperuser(hints)).toHaveLength(1);
  await writers.verify();
  await writers.client.createTodo({ remindAt: PAST });
  await expect.poll(() => mail.subjects()).toHaveLength(1);

  const file = join(scratchFolder(), 'backup.gz');
  succeeded(await todoql(['backup', file], { env }));
  const copy = { DATABASE_URL: (await postgres.createDatabase('copy')) + tls };
  succeeded(await todoql(['restore', file], { env: copy }));
  await writers.verify(writers.client.at(await spawnServer(copy)));

  expect((await server.stop()).stdout).not.toMatch(/"level":"(warn|error)"/);
  expect(postgres.daemon.log).not.toMatch(/no pg_hba.conf entry|could not accept SSL/);
});

test('each sslmode checks what it checks in psql', async () => {
  const postgres = await startPostgres15({ tls: true });
  const [right, wrong] = [postgres.certificate.cert, postgres.site.certificate('other').cert];
  const outcome = async (query, host = '127.0.0.1') => {
    const DATABASE_URL = `${postgres.url.replace('127.0.0.1', host)}?${query}`;
    const { code, stderr } = await todoql(['migrate', 'status'], { env: { DATABASE_URL } });
    return code === 0 ? 'connected' : stderr;
  };

  expect(await outcome('sslmode=disable')).toContain('no encryption');
  expect(await outcome('sslmode=require')).toBe('connected');
  expect(await outcome(`sslmode=require&sslrootcert=${wrong}`)).toContain('self-signed certificate');
  expect(await outcome(`sslmode=verify-ca&sslrootcert=${right}`, 'localhost')).toBe('connected');
  expect(await outcome(`sslmode=verify-full&sslrootcert=${right}`, 'localhost')).toContain('does not match');
  expect(await outcome('sslmode=verify-full')).toContain('self-signed certificate');
  expect(await outcome(`sslmode=verify-full&sslrootcert=${right}.missing`)).toMatch(/^todoql: .*crt\.missing/);
});

test('no command talks to a server whose certificate another authority signed', async () => {
  const postgres = await startPostgres15({ tls: true });
  const file = join(scratchFolder(), 'backup.gz');
  const trusting = { DATABASE_URL: `${postgres.url}?sslmode=require` };
  await todoql(['migrate', 'up'], { env: trusting });
  await todoql(['backup', file], { env: trusting });

  const DATABASE_URL = `${postgres.url}?sslmode=verify-full&sslrootcert=${postgres.site.certificate('other').cert}`;
  for (const args of [['serve'], ['worker'], ['migrate', 'up'], ['backup', file], ['restore', file]]) {
    const { code, stderr } = await launch([...TODOQL, ...args], { env: { ...TEST_SETTINGS, DATABASE_URL } }).exited;
    expect({ args, code, stderr }).toEqual({ args, code: 1, stderr: expect.stringMatching(/todoql: .*certificate/) });
  }
});

test('sslrootcert=system trusts what OpenSSL does, and checks the name', async () => {
  const postgres = await startPostgres15({ tls: true });
  const outcome = async (env, host = '127.0.0.1') => {
    const DATABASE_URL = `${postgres.url.replace('127.0.0.1', host)}?sslmode=verify-full&sslrootcert=system`;
    const { code, stderr } = await launch([...TODOQL, 'migrate', 'up'], { env: { DATABASE_URL, ...env } }).exited;
    return code === 0 ? 'connected' : stderr;
  };
  const trusting = { SSL_CERT_FILE: postgres.certificate.cert };
  expect(await outcome(trusting)).toBe('connected');
  expect(await outcome(trusting, 'localhost')).toContain('does not match');
  expect(await outcome({})).toContain('self-signed certificate');
});
