import { LRUCache } from 'lru-cache';
import { groupBy } from '../../core/pacing/batches.ts';
import { Turns } from '../../core/pacing/turns.ts';

const CONNECTIONS_PER_USER = 2;
/**
 * The most rows that one user may be fetching in shared statements at one time. 500 of the largest rows take some tens
 * of milliseconds to send.
 */
const SHARED_ROWS_PER_USER = 500;

export interface CallSize {
  readonly userId: string;
  /** The most rows that the call can return. */
  readonly rows: number;
}

/** Runs some calls as one statement, and returns an output for each. */
type Run<Call, Output> = (calls: readonly Call[]) => Promise<Output[]>;

/** Keeps one user's reads from using the whole pool, or from delaying the statements that users share. */
export class FairUse {
  readonly #turns = new Turns({ user: CONNECTIONS_PER_USER, server: Infinity });
  /** For each user, the rows that shared statements are now fetching. */
  readonly #sharedRows = new Map<string, number>();
  readonly #callers = new LRUCache<string, string>({ max: 20_000 });

  /** Makes a user's reads count as another's, as a bot's count as its maker's. */
  countAs(userId: string, callerId: string): void {
    this.#callers.set(userId, callerId);
  }

  /** Runs a read that takes its own connection. It waits while the user has CONNECTIONS_PER_USER such reads running. */
  inTurn<T>(userId: string, read: () => Promise<T>): Promise<T> {
    return this.#turns.run(this.#callerOf(userId), read);
  }

  /**
   * Runs the calls as one shared statement, and returns when that statement has finished. If a user's calls would
   * exceed SHARED_ROWS_PER_USER, they run separately through `inTurn`, and their outputs are returned as promises.
   */
  async split<Call, Output>(
    calls: readonly Call[],
    sizeOf: (call: Call) => CallSize,
    run: { readonly shared: Run<Call, Output>; readonly apart: Run<Call, Output> },
  ): Promise<(Output | Promise<Output>)[]> {
    const outputs = new Map<Call, Output | Promise<Output>>();
    const shared: Call[] = [];
    const counted = new Map<string, number>();
    for (const [userId, own] of groupBy(calls, (call) => this.#callerOf(sizeOf(call).userId))) {
      const rows = own.reduce((sum, call) => sum + sizeOf(call).rows, 0);
      if ((this.#sharedRows.get(userId) ?? 0) + rows <= SHARED_ROWS_PER_USER) {
        this.#count(userId, rows);
        counted.set(userId, rows);
        shared.push(...own);
      } else {
        const apart = this.inTurn(userId, () => run.apart(own));
        for (const [index, call] of own.entries()) outputs.set(call, outputAt(apart, index));
      }
    }
    try {
      const answers = shared.length > 0 ? await run.shared(shared) : [];
      for (const [index, call] of shared.entries()) outputs.set(call, answers[index] as Output);
    } finally {
      for (const [userId, rows] of counted) this.#count(userId, -rows);
    }
    return calls.map((call) => outputs.get(call) as Output | Promise<Output>);
  }

  #callerOf(userId: string): string {
    return this.#callers.get(userId) ?? userId;
  }

  #count(userId: string, rows: number): void {
    const total = (this.#sharedRows.get(userId) ?? 0) + rows;
    if (total > 0) this.#sharedRows.set(userId, total);
    else this.#sharedRows.delete(userId);
  }
}

function outputAt<Output>(outputs: Promise<Output[]>, index: number): Promise<Output> {
  const output = outputs.then((all) => all[index] as Output);
  // Marks the promise as handled. It may reject before its caller awaits it, and Node would then end the process.
  output.catch(() => {});
  return output;
}
