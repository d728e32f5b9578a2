import { RateLimiterMemory, RateLimiterRes } from 'rate-limiter-flexible';
import { rateLimited } from '../../core/errors.ts';
import { networkOf } from '../../features/accounts/throttle.ts';
import type { Exchange } from '../../platform/http/exchange.ts';

/** RATE_LIMIT_PER_MINUTE. It is kept in memory, so each server counts for itself and no request pays a write. */
export class RateLimit {
  readonly #limiter: RateLimiterMemory;

  constructor(perMinute: number) {
    this.#limiter = new RateLimiterMemory({ points: perMinute, duration: 60 });
  }

  async count({ userId, address }: Exchange): Promise<void> {
    try {
      await this.#limiter.consume(userId ?? networkOf(address));
    } catch (refusal) {
      if (!(refusal instanceof RateLimiterRes)) throw refusal;
      throw rateLimited(`The limit is ${this.#limiter.points} requests a minute.`, refusal.msBeforeNext);
    }
  }
}
