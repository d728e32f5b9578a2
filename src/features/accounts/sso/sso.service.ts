import { DomainError, rateLimited } from '../../../core/errors.ts';
import { hashCode } from '../../../core/secrets/codes.ts';
import type { Hints } from '../../../platform/database/hints.ts';
import type { Transaction, Transactions } from '../../../platform/database/transaction.ts';
import type { JobRepository } from '../../../platform/jobs/job.repository.ts';
import type { Mailer } from '../../../platform/mail/mailer.ts';
import { opens } from '../codes/account-code.ts';
import type { LoginService } from '../logins/login.service.ts';
import type { AuthToken } from '../logins/login.ts';
import type { PasswordLinkRepository } from '../recovery/password-link.repository.ts';
import type { PasswordResetService } from '../recovery/password-reset.service.ts';
import type { ThrottleRepository } from '../throttles/throttle.repository.ts';
import { registrations } from '../throttles/throttle.ts';
import type { Passwords } from '../users/passwords.ts';
import type { UserRepository } from '../users/user.repository.ts';
import {
  type Account,
  type Identity,
  isSameIdentity,
  newAccount,
  type User,
  withIdentity,
  withPasswordHash,
} from '../users/user.ts';
import type { UserLockQueue } from '../users/user-lock-queue.ts';
import type { Viewer } from '../users/viewer.ts';
import type { Profile, SsoRequest, SsoSettings, SsoStart } from './sso.ts';
import type { Answer, SsoFlow } from './sso-flow.ts';
import { Tickets } from './tickets.ts';

interface Dependencies {
  readonly settings: SsoSettings;
  readonly secret: string;
  readonly flow: SsoFlow;
  readonly transactions: Transactions;
  readonly userLocks: UserLockQueue;
  readonly users: UserRepository;
  readonly userService: { erasing(userId: string): Transactions };
  readonly passwordResets: PasswordResetService;
  readonly links: PasswordLinkRepository;
  readonly logins: LoginService;
  readonly passwords: Passwords;
  readonly throttles: ThrottleRepository;
  readonly jobs: JobRepository;
  readonly mailer: Mailer | undefined;
  readonly hints: Hints;
}

/** Decides which account a provider's identity opens. An address alone never does, since anyone may claim one. */
export class SsoService {
  readonly #deps: Dependencies;
  readonly #linkTickets: Tickets<{ readonly identity: Identity; readonly userId: string }>;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
    this.#linkTickets = new Tickets(dependencies.secret, 'linking', dependencies.throttles);
  }

  begin(redirectUri: string | null | undefined, request: SsoRequest): Promise<SsoStart> {
    return this.#deps.flow.begin(redirectUri, request);
  }

  async finish(answer: Answer, request: SsoRequest): Promise<AuthToken> {
    const profile = await this.#deps.flow.finish(answer, request);
    // If another request makes the account first, the second attempt finds it.
    return this.#admit(profile, request).catch((error: unknown) => {
      const isRace = error instanceof DomainError && error.code === 'CONFLICT' && !error.details.linkTicket;
      if (!isRace) throw error;
      return this.#admit(profile, request);
    });
  }

  /** `password` may also be the code of the account's password link. */
  async link(linkTicket: string, password: string, request: SsoRequest): Promise<AuthToken> {
    const { flow, users, userService, links, logins, passwords, hints } = this.#deps;
    flow.assertOn();
    const expired = (): DomainError =>
      flow.refusal(
        request,
        'INVALID_CREDENTIALS',
        'This step took too long, or has been done already. Start again.',
        'The link ticket is expired, spent or not ours.',
      );
    const ticket = await this.#linkTickets.open(linkTicket);
    const account = ticket && (await users.find(ticket.content.userId));
    if (!ticket || !account) throw expired();

    const wrongPassword = (): DomainError =>
      flow.refusal(
        request,
        'INVALID_CREDENTIALS',
        'That password or code is not right. Try again, or ask an admin for a new link.',
        `The user ${account.user.id} ${account.user.disabled ? 'is disabled' : 'was not linked: wrong password or code'}.`,
        { field: 'password' },
      );
    await passwords.assertNotLockedOut(account, request.address);
    const hasCode = async (current: Account, tx?: Transaction): Promise<boolean> => {
      const link = await links.findUnexpired(hashCode(password), tx);
      return link?.userId === current.user.id && opens(link, current);
    };
    const byCode = await hasCode(account);
    const checked = byCode ? account : await passwords.check(account.user.email, password, request.address);
    if (checked?.user.id !== account.user.id) throw wrongPassword();
    if (!(await this.#linkTickets.spend(ticket))) throw expired();

    const { identity } = ticket.content;
    const linkAndLogIn = async (tx: Transaction, locked: Account): Promise<AuthToken> => {
      if (byCode && !(await hasCode(locked, tx))) throw wrongPassword();
      return logins.begin(tx, await (byCode ? this.#takeOver(tx, locked, identity) : this.#save(tx, locked, identity)));
    };
    const token = await logins.withAccount(checked, linkAndLogIn, userService.erasing(account.user.id));
    hints.publish('access', account.user.id);
    return token;
  }

  /** The password is checked first, so that after a wrong one the same answer can be sent again. */
  async linkOwn(viewer: Viewer, answer: Answer, password: string, request: SsoRequest): Promise<User> {
    const { flow, logins, hints } = this.#deps;
    flow.assertOn();
    const checked = await logins.checkPassword(viewer, password, request.address);
    const { identity } = await flow.finish(answer, request);
    const user = await logins.withAccount(checked, (tx, account) => this.#save(tx, account, identity));
    hints.publish('access', user.id);
    return user;
  }

  /** It works while single sign-on is off too. Without a viewer, the caller is the operator. */
  async unlink(userId: string, viewer?: Viewer): Promise<User> {
    const { userLocks, users, hints } = this.#deps;
    const isOwn = userId === viewer?.user.id;
    if (viewer && !isOwn && !viewer.admin) throw new DomainError('FORBIDDEN', 'Only an admin may unlink another user.');
    const user = await userLocks.of(userId).transaction(async (tx) => {
      const account = await users.lock(tx, userId);
      if (!account) throw new DomainError('NOT_FOUND', `There is no user ${userId}.`);
      if (isOwn && account.identity && !account.user.hasPassword)
        throw new DomainError('CONFLICT', 'Set a password first, or you could not log in.', { field: 'password' });
      return this.#save(tx, account, null);
    });
    hints.publish('access', userId);
    return user;
  }

  async #admit(profile: Profile, request: SsoRequest): Promise<AuthToken> {
    const { settings, flow, users } = this.#deps;
    const { identity, email } = profile;
    const linked = await users.findByIdentity(identity);
    if (linked) return this.#logIn(linked.user.id, identity, request);

    if (!email) {
      const advice = `${settings.OIDC_NAME} gave no e-mail address for you. Add one there, or log in with a password and link it in your settings.`;
      throw flow.refusal(request, 'FORBIDDEN', advice, `The new subject ${identity.subject} has no usable address.`);
    }
    const holder = await users.findByEmail(email);
    if (holder && !isSameIdentity(holder.identity, identity)) {
      const linkTicket = await this.#linkTickets.seal({ identity, userId: holder.user.id });
      const advice = 'This address has an account. To link it, give its password or the code of its invitation.';
      throw new DomainError('CONFLICT', advice, { field: 'email', email, linkTicket });
    }
    if (holder) return this.#logIn(holder.user.id, identity, request);
    if (!settings.OIDC_CREATE_USERS) {
      const advice = `There is no account for ${email}. Ask an admin to invite that address. If your account has another, log in with its password, and link it in your settings.`;
      const reason = `The new subject ${identity.subject} has no account’s address, and OIDC_CREATE_USERS is false.`;
      throw flow.refusal(request, 'FORBIDDEN', advice, reason);
    }
    return this.#create(profile, email, request);
  }

  #logIn(userId: string, identity: Identity, request: SsoRequest): Promise<AuthToken> {
    const { flow, userLocks, users, logins } = this.#deps;
    return userLocks.of(userId).transaction(async (tx) => {
      // The link is read again under the lock, since a password reset may have ended it.
      const account = await users.lock(tx, userId);
      if (account && isSameIdentity(account.identity, identity) && !account.user.disabled)
        return logins.begin(tx, account.user);
      const state = account?.user.disabled ? 'disabled' : 'no longer linked';
      const advice = `Your account is ${state}. Ask an admin.`;
      throw flow.refusal(request, 'INVALID_CREDENTIALS', advice, `The user ${userId} is ${state}.`);
    });
  }

  async #create({ identity, name, isEmailVerified }: Profile, email: string, request: SsoRequest): Promise<AuthToken> {
    const { transactions, users, logins, throttles, jobs, mailer } = this.#deps;
    const waitMs = await throttles.count(registrations(request.address));
    if (waitMs > 0) throw rateLimited('Too many accounts were made from this address.', waitMs);
    const account = withIdentity(newAccount({ email, name: name ?? 'User' }, null, isEmailVerified), identity);
    return transactions.transaction(async (tx) => {
      await users.insert(tx, account);
      if (mailer && !isEmailVerified) await jobs.add(tx, 'welcome', { userId: account.user.id });
      return logins.begin(tx, account.user);
    });
  }

  /**
   * Links by a password link's code, which evicts others as a reset does. A stranger may have made an account whose
   * address is unconfirmed, so its password goes too.
   */
  async #takeOver(tx: Transaction, account: Account, identity: Identity): Promise<User> {
    const { links, logins, passwordResets } = this.#deps;
    await links.delete(tx, account.user.id);
    await passwordResets.evictIfUnconfirmed(tx, account.user);
    const linked = withIdentity(account.user.emailConfirmed ? account : withPasswordHash(account, null), identity);
    await logins.endAll(tx, linked);
    return linked.user;
  }

  async #save(tx: Transaction, account: Account, identity: Identity | null): Promise<User> {
    const changed = withIdentity(account, identity);
    await this.#deps.users.update(tx, changed);
    return changed.user;
  }
}
