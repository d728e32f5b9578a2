import { randomUUID } from 'node:crypto';
import {
  type ExecutionArgs,
  type ExecutionResult,
  type FormattedExecutionResult,
  GraphQLError,
  GraphQLSchema,
  parse,
} from 'graphql';
import { CloseCode, makeServer, type ServerOptions, type SubscribePayload } from 'graphql-ws';
import { type GraphQLParams, isAsyncIterable, mapAsyncIterator } from 'graphql-yoga';
import type { WebSocket } from 'ws';
import type { Share } from '../../core/pacing/budget.ts';
import type { Exchange, ExchangeListener } from '../../platform/http/exchange.ts';
import type { Logger } from '../../platform/logging/logger.ts';
import { reportResult } from '../operations/error-mapping.ts';
import { exceeded } from '../operations/limits.ts';
import { MAX_OPERATIONS_PER_SOCKET, WebSocketInbox } from './websocket-inbox.ts';

const GOING_AWAY = 1001;

type Outcome = ExecutionResult | AsyncIterable<ExecutionResult>;

/**
 * Runs an operation through Yoga's plugins. The errors in its outcome are not masked yet. `sent` resolves when the
 * operation's reply has been sent.
 */
export type RunOperation = (params: GraphQLParams, exchange: Exchange, sent: Promise<void>) => Promise<Outcome>;

export interface SocketDependencies {
  readonly run: RunOperation;
  admit(exchange: Exchange, bytes: number): Promise<Share>;
  readonly onExchange: ExchangeListener;
  readonly logger: Logger;
}

// Yoga runs each operation in `onSubscribe`, before graphql-ws calls `execute`, so that a refusal can be sent as an
// `error` message. graphql-ws gets this placeholder schema and document, with Yoga's outcome as the root value.
const ALREADY_RUN = { schema: new GraphQLSchema({}), document: parse('{ __typename }') };

/** One operation, from its `subscribe` message to its last reply. */
interface Running {
  readonly exchange: Exchange;
  status: number;
}

/** One socket that uses the graphql-ws protocol. Credentials are checked for each operation, as over HTTP. */
export class WebSocketConnection {
  readonly #socket: WebSocket;
  readonly #upgrade: Exchange;
  readonly #deps: SocketDependencies;
  // Keyed by the message's payload, since a client may use an id again while its earlier operation still runs.
  readonly #running = new Map<object, Running>();
  readonly #inbox: WebSocketInbox;
  /** The exchange that messages are admitted under. It gains the credentials of `connection_init` when that arrives. */
  #caller: Exchange;
  #farewell: [code: number, reason: string] | undefined;

  constructor(socket: WebSocket, upgrade: Exchange, dependencies: SocketDependencies) {
    this.#socket = socket;
    this.#upgrade = upgrade;
    this.#deps = dependencies;
    this.#caller = upgrade;
    let handle = async (_text: string): Promise<void> => {};
    const closed = makeServer(this.#options()).opened(
      {
        protocol: socket.protocol,
        // Resolves once the data is written. A stream waits for that, so a client that never reads cannot fill memory.
        send: (data) => new Promise((resolve) => socket.send(data, () => resolve())),
        close: (code, reason) => socket.close(code, reason),
        onMessage: (given) => {
          handle = given;
        },
      },
      undefined,
    );
    this.#inbox = new WebSocketInbox(socket, {
      handle,
      admit: (bytes) => dependencies.admit(this.#caller, bytes),
      onEmpty: () => this.#closeIfDone(),
    });
    socket.once('close', (code, reason) => closed(code, String(reason)));
  }

  /** Closes the socket once its operations have had their last reply. */
  shutDown(): void {
    this.#farewell = [GOING_AWAY, 'The server is shutting down'];
    this.#closeIfDone();
  }

  #closeIfDone(): void {
    if (this.#farewell && this.#inbox.isEmpty) this.#socket.close(...this.#farewell);
  }

  #options(): ServerOptions {
    return {
      onConnect: ({ connectionParams }) => {
        this.#caller = this.#exchangeFor(connectionParams);
      },
      onSubscribe: async ({ connectionParams }, id, payload) => {
        const running: Running = { exchange: this.#exchangeFor(connectionParams), status: 200 };
        this.#running.set(payload, running);
        try {
          return await this.#run(id, payload, running);
        } catch (error) {
          const errors: GraphQLError[] = error instanceof AggregateError ? error.errors : [error];
          return this.#refuse(payload, errors);
        }
      },
      execute: ({ rootValue }) => rootValue as AsyncIterableIterator<ExecutionResult>,
      onNext: (_context, _id, payload, _args, result) => this.#report(payload, result),
      onError: (_context, _id, payload, errors) =>
        this.#running.has(payload) ? this.#report(payload, { errors }).errors : undefined,
      onComplete: (_context, _id, payload) => this.#finish(payload),
    };
  }

  async #run(id: string, payload: SubscribePayload, { exchange }: Running): Promise<ExecutionArgs> {
    if (this.#running.size > MAX_OPERATIONS_PER_SOCKET) {
      throw exceeded('too many operations running on its socket', MAX_OPERATIONS_PER_SOCKET);
    }
    const { query, operationName, variables, extensions } = payload;
    const { releaseShare, ended } = this.#inbox.operationOf(id);
    const outcome = await this.#deps.run(
      { query, operationName, variables, extensions } as GraphQLParams,
      exchange,
      ended,
    );
    // A subscription releases its message's share of memory now. `useWorkBudget` limits what open subscriptions hold.
    if (isAsyncIterable(outcome)) releaseShare();
    // The socket may have closed while this message waited. A mutation still runs then, but a subscription must be
    // ended here, because nothing else would end it.
    if (isAsyncIterable(outcome) && this.#socket.readyState === this.#socket.CLOSED) {
      await outcome[Symbol.asyncIterator]().return?.();
      return { ...ALREADY_RUN, rootValue: {} };
    }
    return {
      ...ALREADY_RUN,
      rootValue: isAsyncIterable(outcome) ? mapAsyncIterator(outcome, orThrow) : orThrow(outcome),
    };
  }

  #refuse(payload: object, errors: readonly GraphQLError[]): GraphQLError[] {
    const reported = this.#report(payload, { errors }).errors ?? [];
    this.#finish(payload);
    return reported.map((error) => Object.assign(new GraphQLError(error.message), { toJSON: () => error }));
  }

  #report(payload: object, given: ExecutionResult): FormattedExecutionResult {
    const running = this.#running.get(payload) ?? { exchange: this.#upgrade, status: 200 };
    const { result, http } = reportResult(given, running.exchange, this.#deps.logger);
    running.status = http.status ?? running.status;
    // Rejected credentials close the socket once it is idle. They cannot be changed, so the client must reconnect.
    if (running.exchange.errorCode === 'UNAUTHENTICATED' && running.exchange.headers.authorization) {
      this.#farewell ??= [CloseCode.Forbidden, 'UNAUTHENTICATED'];
    }
    return result;
  }

  #finish(payload: object): void {
    const running = this.#running.get(payload);
    this.#running.delete(payload);
    if (running)
      this.#deps.onExchange(running.exchange, running.status, performance.now() - running.exchange.startedAt);
  }

  #exchangeFor(connectionParams: Readonly<Record<string, unknown>> | undefined): Exchange {
    const { headers } = this.#upgrade;
    // Many clients follow Hasura's convention, and put the Authorization value under `headers`.
    const given = authorizationIn(connectionParams) ?? authorizationIn(connectionParams?.headers);
    return {
      ...this.#upgrade,
      requestId: randomUUID(),
      method: 'WS',
      headers: given ? { ...headers, authorization: given } : headers,
      startedAt: performance.now(),
    };
  }
}

/** Throws the errors of a result that has no data, so that the operation ends with an `error` message. */
function orThrow(result: ExecutionResult): ExecutionResult {
  if (!result.errors || result.data !== undefined) return result;
  throw result.errors.length === 1 ? result.errors[0] : new AggregateError(result.errors);
}

function authorizationIn(params: unknown): string | undefined {
  if (typeof params !== 'object' || params === null) return undefined;
  return Object.entries(params).find(
    ([name, value]) => /^authorization$/i.test(name) && typeof value === 'string' && value,
  )?.[1];
}
