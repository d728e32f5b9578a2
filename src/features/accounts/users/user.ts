import { randomUUID } from 'node:crypto';
import { domainToASCII, domainToUnicode } from 'node:url';
import { digest } from '../../../core/secrets/digest.ts';
import { type Instant, now } from '../../../core/values.ts';

export const ROLES = ['USER', 'ADMIN'] as const;

const MAX_FORMER_EMAILS = 10;

export type Role = (typeof ROLES)[number];

export interface User {
  readonly id: string;
  readonly email: string;
  /** Earlier addresses, latest first. CalDAV apps that log in with an API token may still send one as the user name. */
  readonly formerEmails: readonly string[];
  /** False for a user who has registered and has not yet sent back the mailed code. */
  readonly emailConfirmed: boolean;
  readonly name: string;
  readonly role: Role;
  readonly timeZone: string;
  readonly disabled: boolean;
  readonly hasPassword: boolean;
  readonly ssoLinked: boolean;
  /** For a bot, the user who made it. Null for a person. */
  readonly makerId: string | null;
  readonly createdAt: Instant;
}

/** A user as others are told of them in history: by name alone. */
export interface Person {
  readonly userId: string;
  readonly name: string;
}

/** A person at an identity provider. */
export interface Identity {
  readonly issuer: string;
  readonly subject: string;
}

/** A user, with the secrets that only authentication may see. */
export interface Account {
  readonly user: User;
  /** Null for an invited user who has not chosen a password yet, and for one who has only single sign-on. */
  readonly passwordHash: string | null;
  readonly identity: Identity | null;
  /** When all the user's logins were last ended at once. */
  readonly loginsEndedAt: Instant | null;
}

export interface UserDraft {
  readonly email: string;
  readonly name: string;
  readonly role?: Role | null;
  readonly timeZone?: string | null;
}

export interface UserDraftWithPassword extends UserDraft {
  readonly password: string;
}

/** A field that is left out is kept. */
export interface UserPatch {
  readonly email?: string;
  readonly name?: string;
  readonly password?: string;
  readonly role?: Role;
  readonly timeZone?: string;
  readonly disabled?: boolean;
}

export function newAccount(
  { email, name, role, timeZone }: UserDraft,
  passwordHash: string | null,
  emailConfirmed = true,
): Account {
  const user = {
    id: randomUUID(),
    email: toStoredEmail(email),
    formerEmails: [],
    emailConfirmed,
    name,
    role: role ?? 'USER',
    timeZone: timeZone ?? 'UTC',
    disabled: false,
    hasPassword: passwordHash !== null,
    ssoLinked: false,
    makerId: null,
    createdAt: now(),
  };
  return { user, passwordHash, identity: null, loginsEndedAt: null };
}

/** Returns the id of the user whose limits apply: a bot's requests count as its maker's. */
export function callerIdOf({ id, makerId }: Pick<User, 'id' | 'makerId'>): string {
  return makerId ?? id;
}

/** A bot has no password, and an address to which no mail can go. */
export function newBotAccount(maker: User, name: string): Account {
  const account = newAccount({ email: `${randomUUID()}@bot.invalid`, name, timeZone: maker.timeZone }, null);
  return { ...account, user: { ...account.user, makerId: maker.id } };
}

export function withPasswordHash(account: Account, passwordHash: string | null): Account {
  return { ...account, user: { ...account.user, hasPassword: passwordHash !== null }, passwordHash };
}

/** Whoever had the old password may have linked an identity of their own, so a reset ends the link. */
export function withResetPassword(account: Account, passwordHash: string): Account {
  return withIdentity(withPasswordHash(account, passwordHash), null);
}

export function withIdentity(account: Account, identity: Identity | null): Account {
  return { ...account, user: { ...account.user, ssoLinked: identity !== null }, identity };
}

export function isSameIdentity(one: Identity | null, other: Identity): boolean {
  return one?.issuer === other.issuer && one.subject === other.subject;
}

export function withEmail(user: User, typed: string): User {
  const email = toStoredEmail(typed);
  const formerEmails = [user.email, ...user.formerEmails].filter((former) => former !== email);
  return { ...user, email, formerEmails: formerEmails.slice(0, MAX_FORMER_EMAILS) };
}

export function isActiveAdmin(user: User): boolean {
  return user.role === 'ADMIN' && !user.disabled;
}

export function normalizeEmail(typed: string): string {
  return typed.trim().toLowerCase().normalize('NFC');
}

/**
 * Returns an e-mail address as typed, with its domain in Unicode, and with its domain in punycode. The last form is the
 * same for every spelling of the address.
 */
export function spellingsOf(email: string): [typed: string, unicode: string, ascii: string] {
  const at = email.lastIndexOf('@') + 1;
  const domain = email.slice(at);
  const ascii = /[^ -~]|xn--/.test(domain) && domainToASCII(domain);
  if (!ascii) return [email, email, email];
  return [email, email.slice(0, at) + domainToUnicode(ascii), email.slice(0, at) + ascii];
}

export function mailboxOf(email: string): string {
  return spellingsOf(email)[2];
}

/**
 * Returns the spelling to store: punycode if the domain was typed that way, otherwise normalised Unicode. `findByEmail`
 * can find these two forms from any spelling.
 */
export function toStoredEmail(email: string): string {
  const [, unicode, ascii] = spellingsOf(email);
  return email === ascii ? email : unicode;
}

export function fingerprintOf({ user, passwordHash, loginsEndedAt }: Account): string {
  return digest(`${user.email} ${passwordHash} ${loginsEndedAt}`);
}
