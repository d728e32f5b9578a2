import { randomBytes } from 'node:crypto';
import { digest } from '../../../core/secrets/digest.ts';
import type { Instant } from '../../../core/values.ts';

export const API_TOKEN_ACCESS = ['READ', 'WRITE'] as const;
/** Lets people and secret scanners recognise an API token. */
export const API_TOKEN_PREFIX = 'todoql_';
export const MAX_API_TOKENS = 100;

export interface ApiTokenDraft {
  readonly name: string;
  readonly access: (typeof API_TOKEN_ACCESS)[number];
  readonly expiresAt?: Instant | null;
}

export interface ApiToken extends Required<ApiTokenDraft> {
  readonly id: string;
  readonly userId: string;
  readonly createdAt: Instant;
  readonly lastUsedAt: Instant | null;
}

export function newSecret(): string {
  return API_TOKEN_PREFIX + randomBytes(32).toString('hex');
}

export function isSecret(text: string): boolean {
  return text.startsWith(API_TOKEN_PREFIX) && /^[\da-f]{64}$/.test(text.slice(API_TOKEN_PREFIX.length));
}

/** A fast hash is enough for 256 random bits. */
export function hashSecret(secret: string): string {
  return digest(secret);
}

export interface CreatedApiToken {
  readonly secret: string;
  readonly apiToken: ApiToken;
}
