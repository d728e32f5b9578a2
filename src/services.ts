import { AccountService } from './accounts/account.service.ts';
import { PasswordResetService } from './accounts/password-reset.service.ts';
import { ResetCodeRepository } from './accounts/reset-code.repository.ts';
import { UserRepository } from './accounts/user.repository.ts';
import { UserService } from './accounts/user.service.ts';
import { AttachmentRepository } from './attachments/attachment.repository.ts';
import { AttachmentService } from './attachments/attachment.service.ts';
import { AttachmentLinks } from './attachments/attachment-links.ts';
import { ApiTokenRepository } from './auth/api-token.repository.ts';
import { ApiTokenService } from './auth/api-token.service.ts';
import { Authenticator } from './auth/authenticator.ts';
import { LoginRepository } from './auth/login.repository.ts';
import { LoginService } from './auth/login.service.ts';
import { LoginTokens } from './auth/login-tokens.ts';
import { Passwords } from './auth/passwords.ts';
import { ThrottleRepository } from './auth/throttle.repository.ts';
import type { Config } from './config.ts';
import type { Database } from './database/database.ts';
import type { Hints } from './database/hints.ts';
import { keepHouse } from './jobs/housekeeping.ts';
import { JobRepository } from './jobs/job.repository.ts';
import type { Tasks } from './jobs/job.ts';
import { MailService } from './mail/mail.service.ts';
import type { Mailer } from './mail/mailer.ts';
import { ReminderRepository } from './mail/reminder.repository.ts';
import { FeedRepository } from './sync/feed.repository.ts';
import { Feed } from './sync/feed.ts';
import { StreamService } from './sync/stream.service.ts';
import { SyncService } from './sync/sync.service.ts';
import { TodoRepository } from './todos/todo.repository.ts';
import { TodoService } from './todos/todo.service.ts';

/** All that resolvers and commands may call. */
export interface Services {
  readonly accounts: AccountService;
  readonly apiTokens: ApiTokenService;
  readonly attachments: AttachmentService;
  readonly authenticator: Authenticator;
  readonly logins: LoginService;
  readonly passwordResets: PasswordResetService;
  readonly streams: StreamService;
  readonly sync: SyncService;
  readonly todos: TodoService;
  readonly users: UserService;
}

interface Resources {
  readonly secret: string;
  readonly database: Database;
  readonly hints: Hints;
  readonly mailer: Mailer | undefined;
}

export interface Composition {
  readonly services: Services;
  readonly tasks: Tasks;
  readonly jobs: JobRepository;
}

/** The part of the composition that opens nothing, and so has nothing to close. */
export function compose(config: Config, { secret, database, hints, mailer }: Resources): Composition {
  const users = new UserRepository(database);
  const throttles = new ThrottleRepository(database);
  const jobs = new JobRepository(database);
  const passwords = new Passwords(users, throttles);
  const shared = { transactions: database, users, throttles, jobs, passwords, hints, mailer };

  const reminders = new ReminderRepository(database);
  const mail = new MailService({ ...shared, reminders });

  const tokens = new LoginTokens(secret, config.ACCESS_TOKEN_TTL_SECONDS);
  const loginRepository = new LoginRepository(database);
  const refreshSeconds = config.REFRESH_TOKEN_TTL_SECONDS;
  const logins = new LoginService({ ...shared, logins: loginRepository, tokens, refreshSeconds });
  const apiTokens = new ApiTokenService({ ...shared, apiTokens: new ApiTokenRepository(database) });
  const authenticator = new Authenticator({ ...shared, tokens, apiTokens });

  const userService = new UserService({ ...shared, logins });
  const allowRegistration = config.ALLOW_REGISTRATION;
  const accounts = new AccountService({ ...shared, userService, logins, mail, allowRegistration });
  const codes = new ResetCodeRepository(database);
  const passwordResets = new PasswordResetService({ ...shared, codes, logins });

  const feedRepository = new FeedRepository(database);
  const feed = new Feed(database, feedRepository, hints);
  const sync = new SyncService(feedRepository, feed);
  const streams = new StreamService(sync, hints);
  const todos = new TodoService(new TodoRepository(database), feed, reminders);
  const attachments = new AttachmentService({
    attachments: new AttachmentRepository(database),
    links: new AttachmentLinks(secret),
    todos,
    feed,
    quotaBytes: config.ATTACHMENT_QUOTA_BYTES,
  });

  const sweeps = [
    () => todos.eraseExpiredTrash(),
    () => sync.dropExpiredTombstones(),
    () => loginRepository.deleteExpired(),
    () => codes.deleteExpired(),
    () => throttles.deleteExpired(),
    () => jobs.deleteFailed(),
  ];
  return {
    services: {
      accounts,
      apiTokens,
      attachments,
      authenticator,
      logins,
      passwordResets,
      streams,
      sync,
      todos,
      users: userService,
    },
    jobs,
    tasks: {
      welcome: ({ userId }) => mail.sendWelcome(userId),
      reminder: ({ todoId }) => mail.sendReminder(todoId),
      password_reset: ({ email }) => passwordResets.sendCode(email),
      housekeeping: () => keepHouse(sweeps),
    },
  };
}
