import { DomainError, rateLimited } from '../../../core/errors.ts';
import { hashCode, newCode } from '../../../core/secrets/codes.ts';
import type { Hints } from '../../../platform/database/hints.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { Mailer } from '../../../platform/mail/mailer.ts';
import { welcomeMessage } from '../codes/account.mail.ts';
import type { AccountCodeRepository } from '../codes/account-code.repository.ts';
import { opens } from '../codes/account-code.ts';
import type { MailLimits } from '../codes/mail-limits.ts';
import type { ThrottleRepository } from '../throttles/throttle.repository.ts';
import { networkOf, throttle } from '../throttles/throttle.ts';
import type { UserRepository } from '../users/user.repository.ts';
import { type Account, withEmail } from '../users/user.ts';
import type { UserLockQueue } from '../users/user-lock-queue.ts';
import type { ConfirmationCodeRepository } from './confirmation-code.repository.ts';
import type { EmailChangeRepository } from './email-change.repository.ts';

interface Dependencies {
  readonly userLocks: UserLockQueue;
  readonly users: UserRepository;
  readonly codes: ConfirmationCodeRepository;
  readonly accountCodes: AccountCodeRepository;
  readonly emailChanges: EmailChangeRepository;
  readonly throttles: ThrottleRepository;
  readonly mailer: Mailer | undefined;
  readonly mailLimits: MailLimits;
  readonly hints: Hints;
}

type Listener = (tx: Transaction, userId: string) => Promise<void>;

/** Confirms the address of a new user, or a user's new address, by a mailed code that the user sends back. */
export class ConfirmationService {
  readonly #deps: Dependencies;
  readonly #listeners: Listener[] = [];

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  onConfirmed(listener: Listener): void {
    this.#listeners.push(listener);
  }

  /** Runs as a job. The code is created here, so that it is never stored in the job queue. */
  async sendWelcome(userId: string): Promise<void> {
    const { users, codes, mailer, mailLimits } = this.#deps;
    const account = await users.find(userId);
    if (!mailer || !account || account.user.disabled) return;
    const code = newCode();
    await codes.insert({ codeHash: hashCode(code), userId, email: account.user.email });
    await mailLimits.send(mailer, account.user, welcomeMessage(account.user, code));
  }

  async confirm(typedCode: string, address: string): Promise<void> {
    const { userLocks, users, codes, emailChanges, throttles, hints } = this.#deps;
    const waitMs = await throttles.count(throttle(30, 15, 'confirmation code', networkOf(address)));
    if (waitMs > 0) throw rateLimited('Too many confirmation codes were tried.', waitMs);
    const codeHash = hashCode(typedCode);
    const welcome = await codes.find(codeHash);
    const code = welcome ?? (await emailChanges.findUnexpired(codeHash));
    if (!code) throw badCode();
    await userLocks.of(code.userId).transaction(async (tx) => {
      const account = await users.lock(tx, code.userId);
      if (!account || (welcome && welcome.email !== account.user.email)) throw badCode();
      await this.markConfirmed(tx, welcome ? account : await this.#changeEmail(tx, account, codeHash));
    });
    hints.publish('access', code.userId);
  }

  /** The account must be locked. Returns the updated account. */
  async markConfirmed(tx: Transaction, account: Account): Promise<Account> {
    if (account.user.emailConfirmed) return account;
    const confirmed = { ...account, user: { ...account.user, emailConfirmed: true } };
    await this.#deps.users.update(tx, confirmed);
    for (const listener of this.#listeners) await listener(tx, account.user.id);
    return confirmed;
  }

  async #changeEmail(tx: Transaction, account: Account, codeHash: string): Promise<Account> {
    const { users, accountCodes, emailChanges } = this.#deps;
    // The code is read again under the lock, since it may have been used or replaced.
    const change = await emailChanges.findUnexpired(codeHash, tx);
    if (!change || !opens(change, account)) throw badCode();
    const changed = { ...account, user: withEmail(account.user, change.email) };
    await users.claimEmail(tx, changed.user);
    await users.update(tx, changed);
    await accountCodes.deleteAll(tx, change.userId);
    return changed;
  }
}

function badCode(): DomainError {
  return new DomainError(
    'INVALID_CREDENTIALS',
    'This code is wrong, used or expired. A password reset confirms your present address too.',
  );
}
