import type { ServerResponse } from 'node:http';
import { promisify } from 'node:util';
import { constants, gzip } from 'node:zlib';
import type { ExecutionResult, GraphQLError } from 'graphql';
import type { Exchange } from '../../platform/http/exchange.ts';
import type { Logger } from '../../platform/logging/logger.ts';
import { reportErrors } from '../operations/error-mapping.ts';
import { isStored } from '../plugins/use-response-cache.ts';
import type { Outcome } from '../yoga.ts';
import { EVENT_STREAM, EVENT_STREAM_HEADERS, sendEvents } from './event-stream.ts';
import { acceptsGzip, hasCopy } from './headers.ts';

const GZIP_FROM_CHARACTERS = 1024;
const compress = promisify(gzip);

interface Presented {
  readonly status: number;
  readonly headers: Record<string, string>;
  readonly body: string;
}

/** Writes the outcome of an operation to its HTTP response. */
export class GraphQLReply {
  readonly #exchange: Exchange;
  readonly #response: ServerResponse;
  readonly #logger: Logger;

  constructor(exchange: Exchange, response: ServerResponse, logger: Logger) {
    this.#exchange = exchange;
    this.#response = response;
    this.#logger = logger;
  }

  async json(result: ExecutionResult, mediaType: string): Promise<void> {
    const { status, headers, body } = this.#present(result, mediaType);
    if (this.#exchange.method === 'GET' && isStored(result)) {
      // The browser may keep it, but must ask each time: the credentials and the counter are checked first.
      headers['cache-control'] = 'private, no-cache';
      headers.etag = result.etag();
      if (hasCopy(this.#exchange, headers.etag)) return void this.#response.writeHead(304, headers).end();
    }
    let sent: string | Buffer = body;
    if (body.length >= GZIP_FROM_CHARACTERS && acceptsGzip(this.#exchange)) {
      headers['content-encoding'] = 'gzip';
      sent = await compress(body, { level: constants.Z_BEST_SPEED });
    }
    headers['content-type'] = `${mediaType}; charset=utf-8`;
    headers['content-length'] = String(Buffer.byteLength(sent));
    this.#response.writeHead(status, headers).end(sent);
  }

  /** Returns when the stream has ended, or the client has left. */
  events(outcome: Outcome): Promise<void> {
    if (Symbol.asyncIterator in outcome) {
      return sendEvents(this.#response.writeHead(200, EVENT_STREAM_HEADERS), this.#eventsOf(outcome));
    }
    const { status, headers, body } = this.#present(outcome, EVENT_STREAM);
    return sendEvents(this.#response.writeHead(status, { ...headers, ...EVENT_STREAM_HEADERS }), [body]);
  }

  /** The reason for which a stream ends is its last event. */
  async *#eventsOf(stream: AsyncIterable<ExecutionResult>): AsyncGenerator<string> {
    try {
      for await (const result of stream) yield this.#present(result, EVENT_STREAM).body;
    } catch (error) {
      yield this.#present({ errors: [error as GraphQLError] }, EVENT_STREAM).body;
    }
  }

  #present(result: ExecutionResult, mediaType: string): Presented {
    if (!result.errors) {
      return { status: 200, headers: {}, body: isStored(result) ? result.stringify() : JSON.stringify(result) };
    }
    const { errors, http } = reportErrors(result.errors, this.#exchange, this.#logger);
    return {
      status: http?.status ?? (result.data === undefined ? this.#statusWithoutData(mediaType) : 200),
      headers: { ...http?.headers },
      body: JSON.stringify({ errors, data: result.data }),
    };
  }

  // GraphQL over HTTP: a request that never ran is 400 under the new media type, and 200 under the old.
  #statusWithoutData(mediaType: string): number {
    if (this.#exchange.errorCode === 'INTERNAL_SERVER_ERROR') return 500;
    return mediaType === 'application/graphql-response+json' ? 400 : 200;
  }
}
