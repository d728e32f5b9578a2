import { DomainError } from '../../../core/errors.ts';
import { hashCode, newCode } from '../../../core/secrets/codes.ts';
import type { Transaction, Transactions } from '../../../platform/database/transaction.ts';
import type { JobRepository } from '../../../platform/jobs/job.repository.ts';
import type { Mailer } from '../../../platform/mail/mailer.ts';
import { invitedMessage } from '../codes/account.mail.ts';
import type { AccountCodeRepository } from '../codes/account-code.repository.ts';
import { opens, type PasswordLink } from '../codes/account-code.ts';
import type { CodeSeeds } from '../codes/code-seeds.ts';
import type { UserRepository } from '../users/user.repository.ts';
import { type Account, fingerprintOf, newAccount, type User, type UserDraft } from '../users/user.ts';
import type { UserLockQueue } from '../users/user-lock-queue.ts';
import type { PasswordLinkRepository } from './password-link.repository.ts';

interface Dependencies {
  readonly transactions: Transactions;
  readonly userLocks: UserLockQueue;
  readonly users: UserRepository;
  readonly links: PasswordLinkRepository;
  readonly accountCodes: AccountCodeRepository;
  readonly seeds: CodeSeeds;
  readonly jobs: JobRepository;
  readonly mailer: Mailer | undefined;
}

/** Makes the codes with which an admin lets a user choose a password. `PasswordResetService` accepts them. */
export class PasswordLinkService {
  readonly #deps: Dependencies;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  /** Makes an account with no password. */
  invite(admin: User, draft: UserDraft): Promise<PasswordLink> {
    const { transactions, users, seeds, jobs, mailer } = this.#deps;
    const account = newAccount({ ...draft, timeZone: draft.timeZone ?? admin.timeZone }, null);
    const { seed, code } = seeds.next();
    return transactions.transaction(async (tx) => {
      await users.insert(tx, account);
      if (mailer) await jobs.add(tx, 'invited_user', { seed }, { urgent: true });
      return this.#store(tx, account, code);
    });
  }

  /** Makes a link, and ends the account's earlier codes. Nothing is mailed. */
  create(userId: string): Promise<PasswordLink> {
    const { userLocks, users, accountCodes } = this.#deps;
    return userLocks.of(userId).transaction(async (tx) => {
      const account = await users.lock(tx, userId);
      if (!account) throw new DomainError('NOT_FOUND', `There is no user ${userId}.`);
      if (account.user.disabled)
        throw new DomainError('CONFLICT', 'This account is disabled. Enable it first.', { field: 'disabled' });
      await accountCodes.deleteAll(tx, userId);
      return this.#store(tx, account, newCode());
    });
  }

  /** Runs as a job. It sends nothing if the link has been used or ended meanwhile. */
  async sendInvitation(seed: string): Promise<void> {
    const { users, links, seeds, mailer } = this.#deps;
    const code = seeds.codeOf(seed);
    const link = await links.findUnexpired(hashCode(code));
    const account = link && (await users.find(link.userId));
    if (opens(link, account)) await mailer?.send(account.user.email, invitedMessage(account.user, code));
  }

  async #store(tx: Transaction, account: Account, code: string): Promise<PasswordLink> {
    const { user } = account;
    await this.#deps.links.insert(tx, {
      codeHash: hashCode(code),
      userId: user.id,
      fingerprint: fingerprintOf(account),
    });
    return { user, code };
  }
}
