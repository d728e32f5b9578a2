import { type AliasedRawBuilder, type Compilable, sql } from 'kysely';
import type { Database } from './database.ts';
import type { Merger } from './lane.ts';
import type { Arguments, Signature, Slots } from './prepared-query.ts';
import { preparedQuery } from './prepared-query.ts';

/** A table with a row of arguments from each call, numbered as `call`. */
type Calls<Given extends Signature> = AliasedRawBuilder<Arguments<Given> & { call: number }, 'wanted'>;

/**
 * Turns a query into a function whose concurrent calls share one prepared statement. The query joins
 * `wanted`, whose columns are also `its`, and selects `wanted.call`. An argument that is left out is null.
 */
export function mergeQuery<const Given extends Signature, Row extends { call: number }>(
  database: Database,
  signature: Given,
  build: (wanted: Calls<Given>, its: Slots<Given>) => Compilable<Row>,
  lane: Merger = database.reads,
): (call: Partial<Arguments<Given>>) => Promise<Row[]> {
  const names = Object.keys(signature);
  const columns = sql`wanted (${sql.join([...names, 'call'].map((name) => sql.id(name)))})`;
  const unnested = (arrays: Slots<Given>): Calls<Given> =>
    sql`unnest(${sql.join(Object.values(arrays))}) with ordinality`.as<'wanted'>(columns) as Calls<Given>;
  const its = Object.fromEntries(names.map((name) => [name, sql.ref(`wanted.${name}`)])) as Slots<Given>;
  const run = preparedQuery(database, signature, (arrays) => build(unnested(arrays), its), true);

  return lane.merge(async (calls, send) => {
    const arrays = Object.fromEntries(names.map((name) => [name, calls.map((call) => call[name] ?? null)]));
    return byCall(calls, await run(arrays as Record<keyof Given, unknown>, send));
  });
}

/** Lines rows up with the inputs that asked for them. */
function byCall<Row extends { call: number }>(inputs: readonly unknown[], rows: readonly Row[]): Row[][] {
  const groups = inputs.map((): Row[] => []);
  for (const row of rows) groups[row.call - 1]?.push(row);
  return groups;
}
