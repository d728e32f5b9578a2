import { DomainError, rateLimited } from '../../../core/errors.ts';
import { hashCode, newCode } from '../../../core/secrets/codes.ts';
import type { Hints } from '../../../platform/database/hints.ts';
import type { Transaction, Transactions } from '../../../platform/database/transaction.ts';
import type { JobRepository } from '../../../platform/jobs/job.repository.ts';
import type { Mailer } from '../../../platform/mail/mailer.ts';
import type { ConfirmationService } from '../addresses/confirmation.service.ts';
import { AWAITED, resetMessage } from '../codes/account.mail.ts';
import { opens, RESET_MINUTES } from '../codes/account-code.ts';
import type { MailLimits } from '../codes/mail-limits.ts';
import type { LoginService } from '../logins/login.service.ts';
import type { ThrottleRepository } from '../throttles/throttle.repository.ts';
import { networkOf, throttle } from '../throttles/throttle.ts';
import type { Passwords } from '../users/passwords.ts';
import type { UserRepository } from '../users/user.repository.ts';
import { fingerprintOf, mailboxOf, type User, withResetPassword } from '../users/user.ts';
import type { PasswordLinkRepository } from './password-link.repository.ts';
import type { ResetCodeRepository } from './reset-code.repository.ts';

interface Dependencies {
  /** Opens a transaction in which an account may be erased, as an evictor does with the user's bots. */
  readonly erasing: (userId: string) => Transactions;
  readonly users: UserRepository;
  readonly codes: ResetCodeRepository;
  readonly links: PasswordLinkRepository;
  readonly confirmations: ConfirmationService;
  readonly logins: LoginService;
  readonly passwords: Passwords;
  readonly throttles: ThrottleRepository;
  readonly jobs: JobRepository;
  readonly mailer: Mailer | undefined;
  /** The sentence that says why there is no `mailer`. */
  readonly mailIsOff: string;
  readonly mailLimits: MailLimits;
  readonly hints: Hints;
}

type Evictor = (tx: Transaction, userId: string) => Promise<void>;

export class PasswordResetService {
  readonly #deps: Dependencies;
  readonly #evictors: Evictor[] = [];

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  /**
   * Registers work for a reset of an account whose address was unconfirmed. Someone else may have registered with that
   * address, so a feature removes here whatever would go on sending the account's data to them.
   */
  onUnconfirmedReset(evictor: Evictor): void {
    this.#evictors.push(evictor);
  }

  /** Needs the user locked, in a transaction in which an account may be erased. */
  async evictIfUnconfirmed(tx: Transaction, { id, emailConfirmed }: User): Promise<void> {
    if (!emailConfirmed) for (const evict of this.#evictors) await evict(tx, id);
  }

  /**
   * Queues a job that mails a reset code. Only the job looks up the account, so neither the reply nor its timing
   * reveals whether the account exists.
   */
  async request(email: string, address: string): Promise<void> {
    const { throttles, jobs, mailer } = this.#deps;
    if (!mailer) {
      throw new DomainError('FORBIDDEN', `${this.#deps.mailIsOff} Ask an admin for a new password.`);
    }
    for (const limit of [
      throttle(20, 60, 'reset from', networkOf(address)),
      throttle(5, 30, 'reset of', mailboxOf(email)),
    ]) {
      const waitMs = await throttles.count(limit);
      if (waitMs > 0) throw rateLimited('Too many password resets were requested.', waitMs);
    }
    await jobs.add(undefined, 'password_reset', { email }, AWAITED);
  }

  /** Runs as a job. The code is created here, so that it is never stored in the job queue. */
  async sendCode(email: string): Promise<void> {
    const { users, codes, mailer, mailLimits } = this.#deps;
    const account = await users.findByEmail(email);
    if (!mailer || !account || account.user.disabled) return;
    const code = newCode();
    await codes.insert({ codeHash: hashCode(code), userId: account.user.id, fingerprint: fingerprintOf(account) });
    // Beyond the daily limit, a code is sent when the last has expired. So the address's owner can always reset.
    await mailLimits.send(mailer, account.user, resetMessage(code), RESET_MINUTES);
  }

  /**
   * Sets the password, ends every login and unlinks single sign-on, given a reset code or the code of a password link.
   * This changes the account's fingerprint, so all the user's codes become invalid.
   */
  async reset(typedCode: string, password: string, address: string): Promise<void> {
    const { erasing, users, codes, links, confirmations, logins, passwords, throttles, hints } = this.#deps;
    const waitMs = await throttles.count(throttle(30, 15, 'reset code', networkOf(address)));
    if (waitMs > 0) throw rateLimited('Too many reset codes were tried.', waitMs);
    const codeHash = hashCode(typedCode);
    const mailed = await codes.findUnexpired(codeHash);
    const code = mailed ?? (await links.findUnexpired(codeHash));
    if (!code || !opens(code, await users.find(code.userId))) throw badCode();

    const passwordHash = await passwords.hash(password);
    await erasing(code.userId).transaction(async (tx) => {
      const account = await users.lock(tx, code.userId);
      // The code is read again under the lock, since a new password link may have ended it.
      if (!opens(await (mailed ? codes : links).findUnexpired(codeHash, tx), account)) throw badCode();
      await this.evictIfUnconfirmed(tx, account.user);
      // An admin may have passed a password link on without mail, so it does not confirm the address.
      const confirmed = mailed ? await confirmations.markConfirmed(tx, account) : account;
      await logins.endAll(tx, withResetPassword(confirmed, passwordHash));
    });
    hints.publish('access', code.userId);
  }
}

function badCode(): DomainError {
  return new DomainError('INVALID_CREDENTIALS', 'This reset code is wrong, used or expired. Request another.');
}
