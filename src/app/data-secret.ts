import { randomBytes, randomUUID } from 'node:crypto';
import { existsSync, linkSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { OperatorError } from '../core/errors.ts';

/** Returns the secret kept at `path`, first making one of `bytes` random bytes if there is none. */
export function keepSecret(path: string, bytes: number): string {
  // Written aside and linked into place, so that neither a crash nor a second process leaves half a secret.
  const draft = `${path}.${randomUUID()}`;
  try {
    if (!existsSync(path)) {
      writeFileSync(draft, `${randomBytes(bytes).toString('base64url')}\n`, { mode: 0o600, flush: true });
      linkSync(draft, path);
    }
  } catch (cause) {
    if (!existsSync(path)) throw new OperatorError(`Cannot write ${path}: ${(cause as Error).message}`, { cause });
  } finally {
    rmSync(draft, { force: true });
  }
  const secret = readFileSync(path, 'utf8').trim();
  if (secret.length < bytes) throw new OperatorError(`${path} is damaged. Delete it, and a new one will be made.`);
  return secret;
}
