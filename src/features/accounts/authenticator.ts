import { createHash, randomBytes } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { DomainError } from '../../core/errors.ts';
import type { FairUse } from '../../platform/database/fair-use.ts';
import type { Hints } from '../../platform/database/hints.ts';
import type { ApiTokenService } from './api-tokens/api-token.service.ts';
import { API_TOKEN_PREFIX } from './api-tokens/api-token.ts';
import { hasScheme, isBasic, parseAuthorization } from './credentials.ts';
import type { LoginRepository } from './logins/login.repository.ts';
import type { LoginTokens } from './logins/login-tokens.ts';
import type { Passwords } from './users/passwords.ts';
import type { User } from './users/user.ts';
import { callerIdOf, fingerprintOf } from './users/user.ts';
import type { Viewer } from './users/viewer.ts';

/**
 * How long the result of checking a credential in the database is trusted. A revocation takes effect within this time.
 */
const TRUST_MS = 900;

interface Dependencies {
  readonly logins: LoginRepository;
  readonly passwords: Passwords;
  readonly tokens: LoginTokens;
  readonly apiTokens: ApiTokenService;
  readonly hints: Hints;
  readonly fairUse: FairUse;
}

type Valid = Omit<Viewer, 'actor' | 'admin' | 'callerId' | 'confirm'>;

/** Asks the database whether verified credentials are still valid. This is cheaper than verifying them again. */
type Recheck = () => Promise<Valid | undefined>;

interface Answer {
  readonly askedAt: number;
  readonly coming: Promise<Viewer | undefined>;
  viewer?: Viewer;
}

interface Known {
  readonly recheck: Recheck;
  answer?: Answer;
  /** The viewer's `callerId`, if the last recheck accepted the credentials. */
  callerId?: string;
}

/** Turns an Authorization header into a viewer. A signature or password is verified once, and then remembered. */
export class Authenticator {
  readonly #deps: Dependencies;
  readonly #known = new LRUCache<string, Known>({
    max: 20_000,
    maxSize: 16e6,
    sizeCalculation: (_, key) => key.length,
  });
  readonly #proving = new Map<string, Promise<unknown>>();
  readonly #salt = randomBytes(16).toString('hex');
  #changedAt = 0;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
    // Accounts seldom change, so after any change every credential is simply checked again.
    dependencies.hints.on('access', () => {
      this.#changedAt = performance.now();
    });
  }

  /** Returns the cached viewer for a bearer token, if the cache entry is fresh. It never queries the database. */
  recall(header: string | undefined): Viewer | undefined {
    const answer = header && hasScheme(header) ? this.#known.get(header)?.answer : undefined;
    return answer && this.#isFresh(answer) ? unlessExpired(answer.viewer) : undefined;
  }

  /**
   * Returns the `callerId` that these credentials had when they were last accepted. Do not use it to grant access: the
   * credentials may have expired or been revoked since.
   */
  lastCallerOf(header: string | undefined, address: string): string | undefined {
    return header ? this.#known.get(this.#keyOf(header, address))?.callerId : undefined;
  }

  async authenticate(header: string | undefined, address: string): Promise<Viewer> {
    if (!header) throw new DomainError('UNAUTHENTICATED', 'Log in, and send the header Authorization: Bearer <token>.');
    if (!hasScheme(header)) {
      throw new DomainError(
        'UNAUTHENTICATED',
        'The Authorization header must begin with "Bearer " or "Basic ", and the credentials follow that.',
      );
    }
    const key = this.#keyOf(header, address);

    let known = this.#known.get(key);
    let viewer = known && (await this.#ask(known));
    if (!viewer) {
      // Cached credentials that fail the recheck are verified again, since the same password may have been set again.
      this.#known.delete(key);
      known = await this.#prove(key, header, address);
      viewer = known && (await this.#ask(known));
    }
    if (viewer) return viewer;
    throw badCredentials();
  }

  /** Returns the user if the credentials named by a viewer's `grant` are still valid. */
  async userOfGrant(userId: string, grant: string): Promise<User | undefined> {
    const [kind, id] = grant.split(' ');
    const account = await this.#deps.logins.findActiveAccount({ userId, loginId: kind === 'login' ? id : undefined });
    if (!account || (kind === 'account' && id !== fingerprintOf(account))) return undefined;
    const isLive = kind !== 'token' || (await this.#deps.apiTokens.list(userId)).some((token) => token.id === id);
    return isLive ? account.user : undefined;
  }

  // Returns the cache key of a header. A Basic header is hashed, so that its password is not kept in memory. The hash
  // includes the network address, so that the same password from another address counts as a new guess.
  #keyOf(header: string, address: string): string {
    return isBasic(header) ? createHash('sha256').update(`${this.#salt} ${address} ${header}`).digest('hex') : header;
  }

  async #ask(known: Known): Promise<Viewer | undefined> {
    if (!known.answer || !this.#isFresh(known.answer)) {
      // `confirm` only rechecks, and never verifies the password again. Otherwise, after a password change, each open
      // subscription would count as a wrong guess.
      const confirm = async (): Promise<void> => {
        if (!(await this.#ask(known))) throw badCredentials();
      };
      const answer: Answer = {
        askedAt: performance.now(),
        coming: known.recheck().then((valid) => {
          answer.viewer = valid && this.#viewerOf(valid, confirm);
          known.callerId = answer.viewer?.callerId;
          return answer.viewer;
        }),
      };
      known.answer = answer;
      answer.coming.catch(() => {
        known.answer = undefined;
      });
    }
    return unlessExpired(await known.answer.coming);
  }

  #viewerOf(valid: Valid, confirm: Viewer['confirm']): Viewer {
    const { id, makerId, role } = valid.user;
    if (makerId) this.#deps.fairUse.countAs(id, makerId);
    const admin = valid.access === 'FULL' && role === 'ADMIN';
    return { ...valid, admin, confirm, callerId: callerIdOf(valid.user), actor: { userId: id, via: 'API' } };
  }

  #isFresh({ askedAt }: Answer): boolean {
    return askedAt > Math.max(this.#changedAt, performance.now() - TRUST_MS);
  }

  // Concurrent requests with the same header share one verification. If it fails, each request is verified separately.
  async #prove(key: string, header: string, address: string): Promise<Known | undefined> {
    const running = this.#proving.get(key);
    if (running) await running;
    if (this.#known.has(key)) return this.#known.get(key);

    const proof = this.#verify(header, address).then((recheck) => {
      if (recheck) this.#known.set(key, { recheck });
      return this.#known.get(key);
    });
    const settled = (): boolean => this.#proving.delete(key);
    if (!running) this.#proving.set(key, proof.then(settled, settled));
    return proof;
  }

  async #verify(header: string, address: string): Promise<Recheck | undefined> {
    const credentials = parseAuthorization(header);
    if (!credentials) return undefined;
    if (credentials.scheme === 'basic') return this.#verifyPassword(credentials.email, credentials.password, address);
    const { token } = credentials;
    return token.startsWith(API_TOKEN_PREFIX) ? this.#verifyApiToken(token) : this.#verifyAccessToken(token);
  }

  async #verifyAccessToken(token: string): Promise<Recheck | undefined> {
    const claims = await this.#deps.tokens.readAccessToken(token);
    if (!claims) return undefined;
    return async () => {
      const account = await this.#deps.logins.findActiveAccount({ userId: claims.id, loginId: claims.sid });
      if (!account || account.user.makerId) return undefined;
      // A token with no login id is valid only if it was issued after the user's logins were last ended.
      const endedAt = claims.sid === undefined && account.loginsEndedAt;
      if (endedAt && (claims.iat ?? 0) * 1000 < Date.parse(endedAt)) return undefined;
      return {
        user: account.user,
        access: 'FULL',
        loginId: claims.sid ?? null,
        grant: claims.sid ? `login ${claims.sid}` : `account ${fingerprintOf(account)}`,
        expiresAt: claims.exp * 1000,
      };
    };
  }

  async #verifyApiToken(secret: string): Promise<Recheck | undefined> {
    if (!(await this.#deps.apiTokens.use(secret))) return undefined;
    return async () => {
      const token = await this.#deps.apiTokens.use(secret);
      const account = token && (await this.#deps.logins.findActiveAccount({ userId: token.userId }));
      if (!token || !account) return undefined;
      const expiresAt = token.expiresAt === null ? null : Date.parse(token.expiresAt);
      return { user: account.user, access: token.access, loginId: null, grant: `token ${token.id}`, expiresAt };
    };
  }

  async #verifyPassword(email: string, password: string, address: string): Promise<Recheck | undefined> {
    const { logins, passwords } = this.#deps;
    const checked = await passwords.check(email, password, address);
    if (!checked) return undefined;
    return async () => {
      const [account] = await Promise.all([
        logins.findActiveAccount({ userId: checked.user.id }),
        // The lockout applies to a cached password too. Otherwise a locked-out attacker could keep guessing, and the
        // right password would succeed because it is cached.
        passwords.assertNotLockedOut(checked, address),
      ]);
      const unchanged = account?.passwordHash === checked.passwordHash && account.user.email === checked.user.email;
      return unchanged
        ? {
            user: account.user,
            access: 'FULL',
            loginId: null,
            grant: `account ${fingerprintOf(account)}`,
            expiresAt: null,
          }
        : undefined;
    };
  }
}

function unlessExpired(viewer: Viewer | undefined): Viewer | undefined {
  return viewer && (viewer.expiresAt ?? Infinity) > Date.now() ? viewer : undefined;
}

function badCredentials(): DomainError {
  return new DomainError('UNAUTHENTICATED', 'The credentials are wrong, expired or revoked.');
}
