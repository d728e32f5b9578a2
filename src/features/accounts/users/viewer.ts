import type { Actor } from './actor.ts';
import type { User } from './user.ts';

/** Who makes a request, and how much their credentials allow. */
export interface Viewer {
  readonly user: User;
  /** Whose limits and shares the request counts against: the user's own or, for a bot, its maker's. */
  readonly callerId: string;
  /** What history records of this request's writes. */
  readonly actor: Actor;
  /** FULL for a login or a password. An API token has less. */
  readonly access: 'FULL' | 'WRITE' | 'READ';
  /** True if the user is an admin and `access` is FULL. */
  readonly admin: boolean;
  readonly loginId: string | null;
  /**
   * Identifies the credentials, but contains no secret. A signed link carries it, so that the link stops working when
   * the credentials do. `Authenticator.userOfGrant` checks it.
   */
  readonly grant: string;
  /** When the credentials expire, in milliseconds since 1970. */
  readonly expiresAt: number | null;
  /** Throws if the credentials have expired or been revoked. Call it in long-running work, such as a subscription. */
  confirm(): Promise<void>;
}
