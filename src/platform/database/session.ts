import type { ClientBase } from 'pg';

// What a server, a database or a role may have changed, and our statements rely on. A transaction
// pooler keeps the first four for each client. Behind one, nothing may depend on the others.
const SETTINGS = {
  DateStyle: 'ISO, MDY',
  TimeZone: 'UTC',
  client_encoding: 'UTF8',
  standard_conforming_strings: 'on',
  default_transaction_isolation: 'read committed',
  IntervalStyle: 'postgres',
  extra_float_digits: '3',
  array_nulls: 'on',
  transform_null_equals: 'off',
};

const SET_ALL = Object.entries(SETTINGS)
  .map(([name, value]) => `set ${name} = '${value}'`)
  .join('; ');

/** The first thing that every connection does. */
export async function prepareSession(client: ClientBase): Promise<void> {
  await client.query(SET_ALL);
}
