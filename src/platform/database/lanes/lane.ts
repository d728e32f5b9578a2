import { AsyncResource } from 'node:async_hooks';
import { isLockTimeout, isOutage, isTimeout } from '../connecting/outage.ts';
import type { RoundTrip } from './round-trip.ts';
import type { Send } from './statement.ts';

const MAX_BATCH = 512;
const SLOW_TRIP_MS = 25;
const RETRY_MS = 50;

/** Gets the inputs of concurrent calls, and returns an output for each, in order. It must be async. */
type Run<In, Out> = (inputs: In[], send: Send) => Promise<readonly Out[]>;

export interface Merger {
  /** Returns a function whose concurrent calls share one call of `run`. */
  merge<In, Out>(run: Run<In, Out>): (input: In) => Promise<Out>;
}

/** Merged functions that wait for each other when one is slow. By default each function has its own group. */
interface Group {
  /** Whether the group's statements are sent first in a trip. */
  readonly isFirst: boolean;
  /**
   * True while a statement of this group delays a trip that has been overtaken. The group's later batches are not sent
   * meanwhile, since they would delay the next trip too.
   */
  isSlow: boolean;
}

/** The calls that will share one statement. */
interface Batch {
  readonly group: Group;
  readonly isRetry?: boolean;
  /** Sends the statement and settles the calls, or schedules a retry. Rejects if the calls are rejected. */
  run(send: Send): Promise<unknown>;
  fail(error: unknown): void;
}

/** The batches that are sent together on one connection. */
interface Trip {
  readonly unanswered: Set<Batch>;
  /** The group that delayed this trip. It is set when the trip is overtaken: later trips no longer wait for it. */
  slowGroup?: Group;
}

interface Options {
  /**
   * How many slow trips may be overtaken at a time. A trip is overtaken when the next trip starts on another connection
   * without waiting for it. The slow trip keeps its connection.
   */
  readonly overtakes: number;
  /**
   * For reads: for how many milliseconds a statement that finds its table locked is retried. With this option, such a
   * statement gives up at once, so that the statements after it can run. `#mayWaitForLocks` has the exception.
   */
  readonly retriesLockedFor?: number;
}

/**
 * Merges concurrent calls into one statement (a batch), and sends the waiting batches in one round trip (a trip).
 * Nothing is cached, and a call never joins a statement that has been sent, so a call sees every write that was
 * acknowledged before it.
 *
 * No timer delays a call on an idle lane. Under load, calls collect while the previous trip is running.
 */
export class Lane implements Merger {
  readonly #roundTrip: RoundTrip;
  readonly #options: Options;
  #waiting: Batch[] = [];
  /** True while a trip is under way that the next one must wait for. */
  #isBusy = false;
  #overtaken = 0;

  constructor(roundTrip: RoundTrip, options: Options) {
    this.#roundTrip = roundTrip;
    this.#options = options;
  }

  merge<In, Out>(run: Run<In, Out>): (input: In) => Promise<Out> {
    return this.group().merge(run);
  }

  /**
   * Creates a group of merged functions. While one of the group's statements is the slow one in an overtaken trip, the
   * group's later batches stay queued, so that they do not occupy more connections.
   */
  group({ isFirst = false } = {}): Merger {
    const group: Group = { isFirst, isSlow: false };
    return { merge: (run) => this.#merge(run, group) };
  }

  #merge<In, Out>(run: Run<In, Out>, group: Group): (input: In) => Promise<Out> {
    let open: { readonly inputs: In[]; readonly outputs: Promise<readonly Out[]> } | undefined;
    return (input) => {
      if (!open || open.inputs.length >= MAX_BATCH) {
        const inputs: In[] = [];
        const close = (): void => {
          if (open?.inputs === inputs) open = undefined;
        };
        open = { inputs, outputs: this.#queue(group, (send) => run(inputs, send), close) };
      }
      const index = open.inputs.push(input) - 1;
      return open.outputs.then((outputs) => outputs[index] as Out);
    };
  }

  /** Queues a batch. `close` is called when no more calls may join it. */
  #queue<Outputs>(group: Group, run: (send: Send) => Promise<Outputs>, close: () => void): Promise<Outputs> {
    // Keeps the statement in the trace of its first caller, rather than in the trace of the call that started the trip.
    const caller = new AsyncResource('Batch');
    const lastTry = performance.now() + (this.#options.retriesLockedFor ?? 0);
    return new Promise((resolve, reject) => {
      const retryIfLocked = (error: unknown): void => {
        if (!isLockTimeout(error) || performance.now() >= lastTry) throw error;
        setTimeout(() => this.#add({ ...batch, isRetry: true }), RETRY_MS);
      };
      const batch: Batch = {
        group,
        run(send) {
          close();
          const answered = caller.runInAsyncScope(run, null, send).then(resolve, retryIfLocked);
          answered.catch(reject);
          return answered;
        },
        fail(error) {
          close();
          reject(error);
        },
      };
      this.#add(batch);
    });
  }

  #add(batch: Batch): void {
    this.#waiting.push(batch);
    this.#leaveSoon();
  }

  #leaveSoon(): void {
    const mayLeave = ({ group }: Batch): boolean => !group.isSlow;
    if (this.#isBusy || !this.#waiting.some(mayLeave)) return;
    this.#isBusy = true;
    setImmediate(() => void this.#travel(this.#take(mayLeave).sort(firstOnesFirst)));
  }

  async #travel(batches: Batch[]): Promise<void> {
    const trip: Trip = { unanswered: new Set(batches) };
    const timer = setInterval(() => this.#allowOvertaking(trip), SLOW_TRIP_MS);
    try {
      const sendAll = (send: Send): Promise<unknown> =>
        Promise.all(batches.map((each) => this.#send(trip, each, send)));
      await this.#roundTrip(sendAll, this.#mayWaitForLocks(batches) ? 'wait' : 'give up');
    } catch (error) {
      // The trip could not get a connection.
      for (const batch of trip.unanswered) {
        batch.fail(error);
        this.#afterAnswer(trip, batch, error);
      }
    }
    clearInterval(timer);
    if (trip.slowGroup) this.#overtaken--;
    else this.#freeLane();
  }

  #send(trip: Trip, batch: Batch, send: Send): Promise<void> {
    return batch.run(send).then(
      () => this.#afterAnswer(trip, batch),
      (error) => this.#afterAnswer(trip, batch, error),
    );
  }

  /**
   * Whether a trip's statements may wait for a lock. On a lane without `retriesLockedFor` they always may. Otherwise
   * the trip must have only one batch, that batch must not be a retry, and no trip may be overtaken at present. The
   * wait then blocks no other group, because the next trip can overtake this one.
   */
  #mayWaitForLocks([first, second]: readonly Batch[]): boolean {
    return !this.#options.retriesLockedFor || (!second && !first?.isRetry && this.#overtaken === 0);
  }

  /** Lets the next trip start on another connection, without the batches of the group that delays this trip. */
  #allowOvertaking(trip: Trip): void {
    // Answers arrive in order, so the first unanswered batch is the slow one. The others are only waiting for it.
    const [first] = trip.unanswered;
    if (!first || trip.slowGroup || this.#overtaken >= this.#options.overtakes) return;
    trip.slowGroup = first.group;
    first.group.isSlow = true;
    this.#overtaken++;
    this.#freeLane();
  }

  #afterAnswer(trip: Trip, batch: Batch, error?: unknown): void {
    const { group } = batch;
    trip.unanswered.delete(batch);
    if (isOutage(error)) {
      // Fails the queued batches too, so that they do not wait for the same outage. After a time-out, or if this trip
      // was overtaken, only the batches of the same group fail.
      const concernsAll = !trip.slowGroup && !isTimeout(error);
      for (const next of this.#take((each) => concernsAll || each.group === group)) next.fail(error);
    }
    if (group === trip.slowGroup && ![...trip.unanswered].some((each) => each.group === group)) {
      group.isSlow = false;
      this.#leaveSoon();
    }
  }

  #take(isWanted: (batch: Batch) => boolean): Batch[] {
    const taken = this.#waiting.filter(isWanted);
    this.#waiting = this.#waiting.filter((batch) => !isWanted(batch));
    return taken;
  }

  #freeLane(): void {
    this.#isBusy = false;
    this.#leaveSoon();
  }
}

function firstOnesFirst(one: Batch, other: Batch): number {
  return Number(other.group.isFirst) - Number(one.group.isFirst);
}
