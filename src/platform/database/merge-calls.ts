import { setImmediate } from 'node:timers/promises';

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

/** SQL for a row from each call, numbered as `call`. Each column, given with its type, comes from an array parameter. */
export function eachCall(columns: Record<string, string>): string {
  // The subqueries hide the arrays' length, for which PostgreSQL would plan the statement anew each time.
  const arrays = Object.values(columns).map((type, index) => `(select $${index + 1}::${type}[])`);
  return `unnest(${arrays}) with ordinality as wanted (${Object.keys(columns)}, call)`;
}

/** Lines rows up with the inputs that asked for them. */
export function byCall<Row extends { call: number }>(inputs: readonly unknown[], rows: readonly Row[]): Row[][] {
  const groups = inputs.map((): Row[] => []);
  for (const row of rows) groups[row.call - 1]?.push(row);
  return groups;
}
