import type { Instant } from '../../../core/values.ts';
import type { User } from '../users/user.ts';

/** How long the previous refresh token still works, so that browser tabs that refresh at once all stay logged in. */
export const REFRESH_GRACE_MS = 10_000;

/**
 * The limit for one user. Without it, a script that logs in on every run would store ever more logins. At the limit,
 * the least recently refreshed login ends.
 */
export const MAX_LOGINS = 10_000;

/** A login this young stands in for the password of an account that has none. */
export const RECENT_LOGIN_MINUTES = 10;

/** One device's session. Its refresh token is derived from `id` and `generation`, and is not stored. */
export interface Login {
  readonly id: string;
  readonly userId: string;
  readonly generation: number;
  /** When the user proved who they are. A refresh leaves it as it is. */
  readonly beganAt: Instant | null;
  readonly rotatedAt: Instant;
  readonly expiresAt: Instant;
}

export interface AuthToken {
  readonly accessToken: string;
  readonly expiresAt: Instant;
  readonly refreshToken: string;
  readonly user: User;
}

/**
 * Decides what to do with a correctly signed refresh token of `generation`: issue the next generation (`rotate`), issue
 * the current one again (`repeat`), or delete the login, as it is too old (`expire`) or may be stolen (`end`).
 */
export function judgeRefresh(login: Login, generation: number, now: number): 'rotate' | 'repeat' | 'expire' | 'end' {
  if (Date.parse(login.expiresAt) <= now) return 'expire';
  if (generation === login.generation) return 'rotate';
  const racing = generation === login.generation - 1 && now - Date.parse(login.rotatedAt) <= REFRESH_GRACE_MS;
  // Any other reuse suggests a stolen token. The login ends, since we cannot tell the thief from the user.
  return racing ? 'repeat' : 'end';
}
