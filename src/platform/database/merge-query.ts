import { type AliasedRawBuilder, type Compilable, sql } from 'kysely';
import type { Database } from './database.ts';
import type { CallSize } from './fair-use.ts';
import type { Merger } from './lanes/lane.ts';
import type { Send } from './lanes/statement.ts';
import type { Arguments, Signature, Slots } from './prepared-query.ts';
import { preparedQuery } from './prepared-query.ts';

/** A table with one row of arguments for each call. Its `call` column numbers the calls from 1. */
type Calls<Given extends Signature> = AliasedRawBuilder<Arguments<Given> & { call: number }, 'wanted'>;

interface Options {
  readonly lane?: Merger;
  /** How many rows each row counts as in `FairUse`. Set it for rows that can be several times larger than a todo. */
  readonly rowWeight?: number;
}

/**
 * Turns a query into a function whose concurrent calls share one prepared statement. `build` gets `wanted`, a table
 * with one row of arguments for each call, and `its`, which holds references to that table's columns. The query must
 * join `wanted` and select `wanted.call`. An argument that is left out is null.
 *
 * If one `userId` asks for many rows at once, by many calls or by a large `limit`, those calls get their own statement
 * and connection, so that other users do not wait for those rows.
 */
export function mergeQuery<const Given extends Signature, Row extends { call: number }>(
  database: Database,
  signature: Given,
  build: (wanted: Calls<Given>, its: Slots<Given>) => Compilable<Row>,
  { lane = database.reads, rowWeight = 1 }: Options = {},
): (call: Partial<Arguments<Given>>) => Promise<Row[]> {
  const names = Object.keys(signature);
  const columns = sql`wanted (${sql.join([...names, 'call'].map((name) => sql.id(name)))})`;
  const unnested = (arrays: Slots<Given>): Calls<Given> =>
    sql`unnest(${sql.join(Object.values(arrays))}) with ordinality`.as<'wanted'>(columns) as Calls<Given>;
  const its = Object.fromEntries(names.map((name) => [name, sql.ref(`wanted.${name}`)])) as Slots<Given>;
  const run = preparedQuery(database, signature, (arrays) => build(unnested(arrays), its), true);

  type Call = Partial<Arguments<Given>>;
  const runFor = async (calls: readonly Call[], send: Send): Promise<Row[][]> => {
    const arrays = Object.fromEntries(names.map((name) => [name, calls.map((call) => call[name] ?? null)]));
    return byCall(calls, await run(arrays as Record<keyof Given, unknown>, send));
  };
  if (!signature.userId) return lane.merge(runFor);

  const sizeOf = (call: Call): CallSize => ({ userId: String(call.userId), rows: rowWeight * Number(call.limit ?? 1) });
  const merged = lane.merge((calls: Call[], send) =>
    database.fairUse.split(calls, sizeOf, {
      shared: (some) => runFor(some, send),
      apart: (some) => runFor(some, database.send),
    }),
  );
  return async (call) => merged(call);
}

/** Groups the rows by the call that asked for them. */
function byCall<Row extends { call: number }>(inputs: readonly unknown[], rows: readonly Row[]): Row[][] {
  const groups = inputs.map((): Row[] => []);
  for (const row of rows) groups[row.call - 1]?.push(row);
  return groups;
}
