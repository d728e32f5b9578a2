import { randomUUID } from 'node:crypto';
import { hash, verify } from '@node-rs/argon2';
import pLimit from 'p-limit';
import { DomainError, rateLimited } from '../../core/errors.ts';
import { isStorable } from '../../core/text.ts';
import type { ThrottleRepository } from './throttle.repository.ts';
import { networkOf, type Throttle, throttle } from './throttle.ts';
import type { UserRepository } from './user.repository.ts';
import { type Account, mailboxOf, normalizeEmail } from './user.ts';

// OWASP's parameters for Argon2id, which is the library's default variant.
const ARGON2 = { memoryCost: 19_456, timeCost: 2, parallelism: 1 };
// Hashes share Node's four worker threads with DNS, gzip and JWTs, and take 19 MiB each.
const CONCURRENT_HASHES = 2;
const MAX_WAITING = 250;

/** Hashes passwords and judges guesses at them. Every path by which a password arrives ends here. */
export class Passwords {
  readonly #users: UserRepository;
  readonly #throttles: ThrottleRepository;
  readonly #limit = pLimit(CONCURRENT_HASHES);
  // Checked when there is no account, so that an unknown address takes as long as a wrong password.
  readonly #decoy = hash(randomUUID(), ARGON2);

  constructor(users: UserRepository, throttles: ThrottleRepository) {
    this.#users = users;
    this.#throttles = throttles;
  }

  // Keyboards differ in how they compose an accented letter, hence NFC.
  hash(password: string): Promise<string> {
    return this.#inTurn(() => hash(password.normalize('NFC'), ARGON2));
  }

  /** Not throttled: for a password that comes from the operator. */
  matches(passwordHash: string, password: string): Promise<boolean> {
    return verify(passwordHash, password.normalize('NFC'));
  }

  /** Returns the active account that has this e-mail address and password. A failure is counted. */
  async check(typedEmail: string, password: string, address: string): Promise<Account | undefined> {
    const email = normalizeEmail(typedEmail);
    const account = isStorable(email) ? await this.#users.findByEmail(email) : undefined;
    const limits = failures(email, account?.passwordHash ?? '', address);
    await this.#assertUnspent(limits);
    return this.#inTurn(async () => {
      // Guesses that were sent together all passed the check above.
      await this.#assertUnspent(limits);
      const matches = await this.matches(account?.passwordHash ?? (await this.#decoy), password);
      if (account && matches && !account.user.disabled) return account;
      refuseIfWaiting(await Promise.all(limits.map((limit) => this.#throttles.count(limit))));
      return undefined;
    });
  }

  assertNotLockedOut({ user, passwordHash }: Account, address: string): Promise<void> {
    return this.#assertUnspent(failures(user.email, passwordHash, address));
  }

  async #assertUnspent(limits: readonly Throttle[]): Promise<void> {
    refuseIfWaiting(await Promise.all(limits.map((limit) => this.#throttles.peek(limit))));
  }

  async #inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (this.#limit.pendingCount < MAX_WAITING) return this.#limit(work);
    throw new DomainError('UNAVAILABLE', 'Too many passwords are waiting to be checked. Try again.');
  }
}

// None is for the account alone, which would let anyone lock its owner out. The first counts guesses
// at one password, so whoever has forgotten it can log in as soon as a new one is set.
function failures(email: string, passwordHash: string, address: string): Throttle[] {
  const network = networkOf(address);
  return [
    throttle(10, 15, 'password', network, mailboxOf(email), passwordHash),
    throttle(100, 15, 'password', network),
  ];
}

function refuseIfWaiting(waits: number[]): void {
  const waitMs = Math.max(...waits);
  if (waitMs > 0) throw rateLimited('Too many wrong passwords.', waitMs);
}
