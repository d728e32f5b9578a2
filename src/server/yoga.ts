import { RequestCache } from '@pothos/plugin-scope-auth';
import { type ExecutionArgs, type ExecutionResult, type GraphQLSchema, subscribe } from 'graphql';
import type { Config } from '../app/config.ts';
import type { Services } from '../app/features.ts';
import type { Readiness } from '../app/readiness.ts';
import { DomainError, invalidInput } from '../core/errors.ts';
import { isBasic } from '../features/accounts/credentials.ts';
import type { Viewer } from '../features/accounts/viewer.ts';
import type { Context } from '../platform/graphql/context.ts';
import { type Exchange, isMultipart } from '../platform/http/exchange.ts';
import { badRequest, requestError } from './operations/error-mapping.ts';
import { exceeded, LIMITS } from './operations/limits.ts';
import { type Operation, Operations } from './operations/operations.ts';
import { Executor } from './plugins/use-compiled-queries.ts';
import { RateLimit } from './plugins/use-rate-limit.ts';
import { ResponseCache } from './plugins/use-response-cache.ts';
import { variableIssues } from './plugins/use-variable-issues.ts';

export interface GraphQLRequest {
  readonly query?: string;
  readonly operationName?: string | null;
  readonly variables?: Record<string, unknown> | null;
}

/** An operation that has passed every guard. */
export interface Admitted extends ExecutionArgs {
  readonly operation: Operation;
  readonly contextValue: Context;
  readonly variableValues: Record<string, unknown>;
}

interface Events extends AsyncIterableIterator<ExecutionResult, void> {
  return(): Promise<IteratorResult<ExecutionResult, void>>;
}

export type Outcome = ExecutionResult | Events;

export type OperationRunner = Pick<Pipeline, 'admit' | 'execute'>;

/** The way of every operation, whether it came by HTTP or by WebSocket: `admit`, then `execute`. */
export class Pipeline {
  readonly #schema: GraphQLSchema;
  readonly #services: Services;
  readonly #readiness: Readiness;
  readonly #operations: Operations;
  readonly #executor = new Executor();
  readonly #rateLimit: RateLimit | undefined;
  readonly #cache: ResponseCache | undefined;

  constructor(schema: GraphQLSchema, services: Services, readiness: Readiness, config: Config) {
    this.#schema = schema;
    this.#services = services;
    this.#readiness = readiness;
    this.#operations = new Operations(schema, config.GRAPHIQL);
    this.#rateLimit = config.RATE_LIMIT_PER_MINUTE > 0 ? new RateLimit(config.RATE_LIMIT_PER_MINUTE) : undefined;
    this.#cache = config.RESPONSE_CACHE ? new ResponseCache(services.sync) : undefined;
  }

  /** Throws one error, or an AggregateError of them. Nothing has run then. */
  async admit(request: GraphQLRequest, exchange: Exchange): Promise<Admitted> {
    const authenticate = (): Promise<Viewer> =>
      this.#services.authenticator.authenticate(exchange.headers.authorization, exchange.address);
    let operation: Operation;
    let viewer: Viewer | null = null;
    try {
      operation = this.#identify(request, exchange);
      if (operation.access === 'guarded') viewer = await authenticate();
      // Introspection needs no credentials, but a good token moves it to its user's rate limit.
      else if (operation.access === 'meta' && hasToken(exchange)) viewer = await authenticate().catch(() => null);
      exchange.userId = viewer?.user.id;
    } finally {
      // Requests that have failed by now count too.
      if (this.#rateLimit) await this.#rateLimit.count(exchange);
    }

    const errors = operation.validate();
    if (errors.length > 0) throw new AggregateError(errors);
    const variableValues = request.variables ?? {};
    if (isDeeperThan(variableValues, LIMITS.depth)) throw exceeded('too much depth in its variables', LIMITS.depth);
    const cost = operation.cost(variableValues);
    if (cost > LIMITS.cost) throw exceeded(`a cost of ${cost} (page sizes times fields)`, LIMITS.cost);

    return {
      schema: this.#schema,
      document: operation.document,
      operationName: operation.definition.name?.value,
      operation,
      variableValues,
      contextValue: { services: this.#services, exchange, viewer },
    };
  }

  async execute(admitted: Admitted): Promise<Outcome> {
    const { operation, variableValues } = admitted;
    const seconds = isMultipart(admitted.contextValue.exchange) ? LIMITS.uploadSeconds : LIMITS.requestSeconds;
    const outcome = await (operation.definition.operation === 'subscription'
      ? subscribe(admitted)
      : withDeadline(this.#answer(admitted), seconds));
    // scope-auth's cache is a WeakMap entry, which would keep all of the request alive until a full collection.
    RequestCache.clearForContext(admitted.contextValue);
    if (Symbol.asyncIterator in outcome) return endingAtFirstError(outcome);
    if (!outcome.errors || outcome.data !== undefined) return outcome;
    const issues = variableIssues(this.#schema, operation, variableValues);
    if (issues.length > 0) throw invalidInput(issues);
    return outcome;
  }

  #identify({ query = '', operationName }: GraphQLRequest, exchange: Exchange): Operation {
    this.#readiness.assertStarted();
    if (operationName != null && typeof operationName !== 'string') throw badRequest('operationName must be a string.');
    const operation = this.#operations.get(query, operationName || undefined);
    exchange.operationType = operation.definition.operation;
    exchange.operationName = operation.definition.name?.value.slice(0, 100);
    if (exchange.operationType === 'mutation' && exchange.method === 'GET') {
      const http = { status: 405, headers: { allow: 'POST' } };
      throw requestError('BAD_REQUEST', 'Can only perform a mutation operation from a POST request.', http);
    }
    return operation;
  }

  #answer(admitted: Admitted): Promise<ExecutionResult> {
    const { operation, variableValues, contextValue } = admitted;
    const { viewer, exchange } = contextValue;
    const run = (): Promise<ExecutionResult> => this.#executor.execute(admitted);
    // The cache holds text, and graphql-ws wants objects.
    return this.#cache && viewer && operation.cacheable && exchange.method !== 'WS'
      ? this.#cache.through(viewer.user.id, operation, variableValues, run)
      : run();
  }
}

// Not Basic: GraphiQL introspects at each keystroke in its header editor, and each would be a wrong password.
function hasToken({ headers: { authorization } }: Exchange): boolean {
  return authorization !== undefined && !isBasic(authorization);
}

// An event that fails has still used up its changes. If the stream went on, the client would never get them.
function endingAtFirstError(events: Events): Events {
  // Not a generator, whose return() would wait for the next event.
  const guarded: Events = {
    async next() {
      const step = await events.next();
      if (step.done || !step.value.errors) return step;
      await events.return();
      throw step.value.errors[0];
    },
    return: () => events.return(),
    [Symbol.asyncIterator]: () => guarded,
  };
  return guarded;
}

function isDeeperThan(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth === 0 || Object.values(value).some((inner) => isDeeperThan(inner, depth - 1));
}

function withDeadline<T>(work: Promise<T>, seconds: number): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      const message = `The request took more than ${seconds} s. Its writes may still take effect.`;
      reject(new DomainError('UNAVAILABLE', message));
    }, seconds * 1000);
    const stop = (): void => clearTimeout(timer);
    work.then(stop, stop);
    work.then(resolve, reject);
  });
}
