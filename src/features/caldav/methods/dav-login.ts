import { DomainError } from '../../../core/errors.ts';
import { isSecret } from '../../accounts/api-tokens/api-token.ts';
import type { Authenticator } from '../../accounts/authenticator.ts';
import { parseAuthorization } from '../../accounts/credentials.ts';
import { normalizeEmail } from '../../accounts/users/user.ts';
import type { Viewer } from '../../accounts/users/viewer.ts';

/** CalDAV apps support only Basic authentication, so an API token is accepted as the password. */
export async function logIn(authenticator: Authenticator, header: string, address: string): Promise<Viewer> {
  const credentials = parseAuthorization(header);
  if (credentials?.scheme !== 'basic' || !isSecret(credentials.password.trim()))
    return authenticator.authenticate(header, address);
  const viewer = await authenticator.authenticate(`Bearer ${credentials.password.trim()}`, address);
  // Former addresses are accepted, so that a phone keeps syncing after its user's address has changed.
  if ([viewer.user.email, ...viewer.user.formerEmails].includes(normalizeEmail(credentials.email))) return viewer;
  throw new DomainError('UNAUTHENTICATED', 'The user name must be the e-mail address of the token’s owner.');
}
