import type { ExecutionResult } from 'graphql';
import { isAsyncIterable, mapAsyncIterator } from 'graphql-yoga';
import type { Exchange } from '../../platform/http/exchange.ts';
import type { Logger } from '../../platform/logging/logger.ts';
import { GRAPHQL_JSON, mediaTypeFor } from '../http/media-types.ts';
import { reportErrors } from '../operations/error-mapping.ts';
import type { ServerPlugin } from './plugin.ts';

/** Masks errors, and gives each its code and each reply its status. Yoga's `maskError` is not told the request. */
export function useErrorMapping(logger: Logger): ServerPlugin {
  function map(result: ExecutionResult, exchange: Exchange): ExecutionResult {
    if (!result.errors?.length) return result;
    const { errors, http } = reportErrors(result.errors, exchange, logger);
    const status = http?.status ?? (result.data === undefined ? statusWithoutData(exchange) : 200);
    const extensions = { ...result.extensions, http: { status, headers: http?.headers } };
    // Yoga sends errors that are already formatted as they are.
    return Object.assign({ errors }, result, { errors, extensions });
  }

  return {
    onResultProcess({ result, setResult, serverContext: { exchange } }) {
      if (isAsyncIterable(result)) setResult(mapAsyncIterator(result, (event) => map(event, exchange)));
      // Batching is off, so the result is never a list.
      else setResult(map(result as ExecutionResult, exchange));
    },
  };
}

// GraphQL over HTTP: a request that never ran is 400 under the new media type, and 200 under the old.
function statusWithoutData(exchange: Exchange): number {
  if (exchange.errorCode === 'INTERNAL_SERVER_ERROR') return 500;
  return mediaTypeFor(exchange) === GRAPHQL_JSON ? 400 : 200;
}
