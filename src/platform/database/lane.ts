import { AsyncResource } from 'node:async_hooks';
import { isOutage } from './outage.ts';
import type { RoundTrip } from './round-trip.ts';
import type { Send } from './statement.ts';

const MAX_BATCH = 512;
const PATIENCE_MS = 25;

/** The calls that will share one statement. */
interface Batch {
  /** Settles the calls, and rejects as they do. */
  run(send: Send): Promise<unknown>;
  fail(error: unknown): void;
}

/**
 * Lets concurrent calls share a statement, and statements a round trip. Nothing is cached, and a call never joins a
 * statement that has begun, so it sees every write that was acknowledged before it.
 *
 * A lone call leaves on this turn of the event loop. Under load, calls gather while the trip before them is under way.
 */
export class Lane {
  readonly #roundTrip: RoundTrip;
  #mayOvertake: number;
  #waiting: Batch[] = [];
  #isBusy = false;

  /** So many trips that take long may be overtaken at a time. With none, merged writes never meet each other's locks. */
  constructor(roundTrip: RoundTrip, { overtakes }: { overtakes: number }) {
    this.#roundTrip = roundTrip;
    this.#mayOvertake = overtakes;
  }

  /** `run` gets the inputs of concurrent calls, and returns an output for each, in order. */
  merge<In, Out>(run: (inputs: In[], send: Send) => Promise<readonly Out[]>): (input: In) => Promise<Out> {
    let open: { readonly inputs: In[]; readonly outputs: Promise<readonly Out[]> } | undefined;

    const begin = (): NonNullable<typeof open> => {
      const inputs: In[] = [];
      // So that the statement is in the trace of its first caller, and not of whoever began the trip.
      const caller = new AsyncResource('Batch');
      const seal = (): void => {
        if (open?.inputs === inputs) open = undefined;
      };
      const outputs = new Promise<readonly Out[]>((resolve, reject) => {
        const batch: Batch = {
          run(send) {
            seal();
            caller.runInAsyncScope(run, null, inputs, send).then(resolve, reject);
            return outputs;
          },
          fail(error) {
            seal();
            reject(error);
          },
        };
        this.#waiting.push(batch);
      });
      this.#leaveSoon();
      return { inputs, outputs };
    };

    return (input) => {
      if (!open || open.inputs.length >= MAX_BATCH) open = begin();
      const index = open.inputs.push(input) - 1;
      return open.outputs.then((outputs) => outputs[index] as Out);
    };
  }

  #leaveSoon(): void {
    if (this.#isBusy || this.#waiting.length === 0) return;
    this.#isBusy = true;
    setImmediate(() => void this.#travel());
  }

  async #travel(): Promise<void> {
    let overtaken = false;
    const patience = setTimeout(() => {
      if (this.#mayOvertake === 0) return;
      this.#mayOvertake--;
      overtaken = true;
      this.#makeWay();
    }, PATIENCE_MS);

    const batches = this.#waiting.splice(0);
    let errors: unknown[] = [];
    try {
      await this.#roundTrip(async (send) => {
        const ends = await Promise.allSettled(batches.map((batch) => batch.run(send)));
        errors = ends.flatMap((end) => (end.status === 'rejected' ? [end.reason] : []));
      });
    } catch (error) {
      errors = [error];
      for (const batch of batches) batch.fail(error);
    }

    clearTimeout(patience);
    if (overtaken) return void this.#mayOvertake++;
    // The database is in trouble, and those who have waited for this trip should not wait as long again.
    const outage = errors.find(isOutage);
    if (outage) for (const batch of this.#waiting.splice(0)) batch.fail(outage);
    this.#makeWay();
  }

  #makeWay(): void {
    this.#isBusy = false;
    this.#leaveSoon();
  }
}
