import { randomUUID } from 'node:crypto';
import { inject, onTestFinished } from 'vitest';
import { withDirectConnection } from '../../src/platform/database/connecting/direct-connection.ts';

/** Runs one statement on a connection of its own, and returns the rows. */
export function sql(url, text, values = []) {
  return withDirectConnection(url, async (client) => (await client.query(text, values)).rows);
}

/** A database of the test's own: a clone of the migrated template, or an empty one. */
export async function createDatabase({ migrated = true } = {}) {
  const postgres = inject('postgres');
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  await sql(postgres.url, `create database ${name} template ${migrated ? postgres.template : 'template0'}`);
  const url = Object.assign(new URL(postgres.url), { pathname: name }).href;
  return {
    name,
    url,
    sql: (text, values = []) => sql(url, text, values),
    drop: () => sql(postgres.url, `drop database ${name} with (force)`),
  };
}

/** One that is dropped when the test ends. */
export async function newDatabase(options = {}) {
  const database = await createDatabase(options);
  onTestFinished(database.drop);
  return database;
}
