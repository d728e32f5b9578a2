import type { Exchange } from '../../platform/http/exchange.ts';

export const EVENT_STREAM = 'text/event-stream';
export const GRAPHQL_JSON = 'application/graphql-response+json';

export function acceptsEvents({ headers: { accept = '*/*' } }: Exchange): boolean {
  return /text\/event-stream|\*\/\*/i.test(accept);
}

/** For a single result. JSON is also the answer to a client that accepts nothing that we have. */
export function mediaTypeFor({ headers: { accept = '' } }: Exchange): string {
  const named = /application\/(graphql-response\+)?json/i.exec(accept)?.[0];
  if (named) return named.toLowerCase();
  return /text\/event-stream/i.test(accept) ? EVENT_STREAM : 'application/json';
}

export function isJson({ headers }: Response): boolean {
  return /^application\/[\w+-]*json\b/.test(headers.get('content-type') ?? '');
}
