import { DomainError, rateLimited } from '../../../core/errors.ts';
import { hashCode } from '../../../core/secrets/codes.ts';
import type { JobRepository } from '../../../platform/jobs/job.repository.ts';
import type { Mailer } from '../../../platform/mail/mailer.ts';
import { AWAITED, emailChangeNotice, newEmailMessage } from '../codes/account.mail.ts';
import { opens } from '../codes/account-code.ts';
import type { CodeSeeds } from '../codes/code-seeds.ts';
import type { MailLimits } from '../codes/mail-limits.ts';
import type { LoginService } from '../logins/login.service.ts';
import type { ThrottleRepository } from '../throttles/throttle.repository.ts';
import { networkOf, throttle } from '../throttles/throttle.ts';
import type { UserRepository } from '../users/user.repository.ts';
import { fingerprintOf, mailboxOf } from '../users/user.ts';
import type { Viewer } from '../users/viewer.ts';
import type { EmailChangeRepository } from './email-change.repository.ts';

interface Dependencies {
  readonly users: UserRepository;
  readonly emailChanges: EmailChangeRepository;
  readonly logins: LoginService;
  readonly seeds: CodeSeeds;
  readonly throttles: ThrottleRepository;
  readonly jobs: JobRepository;
  readonly mailer: Mailer | undefined;
  /** The sentence that says why there is no `mailer`. */
  readonly mailIsOff: string;
  readonly mailLimits: MailLimits;
}

/** Begins the change of a user's address. `ConfirmationService` completes it, when the mailed code comes back. */
export class EmailChangeService {
  readonly #deps: Dependencies;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  /** The new address is not looked up, so neither the reply nor its timing reveals whether an account has it. */
  async request(viewer: Viewer, email: string, password: string | null | undefined, address: string): Promise<void> {
    const { emailChanges, logins, seeds, throttles, jobs, mailer, mailLimits } = this.#deps;
    if (!mailer) {
      throw new DomainError('FORBIDDEN', `${this.#deps.mailIsOff} Ask an admin to change your address.`);
    }
    const checked = await logins.checkPassword(viewer, password, address);
    for (const limit of [
      throttle(20, 60, 'address change from', networkOf(address)),
      throttle(5, 30, 'address change of', viewer.user.id),
      throttle(5, 30, 'address change to', mailboxOf(email)),
    ]) {
      const waitMs = await throttles.count(limit);
      if (waitMs > 0) throw rateLimited('Too many changes of address were requested.', waitMs);
    }
    const limitedMs = await mailLimits.peek('account', email);
    if (limitedMs > 0) throw rateLimited('That address has been sent too many mails today.', limitedMs);

    const { seed, code } = seeds.next();
    await logins.withAccount(checked, async (tx, account) => {
      const { id: userId, email: oldEmail } = account.user;
      await emailChanges.replace(tx, { codeHash: hashCode(code), userId, email, fingerprint: fingerprintOf(account) });
      await jobs.add(tx, 'email_change_code', { seed }, AWAITED);
      // The notice is a job of its own, so that one mail is not repeated or held up while the other fails.
      if (mailboxOf(oldEmail) !== mailboxOf(email))
        await jobs.add(tx, 'email_change_notice', { userId, oldEmail, newEmail: email }, { urgent: true });
    });
  }

  /** Runs as a job. It sends nothing if the request has ended meanwhile. */
  async sendCode(seed: string): Promise<void> {
    const { users, emailChanges, seeds, mailer, mailLimits } = this.#deps;
    const code = seeds.codeOf(seed);
    const change = await emailChanges.findUnexpired(hashCode(code));
    if (mailer && change && opens(change, await users.find(change.userId)))
      await mailLimits.send(mailer, { email: change.email, emailConfirmed: false }, newEmailMessage(code));
  }

  /** Runs as a job. The old address is told even if the change has been made meanwhile. */
  async sendNotice(userId: string, oldEmail: string, newEmail: string): Promise<void> {
    const { users, mailer, mailLimits } = this.#deps;
    const user = (await users.find(userId))?.user;
    if (mailer && user && !user.disabled)
      await mailLimits.send(mailer, { ...user, email: oldEmail }, emailChangeNotice(user, newEmail));
  }
}
