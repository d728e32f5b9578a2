import type { Services } from '../../app/features.ts';
import type { Viewer } from '../../features/accounts/viewer.ts';
import type { Exchange } from '../http/exchange.ts';

export interface Context {
  readonly services: Services;
  readonly exchange: Exchange;
  readonly viewer: Viewer | null;
}

export interface ViewerContext extends Context {
  readonly viewer: Viewer;
}
