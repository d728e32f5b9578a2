import { setImmediate } from 'node:timers/promises';
import { type AliasedRawBuilder, type Compilable, sql } from 'kysely';
import type { Database } from './database.ts';
import type { Arguments, Signature, Slots } from './prepared-query.ts';
import { preparedQuery } from './prepared-query.ts';

const MAX_BATCH = 512;

interface Batch<In, Out> {
  readonly inputs: In[];
  readonly outputs: Promise<readonly Out[]>;
}

/**
 * Lets concurrent requests share one statement. `run` gets their inputs and returns an output for
 * each, in order. Nothing is cached, and a call never joins a statement that has begun, so it sees
 * every write that was acknowledged before it.
 *
 * A lone call leaves on this turn of the event loop. Under load, calls gather while the statement
 * before them runs: one at a time, so that merged writes do not meet each other's locks.
 */
export function mergeCalls<In, Out>(run: (inputs: In[]) => Promise<readonly Out[]>): (input: In) => Promise<Out> {
  let open: Batch<In, Out> | undefined;
  let latest: Batch<In, Out> | undefined;

  function begin(): Batch<In, Out> {
    const inputs: In[] = [];
    const seal = (): void => {
      if (open === batch) open = undefined;
    };
    const finish = (): void => {
      seal();
      if (latest === batch) latest = undefined;
    };
    // If the statement ahead fails, the database is in trouble: those behind it fail at once too.
    const turn = latest ? latest.outputs.then(() => setImmediate()) : setImmediate();
    const outputs = turn.then(() => {
      seal();
      return run(inputs);
    });
    outputs.then(finish, finish);
    const batch = { inputs, outputs };
    latest = batch;
    return batch;
  }

  return (input) => {
    if (!open || open.inputs.length >= MAX_BATCH) open = begin();
    const index = open.inputs.push(input) - 1;
    return open.outputs.then((outputs) => outputs[index] as Out);
  };
}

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
): (call: Partial<Arguments<Given>>) => Promise<Row[]> {
  const names = Object.keys(signature);
  const columns = sql`wanted (${sql.join([...names, 'call'].map((name) => sql.id(name)))})`;
  const unnested = (arrays: Slots<Given>): Calls<Given> =>
    sql`unnest(${sql.join(Object.values(arrays))}) with ordinality`.as<'wanted'>(columns) as Calls<Given>;
  const its = Object.fromEntries(names.map((name) => [name, sql.ref(`wanted.${name}`)])) as Slots<Given>;
  const run = preparedQuery(database, signature, (arrays) => build(unnested(arrays), its), true);

  return mergeCalls(async (calls) => {
    const arrays = Object.fromEntries(names.map((name) => [name, calls.map((call) => call[name] ?? null)]));
    return byCall(calls, await run(arrays as Record<keyof Given, unknown>));
  });
}

/** Lines rows up with the inputs that asked for them. */
export function byCall<Row extends { call: number }>(inputs: readonly unknown[], rows: readonly Row[]): Row[][] {
  const groups = inputs.map((): Row[] => []);
  for (const row of rows) groups[row.call - 1]?.push(row);
  return groups;
}
