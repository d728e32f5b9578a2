import { setImmediate } from 'node:timers/promises';
import { CloseCode, MessageType } from 'graphql-ws';
import type { WebSocket } from 'ws';
import type { Share } from '../../core/pacing/budget.ts';
import { LIMITS } from '../operations/limits.ts';

export const MAX_OPERATIONS_PER_SOCKET = 200;
const MAX_MESSAGES_IN_HAND = 10 * MAX_OPERATIONS_PER_SOCKET;
const MAX_UNSENT_BYTES = 8 * 1024 * 1024;
// These sizes are limited because graphql-ws keeps `connection_init` in memory until the socket closes, and each id
// until its operation ends.
const MAX_INIT_BYTES = 16_384;
const MAX_ID_LENGTH = 1000;

interface Handlers {
  /** Waits until the socket's caller may have a message of this size in memory. */
  admit(bytes: number): Promise<Share>;
  /** Settles when the message's operation has had its last reply. */
  handle(text: string): Promise<void>;
  onEmpty(): void;
}

/** One operation on the socket. A later operation may reuse its id. */
interface Operation {
  readonly share: Share;
  /** Resolves once the operation's `subscribe` message has been passed to graphql-ws. */
  readonly begun: Promise<unknown>;
  readonly ended: Promise<void>;
  isCompleted: boolean;
}

/**
 * Passes a socket's messages to graphql-ws in order. Each message waits until it fits in its sender's share of memory.
 */
export class WebSocketInbox {
  readonly #socket: WebSocket;
  readonly #handlers: Handlers;
  readonly #operations = new Map<unknown, Operation>();
  /** The operations that graphql-ws is running, by id. A later one with the same id may be waiting in `#operations`. */
  readonly #started = new Map<unknown, Operation>();
  #lastAdmitted: Promise<unknown> = Promise.resolve();
  #waitingBytes = 0;
  #inHand = 0;

  constructor(socket: WebSocket, handlers: Handlers) {
    this.#socket = socket;
    this.#handlers = handlers;
    socket.on('message', (data: Buffer) => void this.#receive(data));
  }

  get isEmpty(): boolean {
    return this.#inHand === 0;
  }

  /**
   * Returns a way to release the share of the operation that graphql-ws is starting with this id, and a promise that
   * resolves when the operation ends.
   */
  operationOf(id: string): { releaseShare(): void; ended: Promise<void> } {
    const operation = this.#started.get(id);
    return { releaseShare: () => operation?.share.release(), ended: Promise.resolve(operation?.ended).catch(() => {}) };
  }

  async #receive(data: Buffer): Promise<void> {
    const socket = this.#socket;
    if (socket.bufferedAmount > MAX_UNSENT_BYTES || this.#inHand > MAX_MESSAGES_IN_HAND) return socket.terminate();
    this.#inHand++;
    const share = await this.#admit(data.length);
    try {
      await this.#dispatch(data, share);
    } catch {
      // Our hooks catch their own errors. graphql-ws throws on a message that only a server may send.
      socket.close(CloseCode.BadRequest, 'Unexpected message');
    }
    share.release();
    if (--this.#inHand === 0) this.#handlers.onEmpty();
  }

  async #admit(bytes: number): Promise<Share> {
    this.#waitingBytes += bytes;
    if (this.#waitingBytes > LIMITS.bodyBytes) this.#socket.pause();
    const admitted = this.#lastAdmitted.then(() => this.#handlers.admit(bytes));
    // Admits one message in each turn of the event loop. This gives `connection_init` time to set the socket's
    // credentials, so that the next message counts against the right caller.
    this.#lastAdmitted = admitted.then(() => setImmediate());
    const share = await admitted;
    this.#waitingBytes -= bytes;
    if (this.#waitingBytes === 0) this.#socket.resume();
    return share;
  }

  /**
   * Passes a message to graphql-ws. A client may reuse an id right after sending `complete`. If the old operation is
   * still starting, graphql-ws would confuse it with the new one. So the new operation waits until the old one ends.
   */
  async #dispatch(data: Buffer, share: Share): Promise<void> {
    const { type, id, text } = read(data);
    if (type === MessageType.ConnectionInit ? data.length > MAX_INIT_BYTES : `${id}`.length > MAX_ID_LENGTH)
      return this.#socket.close(CloseCode.BadRequest, 'connection_init or an id is too long');
    const handle = (): Promise<void> => this.#handlers.handle(text);

    const last = this.#operations.get(id);
    if (type === MessageType.Complete && last) last.isCompleted = true;
    if (type !== MessageType.Subscribe || (last && !last.isCompleted))
      return (last?.begun ?? Promise.resolve()).then(handle);

    const begun = last?.ended.catch(() => {}) ?? Promise.resolve();
    const start = (): Promise<void> => {
      this.#started.set(id, operation);
      return handle().finally(() => this.#started.delete(id));
    };
    const operation: Operation = { share, begun, ended: begun.then(start), isCompleted: false };
    this.#operations.set(id, operation);
    await operation.ended.finally(() => this.#operations.get(id) === operation && this.#operations.delete(id));
  }
}

/**
 * Parses a message. For a `subscribe`, the returned `text` omits the fields that the protocol does not define, because
 * graphql-ws keeps the whole message in memory.
 */
function read(data: Buffer): { type?: unknown; id?: unknown; text: string } {
  const text = String(data);
  try {
    const { type, id, payload, ...others } = JSON.parse(text);
    if (type !== MessageType.Subscribe || typeof payload?.query !== 'string') return { type, id, text };
    const { query, operationName, variables, extensions, ...more } = payload;
    if (Object.keys({ ...others, ...more }).length === 0) return { type, id, text };
    return { type, id, text: JSON.stringify({ type, id, payload: { query, operationName, variables, extensions } }) };
  } catch {
    // The text is passed on unchanged, and graphql-ws reports what is wrong with it.
    return { text };
  }
}
