import { DomainError, rateLimited } from '../../core/errors.ts';
import type { Hints } from '../../platform/database/hints.ts';
import type { Transactions } from '../../platform/database/transaction.ts';
import type { JobRepository } from '../../platform/jobs/job.repository.ts';
import type { Mailer } from '../../platform/mail/mailer.ts';
import type { LoginService } from './logins/login.service.ts';
import type { AuthToken } from './logins/login.ts';
import type { ThrottleRepository } from './throttles/throttle.repository.ts';
import { registrations } from './throttles/throttle.ts';
import type { ErasureOptions, UserService } from './user.service.ts';
import type { Passwords } from './users/passwords.ts';
import type { UserRepository } from './users/user.repository.ts';
import { newAccount, type UserDraftWithPassword, withPasswordHash } from './users/user.ts';
import type { Viewer } from './users/viewer.ts';

interface Dependencies {
  readonly transactions: Transactions;
  readonly users: UserRepository;
  readonly userService: UserService;
  readonly logins: LoginService;
  readonly passwords: Passwords;
  readonly throttles: ThrottleRepository;
  readonly hints: Hints;
  readonly allowRegistration: boolean;
  readonly jobs: JobRepository;
  readonly mailer: Mailer | undefined;
}

/** What people do to their own accounts. */
export class AccountService {
  readonly #deps: Dependencies;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  async register(draft: Omit<UserDraftWithPassword, 'role'>, address: string): Promise<AuthToken> {
    const { transactions, users, logins, passwords, throttles, allowRegistration, jobs, mailer } = this.#deps;
    if (!allowRegistration) {
      throw new DomainError('FORBIDDEN', 'Registration is closed. The operator opens it with ALLOW_REGISTRATION=true.');
    }
    // Failed attempts count too, since a failure reveals that an e-mail address has an account.
    const waitMs = await throttles.count(registrations(address));
    if (waitMs > 0) throw rateLimited('Too many registrations from this address.', waitMs);

    const account = newAccount({ ...draft, role: 'USER' }, await passwords.hash(draft.password), false);
    return transactions.transaction(async (tx) => {
      await users.insert(tx, account);
      if (mailer) await jobs.add(tx, 'welcome', { userId: account.user.id });
      return logins.begin(tx, account.user);
    });
  }

  /** Ends every login, and begins a new one for the caller. */
  async changePassword(
    viewer: Viewer,
    current: string | null | undefined,
    next: string,
    address: string,
  ): Promise<AuthToken> {
    const { logins, passwords, hints } = this.#deps;
    const passwordHash = await passwords.hash(next);
    const checked = await logins.checkPassword(viewer, current, address, 'currentPassword');
    const token = await logins.withAccount(checked, async (tx, account) => {
      const changed = withPasswordHash(account, passwordHash);
      await logins.endAll(tx, changed);
      return logins.begin(tx, changed.user);
    });
    hints.publish('access', viewer.user.id);
    return token;
  }

  async delete(
    viewer: Viewer,
    { password, ...options }: ErasureOptions & { password?: string | null },
    address: string,
  ): Promise<void> {
    const { logins, userService, hints } = this.#deps;
    await logins.withAccount(
      await logins.checkPassword(viewer, password, address),
      (tx, account) => userService.erase(tx, account.user, options),
      userService.erasing(viewer.user.id),
    );
    hints.publish('access', viewer.user.id);
  }
}
