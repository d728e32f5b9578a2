import { promisify } from 'node:util';
import { constants, gzip } from 'node:zlib';
import type { ExecutionResult } from 'graphql';
import { type FetchAPI, getSSEProcessor } from 'graphql-yoga';
import { reportErrors } from '../graphql/error-mapping.ts';
import type { Outcome } from '../graphql/pipeline.ts';
import { isStored } from '../graphql/response-cache.ts';
import type { Exchange } from '../telemetry/exchange.ts';
import type { Logger } from '../telemetry/logger.ts';
import { acceptsGzip, hasCopy } from './headers.ts';

const GZIP_FROM_CHARACTERS = 1024;
const compress = promisify(gzip);

interface Presented {
  readonly status: number;
  readonly headers: Record<string, string>;
  readonly body: string;
}

/** Turns the outcome of an operation into an HTTP response. */
export class GraphQLReply {
  readonly #exchange: Exchange;
  readonly #logger: Logger;
  readonly #fetchAPI: FetchAPI;

  constructor(exchange: Exchange, logger: Logger, fetchAPI: FetchAPI) {
    this.#exchange = exchange;
    this.#logger = logger;
    this.#fetchAPI = fetchAPI;
  }

  json(result: ExecutionResult, mediaType: string): Response | Promise<Response> {
    const { Response } = this.#fetchAPI;
    const { status, headers, body } = this.#present(result, mediaType);
    if (this.#exchange.method === 'GET' && isStored(result)) {
      // The browser may keep it, but must ask each time: the credentials and the counter are checked first.
      headers['cache-control'] = 'private, no-cache';
      headers.etag = result.etag();
      if (hasCopy(this.#exchange, headers.etag)) return new Response(null, { status: 304, headers });
    }
    headers['content-type'] = `${mediaType}; charset=utf-8`;
    if (body.length < GZIP_FROM_CHARACTERS || !acceptsGzip(this.#exchange))
      return new Response(body, { status, headers });
    headers['content-encoding'] = 'gzip';
    return compress(body, { level: constants.Z_BEST_SPEED }).then((bytes) => new Response(bytes, { status, headers }));
  }

  async events(outcome: Outcome): Promise<Response> {
    const single = Symbol.asyncIterator in outcome ? undefined : this.#present(outcome, 'text/event-stream');
    const results = Symbol.asyncIterator in outcome ? this.#eventsOf(outcome) : { stringify: () => single?.body ?? '' };
    const { body } = await getSSEProcessor()(results, this.#fetchAPI, 'text/event-stream');
    return new this.#fetchAPI.Response(body, {
      status: single?.status ?? 200,
      headers: {
        ...single?.headers,
        'content-type': 'text/event-stream; charset=utf-8',
        // These two keep proxies from compressing or collecting the events.
        'cache-control': 'no-store, no-transform',
        'x-accel-buffering': 'no',
      },
    });
  }

  /** The reason for which a stream ends is its last event. */
  async *#eventsOf(stream: AsyncIterable<ExecutionResult>): AsyncGenerator<{ stringify(): string }> {
    const event = (result: { errors?: readonly unknown[] }): { stringify(): string } => ({
      stringify: () => this.#present(result as ExecutionResult, 'text/event-stream').body,
    });
    try {
      for await (const result of stream) yield event(result);
    } catch (error) {
      yield event({ errors: [error] });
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
