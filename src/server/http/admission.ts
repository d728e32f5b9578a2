import { Budget, type Share } from '../../core/pacing/budget.ts';
import type { Authenticator } from '../../features/accounts/authenticator.ts';
import { networkOf } from '../../features/accounts/throttles/throttle.ts';
import type { Exchange } from '../../platform/http/exchange.ts';
import { LIMITS } from '../operations/limits.ts';

/** For estimating a request's memory. A parsed request can use a hundred times its size, up to about 20 MB. */
const MEMORY = { forEachByte: 100, least: 1_250_000, most: 20_000_000 };
/** Room for 72 small requests, or for 4 of the largest and 8 small ones. */
const MEMORY_PER_CALLER = 90_000_000;
/**
 * Parsing a large body blocks the event loop. So after a caller starts a body larger than `bytes`, that caller's next
 * large body waits 1 ms for each `bytesPerMs`. This applies only to bodies of known size.
 */
const LARGE = { bytes: 100_000, bytesPerMs: 7000 };

/** Limits the memory of one caller's requests in progress. A request that does not fit waits unread, and uses none. */
export class Admission {
  readonly #authenticator: Authenticator;
  readonly #largeStarts = new Budget(1);
  readonly #budget = new Budget(MEMORY_PER_CALLER);

  constructor(authenticator: Authenticator) {
    this.#authenticator = authenticator;
  }

  /**
   * Reserves memory for a request, waiting if necessary. The caller is the user or, for a request with no valid
   * credentials, the network address.
   */
  admit(exchange: Exchange, bytes: number): Share | Promise<Share> {
    // Synchronous fast path: nearly every request is small, and comes from a known user who has memory left.
    const userId =
      bytes <= LARGE.bytes && this.#authenticator.lastCallerOf(exchange.headers.authorization, exchange.address);
    return (userId && this.#budget.tryTake(userId, memoryFor(bytes))) || this.#wait(exchange, bytes);
  }

  async #wait(exchange: Exchange, bytes: number): Promise<Share> {
    const [caller, share] = await this.#take(exchange, bytes);
    if (bytes > LARGE.bytes && Number.isFinite(bytes)) {
      const start = await this.#largeStarts.take(caller, 1);
      // The timer starts in the next turn of the event loop. Otherwise, parsing a body that has already arrived would
      // use up the delay.
      setImmediate(() => setTimeout(start.release, Math.min(bytes, LIMITS.bodyBytes) / LARGE.bytesPerMs));
    }
    return share;
  }

  async #take(
    { headers: { authorization }, address }: Exchange,
    bytes: number,
  ): Promise<[caller: string, share: Share]> {
    const memory = memoryFor(bytes);
    const userId = this.#authenticator.lastCallerOf(authorization, address);
    if (userId) return [userId, await this.#budget.take(userId, memory)];

    // A request with unknown credentials uses the budget of its network address. Only if that budget is full are the
    // credentials checked here, so that a valid user never waits for other clients at the same address.
    const network = networkOf(address);
    const share = this.#budget.tryTake(network, memory);
    if (share) return [network, share];
    const viewer = await this.#authenticator.authenticate(authorization, address).catch(() => undefined);
    const caller = viewer?.callerId ?? network;
    return [caller, await this.#budget.take(caller, memory)];
  }
}

function memoryFor(bytes: number): number {
  return Math.min(Math.max(bytes * MEMORY.forEachByte, MEMORY.least), MEMORY.most);
}

/**
 * The request's size according to its URL and headers. Infinity if the body is compressed or of unknown length, since
 * it may then be as large as the limit allows.
 */
export function bytesOfRequest({ headers }: Exchange, url = ''): number {
  if (headers['content-encoding'] || headers['transfer-encoding']) return Infinity;
  return url.length + Number(headers['content-length'] ?? 0);
}
