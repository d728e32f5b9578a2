import { randomBytes } from 'node:crypto';
import { digest } from './digest.ts';

/** Makes a random secret that a person receives and pastes, such as an invitation code. */
export function newCode(): string {
  return randomBytes(16).toString('hex');
}

/** Ignores case and surrounding spaces, since people paste codes. A fast hash is enough for 128 random bits. */
export function hashCode(code: string): string {
  return digest(code.trim().toLowerCase());
}
