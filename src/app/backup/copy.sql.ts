import pg from 'pg';
import type { Table } from './format.ts';

/** For one transaction: makes COPY's text the same on every server, and lifts a role's or database's time limits. */
export const COPY_SETTINGS = `
  select set_config(name, value, true)
  from (values
    ('DateStyle', 'ISO'), ('IntervalStyle', 'postgres'), ('TimeZone', 'UTC'), ('bytea_output', 'hex'),
    ('extra_float_digits', '3'), ('row_security', 'off'), ('statement_timeout', '0'), ('lock_timeout', '0'),
    ('idle_in_transaction_session_timeout', '0'), ('transaction_timeout', '0')
  ) as wanted (name, value) join pg_settings using (name)`;

/** The columns of those of the tables in $1 that exist, in the same order. */
export const COLUMNS = `
  select name, array_agg(attname::text order by attnum) as columns
  from unnest($1::text[]) with ordinality as wanted (name, place)
  join pg_attribute on attrelid = to_regclass(name) and attnum > 0 and not attisdropped and attgenerated = ''
  group by name, place order by place`;

export function copyTarget({ name, columns }: Table): string {
  return `${pg.escapeIdentifier(name)} (${columns.map(pg.escapeIdentifier)})`;
}
