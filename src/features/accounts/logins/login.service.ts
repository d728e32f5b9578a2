import { randomUUID } from 'node:crypto';
import { DomainError, invalidInput } from '../../../core/errors.ts';
import { now } from '../../../core/values.ts';
import type { Hints } from '../../../platform/database/hints.ts';
import type { Transaction, Transactions } from '../../../platform/database/transaction.ts';
import type { Passwords } from '../users/passwords.ts';
import type { UserRepository } from '../users/user.repository.ts';
import { type Account, fingerprintOf, type User } from '../users/user.ts';
import type { UserLockQueue } from '../users/user-lock-queue.ts';
import type { Viewer } from '../users/viewer.ts';
import type { LoginRepository } from './login.repository.ts';
import { type AuthToken, judgeRefresh, type Login, MAX_LOGINS, RECENT_LOGIN_MINUTES } from './login.ts';
import type { LoginTokens } from './login-tokens.ts';

interface Dependencies {
  readonly transactions: Transactions;
  readonly userLocks: UserLockQueue;
  readonly users: UserRepository;
  readonly logins: LoginRepository;
  readonly passwords: Passwords;
  readonly tokens: LoginTokens;
  readonly hints: Hints;
  readonly refreshSeconds: number;
}

/** `loginId` is null if all the user's logins end. */
type EndListener = (tx: Transaction, userId: string, loginId: string | null) => Promise<void>;

export class LoginService {
  readonly #deps: Dependencies;
  readonly #endListeners: EndListener[] = [];

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  /** Registers work for when a login is ended. It does not run for one that expires, or makes room for a newer one. */
  onEnded(listener: EndListener): void {
    this.#endListeners.push(listener);
  }

  async logIn(email: string, password: string, address: string): Promise<AuthToken> {
    const checked = await this.#deps.passwords.check(email, password, address);
    if (!checked) throw wrongPassword();
    return this.withAccount(checked, (tx, { user }) => this.begin(tx, user));
  }

  async refresh(refreshToken: string): Promise<AuthToken> {
    const { transactions, logins, tokens, hints } = this.#deps;
    const claim = tokens.readRefreshToken(refreshToken);
    if (!claim) throw badRefreshToken();

    // If the login must end, the error is thrown after the transaction, so that the deletion is committed.
    const { login, ended } = await transactions.transaction(async (tx) => {
      const login = await logins.lock(tx, claim.loginId);
      if (!login) throw badRefreshToken();
      const verdict = judgeRefresh(login, claim.generation, Date.now());
      if (verdict === 'expire') await logins.delete(tx, login.id);
      if (verdict === 'end') await this.#end(tx, login.userId, login.id);
      if (verdict !== 'rotate') return { login, ended: verdict !== 'repeat' };
      const next = this.#generation(login, login.generation + 1);
      await logins.update(tx, next);
      return { login: next, ended: false };
    });
    if (ended) hints.publish('access', login.userId);

    const account = ended ? undefined : await logins.findActiveAccount({ userId: login.userId });
    if (!account) throw badRefreshToken();
    return tokens.issue(account.user, login);
  }

  /** Returns false if there was no login to end, as with Basic credentials. */
  async logOut({ user, loginId }: Viewer, everywhere: boolean): Promise<boolean> {
    const { transactions, userLocks, users, hints } = this.#deps;
    if (everywhere) {
      await userLocks.of(user.id).transaction(async (tx) => {
        const account = await users.lock(tx, user.id);
        if (account) await this.endAll(tx, account);
      });
    } else if (loginId !== null) {
      await transactions.transaction((tx) => this.#end(tx, user.id, loginId));
    } else {
      return false;
    }
    hints.publish('access', user.id);
    return true;
  }

  /**
   * Checks the password that a logged-in user gives before a sensitive change. An account with none needs a recent
   * login instead. Pass the result to `withAccount`.
   */
  async checkPassword(
    viewer: Viewer,
    password: string | null | undefined,
    address: string,
    argument = 'password',
  ): Promise<Account> {
    const { users, logins, passwords } = this.#deps;
    if (typeof password === 'string') {
      const checked = await passwords.check(viewer.user.email, password, address);
      if (checked?.user.id !== viewer.user.id) throw wrongPassword();
      return checked;
    }
    const account = await users.find(viewer.user.id);
    if (account?.passwordHash !== null) throw invalidInput([{ path: [argument], message: 'Give your password.' }]);
    const since = new Date(Date.now() - RECENT_LOGIN_MINUTES * 60_000).toISOString();
    if (viewer.loginId && (await logins.beganSince(viewer.loginId, since))) return account;
    throw new DomainError('FORBIDDEN', `Log in again, and repeat this within ${RECENT_LOGIN_MINUTES} minutes.`, {
      field: 'login',
    });
  }

  /**
   * Locks an account whose password has been checked, and runs `work`. Throws if the password changed or the account
   * was disabled before the lock was taken.
   */
  withAccount<T>(
    checked: Account,
    work: (tx: Transaction, account: Account) => Promise<T>,
    transactions = this.#deps.userLocks.of(checked.user.id),
  ): Promise<T> {
    return transactions.transaction(async (tx) => {
      const account = await this.#deps.users.lock(tx, checked.user.id);
      if (account?.passwordHash !== checked.passwordHash || account.user.disabled) throw wrongPassword();
      return work(tx, account);
    });
  }

  /**
   * Locks the viewer's account and login, and runs `work`. Throws if a logout or a new password came first. Use it to
   * store something that those must remove. The viewer must have a login or a password, not an API token.
   */
  whileValid<T>({ user, loginId, grant }: Viewer, work: (tx: Transaction) => Promise<T>): Promise<T> {
    const { userLocks, users, logins } = this.#deps;
    return userLocks.of(user.id).transaction(async (tx) => {
      const account = await users.lock(tx, user.id);
      const isValid =
        account && (loginId === null ? grant === `account ${fingerprintOf(account)}` : await logins.lock(tx, loginId));
      if (!isValid) throw new DomainError('UNAUTHENTICATED', 'This login has ended. Log in again.');
      return work(tx);
    });
  }

  async begin(tx: Transaction, user: User): Promise<AuthToken> {
    const login = this.#generation({ id: randomUUID(), userId: user.id, beganAt: now() }, 1);
    await this.#deps.logins.deleteBeyond(tx, user.id, MAX_LOGINS - 1);
    await this.#deps.logins.insert(tx, login);
    return this.#deps.tokens.issue(user, login);
  }

  /** Saves a locked account, and ends all its logins. Publish an `access` hint after the commit. */
  async endAll(tx: Transaction, account: Account): Promise<void> {
    await this.#deps.users.update(tx, { ...account, loginsEndedAt: now() });
    await this.#deps.logins.deleteAll(tx, account.user.id);
    for (const listener of this.#endListeners) await listener(tx, account.user.id, null);
  }

  async #end(tx: Transaction, userId: string, loginId: string): Promise<void> {
    await this.#deps.logins.delete(tx, loginId);
    for (const listener of this.#endListeners) await listener(tx, userId, loginId);
  }

  #generation({ id, userId, beganAt }: Pick<Login, 'id' | 'userId' | 'beganAt'>, generation: number): Login {
    const expiresAt = new Date(Date.now() + this.#deps.refreshSeconds * 1000).toISOString();
    return { id, userId, generation, beganAt, rotatedAt: now(), expiresAt };
  }
}

function wrongPassword(): DomainError {
  return new DomainError('INVALID_CREDENTIALS', 'The e-mail address or the password is wrong.');
}

function badRefreshToken(): DomainError {
  return new DomainError('INVALID_CREDENTIALS', 'This refresh token is not valid. Log in again.');
}
