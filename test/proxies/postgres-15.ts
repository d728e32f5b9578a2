import { join } from 'node:path';
import { expect } from 'vitest';
import { sql } from '../support/database.ts';
import { daemonFolder, freePort } from './daemons.ts';

export const BIN = '/usr/lib/postgresql/15/bin';
export const ROLE = { name: 'todoql', password: 'a-password-for-tests' };

/** Debian's PostgreSQL 15, with a role that owns its databases and is no superuser. With `tls`, that role needs TLS. */
export async function startPostgres15({ tls = false } = {}) {
  const site = daemonFolder();
  const data = join(site.folder, 'data');
  const port = await freePort();
  site.run(`${BIN}/initdb`, ['-D', data, '-U', 'postgres', '-E', 'UTF8', '--no-sync']);
  const rules = `local all,replication postgres trust\n${tls ? 'hostssl' : 'host'} all ${ROLE.name} 127.0.0.1/32 scram-sha-256\n`;
  site.write('data/pg_hba.conf', rules);
  const certificate = site.certificate('postgres');
  const settings = tls ? { ssl: 'on', ssl_cert_file: certificate.cert, ssl_key_file: certificate.key } : {};
  const { daemon, asSuperuser } = await run(site, port, settings);
  await asSuperuser(`create role ${ROLE.name} login password '${ROLE.password}'`);
  const createDatabase = async (name) => {
    await asSuperuser(`create database ${name} owner ${ROLE.name}`);
    return `postgres://${ROLE.name}:${ROLE.password}@127.0.0.1:${port}/${name}`;
  };
  return { port, site, daemon, certificate, asSuperuser, createDatabase, url: await createDatabase('todoql') };
}

/** A streaming standby of `primary`, named `standby`. */
export async function startStandby(primary) {
  const [site, port] = [daemonFolder(), await freePort()];
  const source = `host=${primary.site.folder} port=${primary.port} user=postgres application_name=standby`;
  site.run(`${BIN}/pg_basebackup`, [
    '-D',
    'data',
    '-d',
    source,
    '--write-recovery-conf',
    '--checkpoint=fast',
    '--no-sync',
  ]);
  const standby = { port, site, ...(await run(site, port)) };
  await expect
    .poll(() => primary.asSuperuser('select state from pg_stat_replication'))
    .toEqual([{ state: 'streaming' }]);
  return standby;
}

async function run(site, port, more = {}) {
  const settings = { port, listen_addresses: '127.0.0.1', unix_socket_directories: site.folder, ...more };
  const args = Object.entries(settings).map(([name, value]) => `--${name}=${value}`);
  const daemon = await site.start(`${BIN}/postgres`, ['-D', join(site.folder, 'data'), ...args], {
    port,
    stopSignal: 'SIGINT',
  });
  await expect.poll(() => daemon.log).toMatch(/ready to accept (read-only )?connections/);
  return {
    daemon,
    asSuperuser: (text) => sql(`postgres://postgres@localhost:${port}/postgres?host=${site.folder}`, text),
  };
}
