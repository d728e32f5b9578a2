/** Every kind of job, and what it carries: features add theirs. Jobs outlive a release, so a payload may only grow. */
export interface Payloads {
  readonly housekeeping: object;
}

export type Tasks = { readonly [Kind in keyof Payloads]: (payload: Payloads[Kind]) => Promise<void> };

export interface Backlog {
  readonly due: number;
  readonly scheduled: number;
  readonly retrying: number;
  /** Out of attempts. */
  readonly failed: number;
  readonly oldestDueSeconds: number;
}
