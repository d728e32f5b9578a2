import { RateLimiterMemory, RateLimiterRes } from 'rate-limiter-flexible';
import { rateLimited } from '../../core/errors.ts';
import { networkOf } from '../../features/accounts/throttle.ts';
import type { ServerPlugin } from './plugin.ts';

/** RATE_LIMIT_PER_MINUTE. It is kept in memory, so each server counts for itself and no request pays a write. */
export function useRateLimit(perMinute: number): ServerPlugin {
  const limiter = new RateLimiterMemory({ points: perMinute, duration: 60 });
  return {
    async onParams({ context: { exchange } }) {
      try {
        await limiter.consume(exchange.userId ?? networkOf(exchange.address));
      } catch (refusal) {
        if (!(refusal instanceof RateLimiterRes)) throw refusal;
        throw rateLimited(`The limit is ${perMinute} requests a minute.`, refusal.msBeforeNext);
      }
    },
  };
}
