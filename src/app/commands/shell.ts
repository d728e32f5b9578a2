import type { Readable, Writable } from 'node:stream';
import type { Config } from '../config.ts';

/** What a command has of the process that runs it. */
export interface Shell {
  config(): Promise<Config>;
  input(): Readable;
  /** Standard output, for results. */
  readonly output: Writable;
  /** Standard error, for a person. */
  readonly messages: Writable & { readonly isTTY?: boolean };
  /** Death by a signal would skip the exit listeners, which remove a partial file and stop the embedded database. */
  exitOnSignals(): void;
}
