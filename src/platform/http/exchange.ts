import type { IncomingHttpHeaders } from 'node:http';
import { ATTACHMENTS_PATH } from '../../features/attachments/attachment-links.ts';
import type { Logger } from '../logging/logger.ts';

/** One HTTP request, or one operation on a WebSocket. Each stage notes here what it learns. */
export interface Exchange {
  readonly requestId: string;
  /** The HTTP method, or WS. */
  readonly method: string;
  /** Without the query string, which may hold variables or a signature. */
  readonly path: string;
  readonly headers: IncomingHttpHeaders;
  /** The client's address, as far as trusted proxies vouch for it. */
  readonly address: string;
  /** Where this client reaches the server, such as https://todos.example.com. */
  readonly baseUrl: string;
  readonly startedAt: number;
  userId?: string;
  operationType?: 'query' | 'mutation' | 'subscription';
  operationName?: string;
  /** The code of the first error in the reply. */
  errorCode?: string;
}

export type RouteName = '/graphql' | '/attachments/:id' | '/health' | '/ready' | '/' | 'other';

/** From a closed set, so that it can label a metric. */
export function routeOf({ path }: Exchange): RouteName {
  if (path === '/graphql' || path === '/graphql/') return '/graphql';
  if (path === '/health' || path === '/ready' || path === '/') return path;
  return path.startsWith(ATTACHMENTS_PATH) ? '/attachments/:id' : 'other';
}

export function isMultipart({ method, headers }: Exchange): boolean {
  return method === 'POST' && /^multipart\/form-data/i.test(headers['content-type'] ?? '');
}

export type ExchangeListener = (exchange: Exchange, status: number, durationMs: number) => void;

/** The request log. It names each field that it takes, so that no credential or user's text gets in. */
export function logExchanges(logger: Logger): ExchangeListener {
  return ({ requestId, method, path, address, userId, operationName, errorCode }, status, duration) => {
    const durationMs = Math.round(duration * 10) / 10;
    logger.info({ requestId, method, path, address, userId, operationName, status, errorCode, durationMs }, 'request');
  };
}
