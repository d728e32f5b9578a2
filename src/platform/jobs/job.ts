import type { Instant } from '../../core/values.ts';

/**
 * Maps each kind of job to its payload. Features add their kinds by declaration merging. A queued job may be run by a
 * later release, so a payload may gain fields, but must not lose or change any.
 */
export interface Payloads {
  readonly housekeeping: object;
}

export interface JobTools {
  /** Counts from 1. */
  readonly attempt: number;
  readonly isLastAttempt: boolean;
  /**
   * Runs `work` under a lock on `key`, which excludes other jobs on all workers. A dead worker's locks are released.
   */
  alone(key: string, work: () => Promise<void>): Promise<void>;
}

export type Tasks = { readonly [Kind in keyof Payloads]: (payload: Payloads[Kind], tools: JobTools) => Promise<void> };

export interface JobTasks {
  readonly tasks: Partial<Tasks>;
  /** Kinds of job that wait for a receiver. They run in slots of their own, so no other job waits behind them. */
  readonly slowTasks: Partial<Tasks>;
}

/** Whose slots a slow job uses. A worker runs one job at a time for each receiver, such as a channel. */
export interface Slot {
  readonly userId: string;
  readonly receiverId: string;
}

export interface JobOptions {
  /** The waits between attempts grow from 3 s to 6 hours, so the default of 25 spans four days. */
  readonly maxAttempts?: number;
  /** Give it for every kind that is among the `slowTasks`. */
  readonly slot?: Slot;
}

/** A job that replaces any other job with the same key. If `runAt` is null, the other job is only cancelled. */
export interface KeyedJob<Kind extends keyof Payloads> extends JobOptions {
  readonly key: string;
  readonly payload: Payloads[Kind];
  readonly runAt: Instant | null;
}

export interface Backlog {
  readonly due: number;
  readonly scheduled: number;
  readonly retrying: number;
  /** Jobs that have no attempts left. */
  readonly failed: number;
  readonly oldestDueSeconds: number;
}
