import { LRUCache } from 'lru-cache';
import Negotiator from 'negotiator';
import type { Exchange } from '../../platform/http/exchange.ts';

export const EVENT_STREAM = 'text/event-stream';
export const GRAPHQL_JSON = 'application/graphql-response+json';
const JSON_TYPE = 'application/json';
const HTML = 'text/html';

/** Caches the answers, since clients send the same few headers again and again. */
function remembered<Answer extends string | boolean>(work: (header: string) => Answer): (header: string) => Answer {
  const answers = new LRUCache<string, Answer>({ max: 200, memoMethod: work });
  return (header) => answers.memo(header);
}

function preferred(accept: string, ...types: string[]): string | undefined {
  // Ignores every parameter except the weight (`q`), because we serve only one variant of each media type.
  return new Negotiator({ headers: { accept: accept.replace(/;(?!\s*q=)[^;,]*/gi, '') } }).mediaType(types);
}

export function acceptsEvents({ headers: { accept = '*/*' } }: Exchange): boolean {
  return preferred(accept, EVENT_STREAM) !== undefined;
}

const typeOfResult = remembered((accept) => {
  const json = preferred(accept, JSON_TYPE, GRAPHQL_JSON);
  // JSON wins if the client names it. A client that also names events wants them only for its subscriptions.
  if (json && accept.toLowerCase().includes(json)) return json;
  if (!accept.toLowerCase().includes(EVENT_STREAM)) return json ?? JSON_TYPE;
  return preferred(accept, JSON_TYPE, GRAPHQL_JSON, EVENT_STREAM) ?? JSON_TYPE;
});

/** The media type for a single result. A client that accepts none of ours gets JSON too. */
export function mediaTypeFor({ headers: { accept = '*/*' } }: Exchange): string {
  return typeOfResult(accept);
}

export function wantsPage({ headers }: Exchange, hasOperation: () => boolean): boolean {
  const { accept = '' } = headers;
  if (!/html/i.test(accept) || preferred(accept, JSON_TYPE, GRAPHQL_JSON, EVENT_STREAM, HTML) !== HTML) return false;
  // Java's HttpURLConnection also prefers HTML. Only these headers distinguish it from a browser, which should get
  // GraphiQL even if the URL has an operation.
  const isBrowser = accept.includes('xhtml') || headers['sec-fetch-dest'] === 'document';
  return isBrowser || !hasOperation() || !preferred(accept, JSON_TYPE, GRAPHQL_JSON, EVENT_STREAM);
}

const prefersGzip = remembered(
  (header) => new Negotiator({ headers: { 'accept-encoding': header } }).encoding(['gzip', 'identity']) === 'gzip',
);

export function acceptsGzip({ headers }: Exchange): boolean {
  return prefersGzip(headers['accept-encoding'] ?? '');
}

export type Encoding = 'br' | 'gzip' | 'identity';

const smallestEncoding = remembered((header): Encoding => {
  const accepted = new Negotiator({ headers: { 'accept-encoding': header } }).encodings(['br', 'gzip']);
  return (['br', 'gzip'] as const).find((encoding) => accepted.includes(encoding)) ?? 'identity';
});

/** The encoding for a file that is compressed once and sent many times. */
export function encodingFor({ headers }: Exchange): Encoding {
  return smallestEncoding(headers['accept-encoding'] ?? '');
}

export function isJson({ headers }: Response): boolean {
  return /^application\/[\w+-]*json\b/.test(headers.get('content-type') ?? '');
}
