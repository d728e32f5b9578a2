import type { Client, ClientBase, Pool } from 'pg';
import { OperatorError } from '../../../core/errors.ts';

// Settings that our statements rely on, and that a server, a database or a role may have changed. A transaction pooler
// keeps only the first four for each client, so no result may depend on the others there. The exception is
// `array_nulls`, which `assertSafeBehindPooler` checks.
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
  lock_timeout: '0',
  idle_session_timeout: '0',
  // PostgreSQL overestimates the cost of a query whose limit is a parameter, and would JIT-compile it at each run.
  jit: 'off',
};

export function isSetBySession(name: string): boolean {
  return Object.keys(SETTINGS).some((each) => each.toLowerCase() === name.toLowerCase());
}

/**
 * Throws if `array_nulls` is off by default. A pooler passes our `set` to only one of its connections. The others use
 * the default, and would then misread a null in an array.
 */
export async function assertSafeBehindPooler(pool: Pool): Promise<void> {
  const { rows } = await pool.query(`select from pg_settings where name = 'array_nulls' and reset_val = 'off'`);
  if (rows.length > 0)
    throw new OperatorError(
      'Behind a pooler, TodoQL needs array_nulls = on. Run `alter role current_user set array_nulls = on`, and restart the pooler.',
    );
}

const PREPARE = `${Object.entries(SETTINGS)
  .map(([name, value]) => `set ${name} = '${value}'`)
  .join('; ')}; show transaction_read_only`;

const READ_ONLY = '25006';
const STANDBY_MS = 1000;
const readOnlySince = new WeakMap<ClientBase, number>();

/** Applies SETTINGS, and notes for `leaveStandbys` if the connection is read-only. Every connection runs this first. */
export async function prepareSession(client: ClientBase): Promise<void> {
  (client as Client).connection.on('errorMessage', ({ code }) => code === READ_ONLY && readOnlySince.set(client, 0));
  const results = [await client.query(PREPARE)].flat();
  if (results.at(-1)?.rows[0]?.transaction_read_only === 'on') readOnlySince.set(client, performance.now());
}

/**
 * Closes a connection to a standby when it is released, if it is over a second old or has had a write refused. It would
 * otherwise stay connected to the standby after the database's address has moved to the primary.
 */
export function leaveStandbys(pool: Pool): void {
  pool.on('release', (_error, client) => {
    if (performance.now() - (readOnlySince.get(client) ?? Infinity) > STANDBY_MS)
      void (client as unknown as Client).end();
  });
}

/** Returns SQL that turns off the time-outs of a role or database, for the rest of the session or transaction. */
export function liftTimeLimits(extent: 'session' | 'transaction'): string {
  return `select set_config(name, '0', ${extent === 'transaction'}) from pg_settings
    where name in ('statement_timeout', 'lock_timeout', 'idle_in_transaction_session_timeout', 'transaction_timeout')`;
}

/** Like `prepareSession`, but also turns off the time-outs. For a connection that runs migrations. */
export async function prepareLongSession(client: ClientBase): Promise<void> {
  await prepareSession(client);
  await client.query(liftTimeLimits('session'));
}
