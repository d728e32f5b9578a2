import type { Feature } from '../../platform/feature.ts';
import { AccountService } from './account.service.ts';
import { ConfirmationService } from './addresses/confirmation.service.ts';
import { ConfirmationCodeRepository } from './addresses/confirmation-code.repository.ts';
import { EmailChangeRepository } from './addresses/email-change.repository.ts';
import { EmailChangeService } from './addresses/email-change.service.ts';
import { ApiTokenEntity } from './api-tokens/api-token.entity.ts';
import { ApiTokenRepository } from './api-tokens/api-token.repository.ts';
import { ApiTokenService } from './api-tokens/api-token.service.ts';
import { Authenticator } from './authenticator.ts';
import { AccountCodeRepository } from './codes/account-code.repository.ts';
import { CodeSeeds } from './codes/code-seeds.ts';
import { ConfirmationCodeEntity } from './codes/confirmation-code.entity.ts';
import { EmailChangeEntity } from './codes/email-change.entity.ts';
import { MailLimits } from './codes/mail-limits.ts';
import { PasswordLinkEntity } from './codes/password-link.entity.ts';
import { ResetCodeEntity } from './codes/reset-code.entity.ts';
import { LoginEntity } from './logins/login.entity.ts';
import { LoginRepository } from './logins/login.repository.ts';
import { LoginService } from './logins/login.service.ts';
import { LoginTokens } from './logins/login-tokens.ts';
import { PasswordLinkRepository } from './recovery/password-link.repository.ts';
import { PasswordLinkService } from './recovery/password-link.service.ts';
import { PasswordResetService } from './recovery/password-reset.service.ts';
import { ResetCodeRepository } from './recovery/reset-code.repository.ts';
import type { ServerInfo } from './server-info.ts';
import { SsoService } from './sso/sso.service.ts';
import type { SsoSettings } from './sso/sso.ts';
import { SsoFlow } from './sso/sso-flow.ts';
import { ThrottleEntity } from './throttles/throttle.entity.ts';
import { ThrottleRepository } from './throttles/throttle.repository.ts';
import { UserService } from './user.service.ts';
import { Passwords } from './users/passwords.ts';
import { UserEntity } from './users/user.entity.ts';
import { UserRepository } from './users/user.repository.ts';
import { UserLockQueue } from './users/user-lock-queue.ts';
import type { Viewer } from './users/viewer.ts';
import './account.schema.ts';
import './api-tokens/api-token.schema.ts';
import './logins/login.schema.ts';
import './recovery/password-link.schema.ts';
import './recovery/password-reset.schema.ts';
import './server-info.schema.ts';
import './sso/sso.schema.ts';
import './user.schema.ts';

declare module '../../platform/graphql/context.ts' {
  interface Caller extends Viewer {}
  interface Services {
    readonly accounts: AccountService;
    readonly apiTokens: ApiTokenService;
    readonly authenticator: Authenticator;
    readonly confirmations: ConfirmationService;
    readonly emailChanges: EmailChangeService;
    readonly logins: LoginService;
    readonly passwordLinks: PasswordLinkService;
    readonly passwordResets: PasswordResetService;
    readonly serverInfo: ServerInfo;
    readonly sso: SsoService;
    readonly userLocks: UserLockQueue;
    readonly users: UserService;
  }
}

declare module '../../platform/jobs/job.ts' {
  interface Payloads {
    readonly welcome: { readonly userId: string };
    readonly password_reset: { readonly email: string };
    readonly invited_user: { readonly seed: string };
    readonly email_change_code: { readonly seed: string };
    readonly email_change_notice: { readonly userId: string; readonly oldEmail: string; readonly newEmail: string };
  }
}

interface Settings extends SsoSettings {
  readonly ACCESS_TOKEN_TTL_SECONDS: number;
  readonly REFRESH_TOKEN_TTL_SECONDS: number;
  readonly ALLOW_REGISTRATION: boolean;
  readonly CALDAV: boolean;
  readonly MCP: boolean;
  readonly OUTBOUND: boolean;
}

export const accountsFeature: Feature<Settings> = {
  entities: [UserEntity, LoginEntity, ApiTokenEntity, ConfirmationCodeEntity, PasswordLinkEntity],
  disposable: [ThrottleEntity, ResetCodeEntity, EmailChangeEntity],

  compose({ settings, secret, database, hints, jobs, mailer, logger }) {
    const users = new UserRepository(database);
    const throttles = new ThrottleRepository(database);
    const passwords = new Passwords(users, throttles);
    const userLocks = new UserLockQueue(database);
    const mailLimits = new MailLimits(throttles);
    const shared = { transactions: database, userLocks, users, throttles, jobs, passwords, hints, mailer, mailLimits };

    const tokens = new LoginTokens(secret, settings.ACCESS_TOKEN_TTL_SECONDS);
    const loginRepository = new LoginRepository(database);
    const refreshSeconds = settings.REFRESH_TOKEN_TTL_SECONDS;
    const logins = new LoginService({ ...shared, logins: loginRepository, tokens, refreshSeconds });
    const apiTokens = new ApiTokenService({ ...shared, apiTokens: new ApiTokenRepository(database) });
    const authenticator = new Authenticator({
      ...shared,
      logins: loginRepository,
      tokens,
      apiTokens,
      fairUse: database.fairUse,
    });

    const accountCodes = new AccountCodeRepository(database);
    const userService = new UserService({ ...shared, logins, accountCodes });
    const allowRegistration = settings.ALLOW_REGISTRATION;
    const accounts = new AccountService({ ...shared, userService, logins, allowRegistration });

    const emailChanges = new EmailChangeRepository(database);
    const confirmations = new ConfirmationService({
      ...shared,
      accountCodes,
      emailChanges,
      codes: new ConfirmationCodeRepository(database),
    });
    const codes = new ResetCodeRepository(database);
    const links = new PasswordLinkRepository(database);
    const seeds = new CodeSeeds(secret);
    const mailIsOff = `Mail is off, as ${settings.OUTBOUND ? 'SMTP_URL is not set' : 'OUTBOUND is false'}.`;
    const passwordResets = new PasswordResetService({
      ...shared,
      codes,
      links,
      confirmations,
      logins,
      mailIsOff,
      erasing: (userId) => userService.erasing(userId),
    });
    const passwordLinks = new PasswordLinkService({ ...shared, accountCodes, links, seeds });
    const emailChangeService = new EmailChangeService({ ...shared, emailChanges, logins, seeds, mailIsOff });

    const flow = new SsoFlow({ settings, secret, throttles, logger });
    const sso = new SsoService({ ...shared, settings, secret, flow, links, logins, userService, passwordResets });

    return {
      services: {
        accounts,
        apiTokens,
        authenticator,
        confirmations,
        emailChanges: emailChangeService,
        logins,
        passwordLinks,
        passwordResets,
        serverInfo: {
          registrationOpen: allowRegistration,
          mail: mailer !== undefined,
          caldav: settings.CALDAV,
          mcp: settings.MCP,
          ssoName: settings.OIDC_ISSUER ? settings.OIDC_NAME : null,
        },
        sso,
        userLocks,
        users: userService,
      },
      tasks: {
        welcome: ({ userId }) => confirmations.sendWelcome(userId),
        password_reset: ({ email }) => passwordResets.sendCode(email),
        invited_user: ({ seed }) => passwordLinks.sendInvitation(seed),
        email_change_code: ({ seed }) => emailChangeService.sendCode(seed),
        email_change_notice: ({ userId, oldEmail, newEmail }) =>
          emailChangeService.sendNotice(userId, oldEmail, newEmail),
      },
      sweeps: [
        () => loginRepository.deleteExpired(),
        () => codes.deleteExpired(),
        () => links.deleteExpired(),
        () => emailChanges.deleteExpired(),
        () => throttles.deleteExpired(),
      ],
    };
  },
};
