import type { Viewer } from '../auth/viewer.ts';
import type { Services } from '../services.ts';
import type { Exchange } from '../telemetry/exchange.ts';

export interface Context {
  readonly services: Services;
  readonly exchange: Exchange;
  readonly viewer: Viewer | null;
}

export interface ViewerContext extends Context {
  readonly viewer: Viewer;
}
