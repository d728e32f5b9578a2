import { createHmac, randomBytes, randomUUID } from 'node:crypto';
import { hash, verify } from '@node-rs/argon2';
import { LRUCache } from 'lru-cache';
import { DomainError, rateLimited } from '../../../core/errors.ts';
import { Turns } from '../../../core/pacing/turns.ts';
import { isStorable } from '../../../core/text/text.ts';
import type { ThrottleRepository } from '../throttles/throttle.repository.ts';
import { networkOf, type Throttle, throttle } from '../throttles/throttle.ts';
import type { UserRepository } from './user.repository.ts';
import { type Account, mailboxOf, normalizeEmail } from './user.ts';

// The library's native builds are optional dependencies. Without them it loads its WebAssembly build, which we install.
// OWASP's parameters for Argon2id, which is the library's default variant.
const ARGON2 = { memoryCost: 19_456, timeCost: 2, parallelism: 1 };
// Few hashes run at once: each takes 19 MiB, and they share Node's four worker threads with DNS, gzip and JWTs.
const CONCURRENT_HASHES = 2;
const MAX_WAITING = 250;
const THROTTLE_MINUTES = 15;

/**
 * Hashes and checks passwords, and throttles wrong guesses. Every password that the server receives goes through here.
 */
export class Passwords {
  readonly #users: UserRepository;
  readonly #throttles: ThrottleRepository;
  readonly #turns = new Turns({ user: 1, server: CONCURRENT_HASHES });
  #waiting = 0;
  // Recent wrong guesses, so that a device that keeps sending an old password is counted only once. A wrong password is
  // often close to the right one, so guesses are kept only in memory, as HMACs with this process's random key.
  readonly #wrongGuesses = new LRUCache<string, true>({ max: 10_000, ttl: THROTTLE_MINUTES * 60_000 });
  readonly #guessKey = randomBytes(32);
  // A dummy hash to check if there is no account or no password, so that either takes as long as a wrong password.
  readonly #decoy = hash(randomUUID(), ARGON2);

  constructor(users: UserRepository, throttles: ThrottleRepository) {
    this.#users = users;
    this.#throttles = throttles;
  }

  // Passwords are normalised to NFC, because keyboards differ in how they compose an accented letter.
  hash(password: string): Promise<string> {
    return this.#inTurn(randomUUID(), () => hash(password.normalize('NFC'), ARGON2));
  }

  /** Checks a password without throttling. From outside this class, use it only for a password from the operator. */
  matches(passwordHash: string, password: string): Promise<boolean> {
    return verify(passwordHash, password.normalize('NFC'));
  }

  /** Returns the active account that has this e-mail address and password. Each new wrong password is counted. */
  async check(typedEmail: string, password: string, address: string): Promise<Account | undefined> {
    const email = normalizeEmail(typedEmail);
    const account = isStorable(email) ? await this.#users.findByEmail(email) : undefined;
    const limits = failures(email, account?.passwordHash ?? '', address);
    await this.#assertUnspent(limits);
    const guesser = `${networkOf(address)} ${mailboxOf(email)}`;
    const guess = createHmac('sha256', this.#guessKey)
      .update(JSON.stringify([guesser, email, account?.passwordHash, account?.user.disabled, password]))
      .digest('base64');
    return this.#inTurn(guesser, async () => {
      // Check the throttles again, since concurrent guesses all pass the first check before any of them is counted.
      await this.#assertUnspent(limits);
      if (this.#wrongGuesses.has(guess)) return undefined;
      const matches = await this.matches(account?.passwordHash ?? (await this.#decoy), password);
      if (account?.passwordHash && matches && !account.user.disabled) return account;
      refuseIfWaiting(await Promise.all(limits.map((limit) => this.#throttles.count(limit))));
      this.#wrongGuesses.set(guess, true);
      return undefined;
    });
  }

  assertNotLockedOut({ user, passwordHash }: Account, address: string): Promise<void> {
    return this.#assertUnspent(failures(user.email, passwordHash ?? '', address));
  }

  async #assertUnspent(limits: readonly Throttle[]): Promise<void> {
    refuseIfWaiting(await Promise.all(limits.map((limit) => this.#throttles.peek(limit))));
  }

  /** Runs one hash at a time for each caller, so that a burst from one caller does not delay the others. */
  async #inTurn<T>(caller: string, work: () => Promise<T>): Promise<T> {
    if (this.#waiting >= MAX_WAITING + CONCURRENT_HASHES)
      throw new DomainError('UNAVAILABLE', 'Too many passwords are waiting to be checked. Try again.');
    this.#waiting++;
    return this.#turns.run(caller, work).finally(() => this.#waiting--);
  }
}

// Returns the throttles for wrong passwords. Both are per client network: a throttle on the account alone would let
// anyone lock its owner out. The first also depends on the password hash, so setting a new password resets it.
function failures(email: string, passwordHash: string, address: string): Throttle[] {
  const network = networkOf(address);
  return [
    throttle(10, THROTTLE_MINUTES, 'password', network, mailboxOf(email), passwordHash),
    throttle(100, THROTTLE_MINUTES, 'password', network),
  ];
}

function refuseIfWaiting(waits: number[]): void {
  const waitMs = Math.max(...waits);
  if (waitMs > 0) throw rateLimited('Too many wrong passwords.', waitMs);
}
