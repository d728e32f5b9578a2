import { createHash } from 'node:crypto';

/** SHA-256 in base64url. The database holds such digests of API tokens, so this form must not change. */
export function digest(text: string): string {
  return createHash('sha256').update(text).digest('base64url');
}
