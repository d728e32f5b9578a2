import type { IncomingHttpHeaders } from 'node:http';

/** One HTTP request, or one operation on a WebSocket. The server fills in the optional fields as it handles it. */
export interface Exchange {
  readonly requestId: string;
  /** The HTTP method, or WS. */
  readonly method: string;
  /** Without the query string, which may hold variables or a signature. */
  readonly path: string;
  /** The path's route, such as /attachments/:id. The set of values is fixed, so it is safe as a metric's label. */
  readonly route: string;
  readonly headers: IncomingHttpHeaders;
  /** The client's IP address. A forwarded address is used only if trusted proxies reported it. */
  readonly address: string;
  /** The host that the request names, with any port. It need not be the host of `baseUrl`. */
  readonly host: string;
  /** Where this client reaches the server, such as https://todos.example.com. */
  readonly baseUrl: string;
  readonly startedAt: number;
  userId?: string;
  /** Whose limits the request counts against. For a bot, that is its maker. */
  callerId?: string;
  operationType?: 'query' | 'mutation' | 'subscription';
  operationName?: string;
  /** The code of the first error in the reply. */
  errorCode?: string;
}

export function isMultipart({ method, headers }: Exchange): boolean {
  return method === 'POST' && /^multipart\/form-data/i.test(headers['content-type'] ?? '');
}

export type ExchangeListener = (exchange: Exchange, status: number, durationMs: number) => void;
