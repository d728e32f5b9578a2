import pg from 'pg';
import { liftTimeLimits } from '../../platform/database/connecting/session.ts';
import type { Table } from './format.ts';

/**
 * Settings for one transaction, so that COPY uses the same text on every server, skips no row and has no time limit.
 */
export const COPY_SETTINGS = `set local bytea_output = 'hex'; set local row_security = off; ${liftTimeLimits('transaction')}`;

/** Lists the columns of each table in $1 that exists, in the order of $1. */
export const COLUMNS = `
  select name, array_agg(attname::text order by attnum) as columns
  from unnest($1::text[]) with ordinality as wanted (name, place)
  join pg_attribute on attrelid = to_regclass(name) and attnum > 0 and not attisdropped and attgenerated = ''
  group by name, place order by place`;

export function copyTarget({ name, columns }: Table): string {
  return `${pg.escapeIdentifier(name)} (${columns.map(pg.escapeIdentifier)})`;
}
