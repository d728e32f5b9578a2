import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { migrateUp } from '../../src/app/migrator.ts';
import { withDirectConnection } from '../../src/platform/database/connecting/direct-connection.ts';
import { openEmbeddedDatabase } from '../../src/platform/database/embedded/embedded-database.ts';

/** One throwaway PostgreSQL for the run, with a template that is migrated once and cloned for each test file. */
export default async function setup(project) {
  const dataDir = mkdtempSync(join(tmpdir(), 'todoql-test-'));
  // TEST_DATABASE_URL runs the suite on another PostgreSQL, as a role that may create databases.
  const external = process.env.TEST_DATABASE_URL;
  const postgres = external ? { url: external, close() {} } : await openEmbeddedDatabase({ dataDir });

  // Tests that crash PostgreSQL start one of their own.
  for (const statement of external ? [] : ['alter system set fsync = off', 'select pg_reload_conf()']) {
    await withDirectConnection(postgres.url, (client) => client.query(statement));
  }

  const template = `todoql_template_${process.pid}`;
  await withDirectConnection(postgres.url, (client) => client.query(`create database ${template}`));
  await migrateUp(Object.assign(new URL(postgres.url), { pathname: template }).href);
  project.provide('postgres', { url: postgres.url, template });

  return async () => {
    await withDirectConnection(postgres.url, (client) => client.query(`drop database ${template}`));
    await postgres.close();
    rmSync(dataDir, { recursive: true, force: true });
  };
}
