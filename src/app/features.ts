import { AccountService } from '../features/accounts/account.service.ts';
import { ApiTokenRepository } from '../features/accounts/api-token.repository.ts';
import { ApiTokenService } from '../features/accounts/api-token.service.ts';
import { Authenticator } from '../features/accounts/authenticator.ts';
import { LoginRepository } from '../features/accounts/login.repository.ts';
import { LoginService } from '../features/accounts/login.service.ts';
import { LoginTokens } from '../features/accounts/login-tokens.ts';
import { PasswordResetService } from '../features/accounts/password-reset.service.ts';
import { Passwords } from '../features/accounts/passwords.ts';
import { ResetCodeRepository } from '../features/accounts/reset-code.repository.ts';
import { ThrottleRepository } from '../features/accounts/throttle.repository.ts';
import { UserRepository } from '../features/accounts/user.repository.ts';
import { UserService } from '../features/accounts/user.service.ts';
import { AttachmentRepository } from '../features/attachments/attachment.repository.ts';
import { AttachmentService } from '../features/attachments/attachment.service.ts';
import { AttachmentLinks } from '../features/attachments/attachment-links.ts';
import { FeedRepository } from '../features/feed/feed.repository.ts';
import { Feed } from '../features/feed/feed.ts';
import { ReminderRepository } from '../features/reminders/reminder.repository.ts';
import { MailService } from '../features/reminders/reminder.service.ts';
import { StreamService } from '../features/sync/stream.service.ts';
import { SyncService } from '../features/sync/sync.service.ts';
import { TodoRepository } from '../features/todos/todo.repository.ts';
import { TodoService } from '../features/todos/todo.service.ts';
import type { Database } from '../platform/database/database.ts';
import type { Hints } from '../platform/database/hints.ts';
import { keepHouse } from '../platform/jobs/housekeeping.ts';
import { JobRepository } from '../platform/jobs/job.repository.ts';
import type { Tasks } from '../platform/jobs/job.ts';
import type { Mailer } from '../platform/mail/mailer.ts';
import type { Config } from './config.ts';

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
