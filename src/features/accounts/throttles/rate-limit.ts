import { RateLimiterMemory, RateLimiterRes } from 'rate-limiter-flexible';
import { rateLimited } from '../../../core/errors.ts';
import { networkOf } from './throttle.ts';

/** Counts a request, and throws if the caller is over the limit. */
export type RateLimit = (caller: { readonly callerId?: string; readonly address: string }) => Promise<void>;

/** Counts requests in memory, so that counting needs no database write. Each server therefore has its own count. */
export function rateLimit(perMinute: number): RateLimit {
  const limiter = new RateLimiterMemory({ points: perMinute, duration: 60 });
  return async ({ callerId, address }) => {
    try {
      await limiter.consume(callerId ?? networkOf(address));
    } catch (refusal) {
      if (!(refusal instanceof RateLimiterRes)) throw refusal;
      throw rateLimited(`The limit is ${perMinute} requests a minute.`, refusal.msBeforeNext);
    }
  };
}
