import type { Exchange } from '../http/exchange.ts';

/**
 * The services that resolvers, commands and later features may call. Each feature adds its own, by declaration merging.
 */
// biome-ignore lint/suspicious/noEmptyInterface: a type alias could not be merged into.
export interface Services {}

/** What the authorisation scopes need to know about a caller. The accounts feature extends it with the user. */
export interface Caller {
  /** FULL for a login or a password. WRITE or READ for an API token. */
  readonly access: 'FULL' | 'WRITE' | 'READ';
  readonly admin: boolean;
}

export interface Context {
  readonly services: Services;
  readonly exchange: Exchange;
  readonly viewer?: Caller;
  /**
   * A subscription awaits this before it resolves an event. An expensive event waits here for the server's work budget.
   */
  beforeEvent?(): Promise<void>;
  /** A resolver of a cacheable field calls this if its arguments make the result depend on more than the change feed. */
  keepOutOfCache?(): void;
}

export interface ViewerContext extends Context {
  readonly viewer: Caller;
}
