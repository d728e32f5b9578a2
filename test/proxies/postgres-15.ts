import { join } from 'node:path';
import { expect } from 'vitest';
import { sql } from '../support/database.ts';
import { daemonFolder, freePort } from './daemons.ts';

const BIN = '/usr/lib/postgresql/15/bin';
export const ROLE = { name: 'todoql', password: 'a-password-for-tests' };

/** Debian's PostgreSQL 15, with a role that owns its databases and is no superuser. With `tls`, that role needs TLS. */
export async function startPostgres15({ tls = false } = {}) {
  const site = daemonFolder();
  const data = join(site.folder, 'data');
  const port = await freePort();
  site.run(`${BIN}/initdb`, ['-D', data, '-U', 'postgres', '-E', 'UTF8', '--no-sync']);
  const rules = `local all postgres trust\n${tls ? 'hostssl' : 'host'} all ${ROLE.name} 127.0.0.1/32 scram-sha-256\n`;
  site.write('data/pg_hba.conf', rules);
  const certificate = site.certificate('postgres');
  const settings = {
    port,
    listen_addresses: '127.0.0.1',
    unix_socket_directories: site.folder,
    ...(tls && { ssl: 'on', ssl_cert_file: certificate.cert, ssl_key_file: certificate.key }),
  };
  const args = Object.entries(settings).map(([name, value]) => `--${name}=${value}`);
  const daemon = await site.start(`${BIN}/postgres`, ['-D', data, ...args], { port, stopSignal: 'SIGINT' });
  await expect.poll(() => daemon.log).toContain('ready to accept connections');

  const asSuperuser = (text) => sql(`postgres://postgres@localhost:${port}/postgres?host=${site.folder}`, text);
  await asSuperuser(`create role ${ROLE.name} login password '${ROLE.password}'`);
  const createDatabase = async (name) => {
    await asSuperuser(`create database ${name} owner ${ROLE.name}`);
    return `postgres://${ROLE.name}:${ROLE.password}@127.0.0.1:${port}/${name}`;
  };
  return { port, site, daemon, certificate, asSuperuser, createDatabase, url: await createDatabase('todoql') };
}
