import { isStorable } from '../../../core/text/text.ts';
import { emailInput, nameInput } from '../users/user.input.ts';
import { type Profile, ProviderError } from './sso.ts';

/** OpenID Connect's own limit. */
const MAX_SUBJECT_LENGTH = 255;

type Claims = Readonly<Record<string, unknown>>;

/** UserInfo comes first, since some providers give the address only there. */
export function profileOf(idToken: Claims & { iss: string; sub: string }, userInfo: Claims): Profile {
  const { iss: issuer, sub: subject } = idToken;
  if (subject === '' || subject.length > MAX_SUBJECT_LENGTH || !isStorable(subject))
    throw new ProviderError('refused', 'The ID token’s subject is empty, too long, or not text.');

  const sources = [userInfo, idToken];
  const emails = sources.map(({ email }) => emailInput.safeParse(email).data);
  const email = emails.find(Boolean);
  // A source's `email_verified` counts only for the address in that source. Some providers send it as a string.
  const verified = sources.find(({ email_verified }, index) => emails[index] === email && email_verified !== undefined);
  const names = ['name', 'preferred_username'].flatMap((claim) => sources.map((source) => source[claim]));
  return {
    identity: { issuer, subject },
    email,
    isEmailVerified: String(verified?.email_verified) === 'true',
    name: [...names, email?.replace(/@.*/, '')].map(toName).find(Boolean),
  };
}

function toName(claim: unknown): string | undefined {
  return typeof claim === 'string' ? nameInput.safeParse([...claim.trim()].slice(0, 100).join('')).data : undefined;
}
