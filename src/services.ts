import { AccountService } from './accounts/account.service.ts';
import { UserRepository } from './accounts/user.repository.ts';
import { UserService } from './accounts/user.service.ts';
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
  readonly authenticator: Authenticator;
  readonly logins: LoginService;
  readonly streams: StreamService;
  readonly sync: SyncService;
  readonly todos: TodoService;
  readonly users: UserService;
}

/** The part of the composition that opens nothing, and so has nothing to close. */
export function createServices(config: Config, secret: string, database: Database, hints: Hints): Services {
  const users = new UserRepository(database);
  const throttles = new ThrottleRepository(database);
  const passwords = new Passwords(users, throttles);
  const tokens = new LoginTokens(secret, config.ACCESS_TOKEN_TTL_SECONDS);
  const shared = { transactions: database, users, passwords, hints };

  const refreshSeconds = config.REFRESH_TOKEN_TTL_SECONDS;
  const logins = new LoginService({ ...shared, logins: new LoginRepository(database), tokens, refreshSeconds });
  const apiTokens = new ApiTokenService({ ...shared, apiTokens: new ApiTokenRepository(database) });
  const authenticator = new Authenticator({ ...shared, tokens, apiTokens });
  const userService = new UserService({ ...shared, logins });
  const accounts = new AccountService({
    ...shared,
    userService,
    logins,
    throttles,
    allowRegistration: config.ALLOW_REGISTRATION,
    welcome: async () => {},
  });

  const feedRepository = new FeedRepository(database);
  const feed = new Feed(database, feedRepository, hints);
  const sync = new SyncService(feedRepository, feed);
  const todos = new TodoService(new TodoRepository(database), feed, { reschedule: async () => {} });
  const streams = new StreamService(sync, hints);

  return { accounts, apiTokens, authenticator, logins, streams, sync, todos, users: userService };
}
