import type { Identity } from '../users/user.ts';

/** How long a user has at the provider, and then for the linking step. */
export const TICKET_MINUTES = 10;

export interface SsoSettings {
  readonly OIDC_ISSUER?: string;
  readonly OIDC_CLIENT_ID?: string;
  readonly OIDC_CLIENT_SECRET?: string;
  readonly OIDC_NAME: string;
  readonly OIDC_REDIRECT_URIS: readonly string[];
  readonly OIDC_CREATE_USERS: boolean;
  readonly APP: boolean;
}

/** What single sign-on needs to know of an HTTP request. */
export interface SsoRequest {
  readonly requestId: string;
  readonly address: string;
  readonly baseUrl: string;
}

export interface SsoStart {
  readonly url: string;
  readonly ticket: string;
}

/** The random values of one visit to the provider. The provider's answer must match them. */
export interface Checks {
  readonly redirectUri: string;
  readonly state: string;
  readonly nonce: string;
  readonly verifier: string;
}

/** What the provider says of the person who has logged in. */
export interface Profile {
  readonly identity: Identity;
  /** Undefined if the provider gives none, or one that an account cannot have. */
  readonly email: string | undefined;
  readonly isEmailVerified: boolean;
  readonly name: string | undefined;
}

/** The message is for the operator's log, and holds no token or secret. */
export class ProviderError extends Error {
  override readonly name = 'ProviderError';
  /** `down`: no usable reply. `denied`: the user or the provider said no. `refused`: the answer failed a check. */
  readonly kind: 'down' | 'denied' | 'refused';

  constructor(kind: ProviderError['kind'], message: string) {
    super(message);
    this.kind = kind;
  }
}
