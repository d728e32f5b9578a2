import {
  type ExecutionResult,
  type FormattedExecutionResult,
  GraphQLError,
  type GraphQLFormattedError,
  locatedError,
} from 'graphql';
import { DomainError, type ErrorCode } from '../../core/errors.ts';
import { isOutage } from '../../platform/database/connecting/outage.ts';
import type { Exchange } from '../../platform/http/exchange.ts';
import type { Logger } from '../../platform/logging/logger.ts';

/** Yoga's codes for a request that cannot be read or is not valid GraphQL. */
export const REQUEST_ERROR_CODES = [
  'BAD_REQUEST',
  'GRAPHQL_PARSE_FAILED',
  'GRAPHQL_VALIDATION_FAILED',
  'OPERATION_RESOLUTION_FAILURE',
  'PERSISTED_QUERY_NOT_FOUND',
  'PERSISTED_QUERY_MISMATCH',
] as const;

type Code = ErrorCode | (typeof REQUEST_ERROR_CODES)[number];

interface HttpAdvice {
  readonly status?: number;
  readonly headers?: Record<string, string>;
}

export interface ErrorReport {
  readonly errors: GraphQLFormattedError[];
  /** The HTTP status and headers that the errors ask for. Absent if the usual GraphQL status applies. */
  readonly http?: HttpAdvice;
}

/** An error in the request as a whole. */
export function requestError(code: Code, message: string, http?: HttpAdvice): GraphQLError {
  return new GraphQLError(message, { extensions: { code, http } });
}

export function badRequest(message: string, status = 400): GraphQLError {
  return requestError('BAD_REQUEST', message, { status });
}

/** The result of an operation that was refused, or that failed as a whole. */
export function failure(thrown: unknown): ExecutionResult {
  return { errors: [locatedError(thrown, undefined)] };
}

/** The one place where errors become what a client sees. Whatever is not known to be safe is logged and masked. */
export function reportErrors(thrown: readonly unknown[], exchange: Exchange, logger: Logger): ErrorReport {
  const { requestId } = exchange;
  let worst: HttpAdvice | undefined;
  // Removes duplicates, since many fields may fail with the same error object. See platform/graphql/error-cap.ts.
  const errors = [...new Set(thrown)].map((error): GraphQLFormattedError => {
    const { locations, path } = error instanceof GraphQLError ? error : { locations: undefined, path: undefined };
    const { message, code, details, http } = classify(causeOf(error), path !== undefined, exchange, logger);
    exchange.errorCode ??= code;
    if (http && (!worst || (http.status ?? 0) > (worst.status ?? 0))) worst = http;
    return { message, locations, path, extensions: { code, ...details, requestId } };
  });
  return { errors, http: worst };
}

/** What `@defer` and `@stream` add to a result, if a plugin enables them. */
interface Incremental {
  readonly incremental?: readonly ExecutionResult[];
}

/**
 * Passes every error of a result through `reportErrors`. It also returns the HTTP status and headers that errors and
 * plugins ask for.
 */
export function reportResult(
  { errors: thrown, incremental, extensions, ...rest }: ExecutionResult & Incremental,
  exchange: Exchange,
  logger: Logger,
): { result: FormattedExecutionResult; http: HttpAdvice } {
  const { errors, http } = thrown?.length
    ? reportErrors(thrown, exchange, logger)
    : { errors: undefined, http: undefined };
  const { http: advised, ...shown } = (extensions ?? {}) as { http?: HttpAdvice };
  const result = {
    errors,
    ...rest,
    incremental: incremental?.map((part) => reportResult(part, exchange, logger).result),
    extensions: Object.keys(shown).length > 0 ? shown : undefined,
  };
  return {
    result,
    http: { status: http?.status ?? advised?.status, headers: { ...advised?.headers, ...http?.headers } },
  };
}

function causeOf(error: unknown): unknown {
  const isWrapper = error instanceof GraphQLError && error.originalError && !error.extensions.code;
  return isWrapper ? causeOf(error.originalError) : error;
}

interface Classified {
  readonly message: string;
  readonly code: string;
  readonly details?: object;
  readonly http?: HttpAdvice;
}

function classify(error: unknown, inField: boolean, exchange: Exchange, logger: Logger): Classified {
  const { requestId } = exchange;
  if (error instanceof DomainError) {
    return { message: error.message, code: error.code, details: error.details, http: adviceFor(error, exchange) };
  }
  // As everywhere in Yoga, a GraphQLError is meant for the client.
  if (error instanceof GraphQLError && !error.extensions.unexpected) {
    const { message } = error;
    const { code, http: given, ...details } = error.extensions;
    // Yoga sets `spec` on its standard status for a request that never ran. That status is dropped, except for
    // BAD_REQUEST, and `useErrorMapping` chooses one.
    const http = given?.spec && code !== 'BAD_REQUEST' ? undefined : given;
    if (typeof code === 'string') return { message, code, details, http };
    // Reports a null in a required argument as invalid input. A valid document can pass such a null through a variable
    // that has a default.
    const argument = /^Argument "(\w+)"/.exec(message)?.[1];
    if (argument) return { message, code: 'VALIDATION_ERROR', details: { issues: [{ path: [argument], message }] } };
    // The remaining errors come from plugins, or from values that do not fit their field's type.
    if (inField) logger.error({ requestId, err: error }, 'unexpected error');
    return { message, code: inField ? 'INTERNAL_SERVER_ERROR' : 'BAD_REQUEST', details, http };
  }
  if (isOutage(error)) {
    logger.warn({ requestId, reason: (error as Error).message }, 'the database is unavailable');
    const unavailable = new DomainError('UNAVAILABLE', 'The database is unreachable or overloaded. Try again.');
    return classify(unavailable, inField, exchange, logger);
  }
  logger.error({ requestId, err: error }, 'unexpected error');
  return { message: 'Unexpected error. The server’s log has it under this requestId.', code: 'INTERNAL_SERVER_ERROR' };
}

function adviceFor({ code, details }: DomainError, exchange: Exchange): HttpAdvice | undefined {
  if (code === 'UNAUTHENTICATED') return { status: 401, headers: { 'www-authenticate': challengeFor(exchange) } };
  if (code === 'RATE_LIMITED') return { status: 429, headers: { 'retry-after': String(details.retryAfter) } };
  if (code === 'UNAVAILABLE') return { status: 503, headers: { 'retry-after': '1' } };
  return undefined;
}

// Returns the WWW-Authenticate header. It offers Basic, because some clients send Basic credentials only after that
// challenge. A browser gets only Bearer, since Basic would open a login dialog over the app. So does a client that sent
// a token.
function challengeFor({ headers }: Exchange): string {
  const agent = headers['user-agent'] ?? '';
  const isBrowser =
    headers['sec-fetch-mode'] || headers.origin || (agent.startsWith('Mozilla/') && !agent.includes('PowerShell'));
  const triedToken = /^\s*bearer\b/i.test(headers.authorization ?? '');
  return isBrowser || triedToken ? 'Bearer' : 'Basic realm="TodoQL", charset="UTF-8", Bearer';
}
