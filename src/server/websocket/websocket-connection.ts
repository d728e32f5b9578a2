import { randomUUID } from 'node:crypto';
import { GraphQLError, type GraphQLFormattedError } from 'graphql';
import { CloseCode, makeServer, type ServerOptions } from 'graphql-ws';
import type { WebSocket } from 'ws';
import type { Exchange, ExchangeListener } from '../../platform/http/exchange.ts';
import type { Logger } from '../../platform/logging/logger.ts';
import { reportErrors } from '../operations/error-mapping.ts';
import { exceeded } from '../operations/limits.ts';
import type { Admitted, GraphQLRequest, OperationRunner, Outcome } from '../yoga.ts';

const MAX_OPERATIONS_PER_SOCKET = 200;
const MAX_UNSENT_BYTES = 8 * 1024 * 1024;
const GOING_AWAY = 1001;

export interface SocketDependencies {
  readonly pipeline: OperationRunner;
  readonly onExchange: ExchangeListener;
  readonly logger: Logger;
}

/** One operation, from its `subscribe` message to its last reply. */
interface Running {
  readonly exchange: Exchange;
  status: number;
}

/** One socket that speaks graphql-ws. Credentials are judged for each operation, as over HTTP. */
export class WebSocketConnection {
  readonly #socket: WebSocket;
  readonly #upgrade: Exchange;
  readonly #deps: SocketDependencies;
  // By the message's payload, since a client may use an id again while its earlier operation still runs.
  readonly #running = new Map<object, Running>();
  #messagesInHand = 0;
  #farewell: [code: number, reason: string] | undefined;

  constructor(socket: WebSocket, upgrade: Exchange, dependencies: SocketDependencies) {
    this.#socket = socket;
    this.#upgrade = upgrade;
    this.#deps = dependencies;
    const closed = makeServer(this.#options()).opened(
      {
        protocol: socket.protocol,
        // A stream waits for this, which is what keeps a client that does not read from filling memory.
        send: (data) => new Promise((resolve) => socket.send(data, () => resolve())),
        close: (code, reason) => socket.close(code, reason),
        onMessage: (handle) => socket.on('message', (data) => this.#receive(() => handle(String(data)))),
      },
      undefined,
    );
    socket.once('close', (code, reason) => closed(code, String(reason)));
  }

  /** Closes the socket once its operations have had their last reply. */
  shutDown(): void {
    this.#farewell = [GOING_AWAY, 'The server is shutting down'];
    this.#closeIfDone();
  }

  async #receive(handle: () => Promise<void>): Promise<void> {
    const flooded =
      this.#socket.bufferedAmount > MAX_UNSENT_BYTES || this.#messagesInHand > 10 * MAX_OPERATIONS_PER_SOCKET;
    if (flooded) return this.#socket.terminate();
    this.#messagesInHand++;
    try {
      await handle();
    } catch {
      // Our hooks catch their own errors. graphql-ws throws on a message that only a server may send.
      this.#socket.close(CloseCode.BadRequest, 'Unexpected message');
    }
    this.#messagesInHand--;
    this.#closeIfDone();
  }

  #closeIfDone(): void {
    if (this.#farewell && this.#messagesInHand === 0) this.#socket.close(...this.#farewell);
  }

  #options(): ServerOptions {
    // The operation has run by the time graphql-ws asks for it, so that a refusal can be an `error` message.
    const outcome = ({ rootValue }: { rootValue?: unknown }): Outcome => rootValue as Outcome;
    return {
      onSubscribe: async ({ connectionParams }, _id, payload) => {
        const running: Running = { exchange: this.#exchangeFor(connectionParams), status: 200 };
        this.#running.set(payload, running);
        try {
          return await this.#run(payload, running);
        } catch (error) {
          const errors: Error[] = error instanceof AggregateError ? error.errors : [error];
          return this.#refuse(payload, errors);
        }
      },
      execute: outcome,
      subscribe: outcome,
      onNext: (_context, _id, payload, _args, { data, errors }) =>
        errors ? { data, errors: this.#report(payload, errors) } : undefined,
      onError: (_context, _id, payload, errors) =>
        this.#running.has(payload) ? this.#report(payload, errors) : undefined,
      onComplete: (_context, _id, payload) => this.#finish(payload),
    };
  }

  async #run(payload: GraphQLRequest, { exchange }: Running): Promise<Admitted> {
    if (this.#running.size > MAX_OPERATIONS_PER_SOCKET) {
      throw exceeded('too many operations running on its socket', MAX_OPERATIONS_PER_SOCKET);
    }
    const admitted = await this.#deps.pipeline.admit(payload, exchange);
    const outcome = await this.#deps.pipeline.execute(admitted);
    if (!(Symbol.asyncIterator in outcome) && outcome.errors && outcome.data === undefined) {
      throw new AggregateError(outcome.errors);
    }
    return { ...admitted, rootValue: outcome };
  }

  #refuse(payload: object, errors: readonly Error[]): GraphQLError[] {
    const reported = this.#report(payload, errors);
    this.#finish(payload);
    return reported.map((error) => Object.assign(new GraphQLError(error.message), { toJSON: () => error }));
  }

  #report(payload: object, thrown: readonly unknown[]): GraphQLFormattedError[] {
    const running = this.#running.get(payload) ?? { exchange: this.#upgrade, status: 200 };
    const { errors, http } = reportErrors(thrown, running.exchange, this.#deps.logger);
    running.status = http?.status ?? running.status;
    // A socket's credentials cannot be changed, so the client must connect again to send new ones.
    if (running.exchange.errorCode === 'UNAUTHENTICATED' && running.exchange.headers.authorization) {
      this.#farewell ??= [CloseCode.Forbidden, 'UNAUTHENTICATED'];
    }
    return errors;
  }

  #finish(payload: object): void {
    const running = this.#running.get(payload);
    this.#running.delete(payload);
    if (running)
      this.#deps.onExchange(running.exchange, running.status, performance.now() - running.exchange.startedAt);
  }

  #exchangeFor(connectionParams: Readonly<Record<string, unknown>> | undefined): Exchange {
    const { headers } = this.#upgrade;
    const given = connectionParams?.authorization ?? connectionParams?.Authorization;
    return {
      ...this.#upgrade,
      requestId: randomUUID(),
      method: 'WS',
      headers: typeof given === 'string' && given !== '' ? { ...headers, authorization: given } : headers,
      startedAt: performance.now(),
    };
  }
}
