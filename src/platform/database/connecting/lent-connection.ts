import { PostgresDialect, type PostgresPool } from 'kysely';
import type { ClientBase } from 'pg';

/** Makes Kysely run its queries on `client`, inside any transaction that is open there. Kysely never releases it. */
export function lentTo(client: ClientBase): PostgresDialect {
  const lent = { query: client.query.bind(client), release: () => {} };
  return new PostgresDialect({ pool: { connect: async () => lent, end: async () => {}, options: {} } as PostgresPool });
}
