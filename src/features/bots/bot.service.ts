import { DomainError, invalidInput } from '../../core/errors.ts';
import type { Hints } from '../../platform/database/hints.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { ApiTokenService } from '../accounts/api-tokens/api-token.service.ts';
import type { LoginService } from '../accounts/logins/login.service.ts';
import type { UserService } from '../accounts/user.service.ts';
import type { Actor } from '../accounts/users/actor.ts';
import type { UserRepository } from '../accounts/users/user.repository.ts';
import { newBotAccount, type User } from '../accounts/users/user.ts';
import type { Viewer } from '../accounts/users/viewer.ts';
import type { FeedService } from '../feed/feed.service.ts';
import type { AccessService } from '../lists/access.service.ts';
import type { ListService } from '../lists/list.service.ts';
import type { ListRole } from '../lists/model/access.ts';
import type { TodoList } from '../lists/model/list.ts';
import type { MemberService } from '../sharing/member.service.ts';
import { type Bot, type CreatedBot, MAX_BOTS } from './bot.ts';

interface Dependencies {
  readonly accounts: UserRepository;
  readonly users: UserService;
  readonly logins: LoginService;
  readonly apiTokens: ApiTokenService;
  readonly members: MemberService;
  readonly lists: ListService;
  readonly access: AccessService;
  readonly feed: FeedService;
  readonly hints: Hints;
}

/** A bot is a row of `users` with a maker, so lists, history and sync treat it as they treat any member. */
export class BotService {
  readonly #deps: Dependencies;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  async list(makerId: string): Promise<Bot[]> {
    const bots: Bot[] = [];
    for (const user of await this.#deps.accounts.botsOf(undefined, makerId)) bots.push(await this.#toBot(user));
    return bots;
  }

  /** Returns the bot's lists as its maker sees them. */
  async listsOf(makerId: string, { id }: Bot): Promise<TodoList[]> {
    const { lists } = this.#deps;
    const joined = new Set((await lists.all(id)).map((list) => list.id));
    return (await lists.all(makerId)).filter((list) => joined.has(list.id));
  }

  create(viewer: Viewer, name: string): Promise<CreatedBot> {
    const { accounts, logins, apiTokens } = this.#deps;
    return logins.whileValid(viewer, async (tx) => {
      if ((await accounts.botsOf(tx, viewer.user.id)).length >= MAX_BOTS)
        throw new DomainError('LIMIT_EXCEEDED', `A user may have ${MAX_BOTS} bots at most. Delete one.`);
      const account = newBotAccount(viewer.user, name);
      await accounts.insert(tx, account);
      const { secret } = await apiTokens.insert(tx, account.user.id, { name, access: 'WRITE' });
      return { bot: { id: account.user.id, name, lastUsedAt: null }, secret };
    });
  }

  /** A bot that is in the list already gets the role. */
  add(actor: Actor, botId: string, listId: string, role: ListRole): Promise<TodoList> {
    const { members, lists, access, feed } = this.#deps;
    if (role === 'OWNER') throw invalidInput([{ path: ['role'], message: 'Must be EDITOR or VIEWER.' }]);
    return feed.write(actor.userId, async (tx) => {
      const audience = await access.enter(tx, actor.userId, listId, 'OWNER');
      await this.#lock(tx, actor.userId, botId);
      if (audience.guests.has(botId)) await members.changeRole(tx, actor, audience, botId, role);
      else await members.admit(tx, actor, audience, role, botId);
      return lists.get(tx, actor.userId, listId);
    });
  }

  async delete(makerId: string, id: string): Promise<Bot> {
    const { users, feed, hints } = this.#deps;
    const deleted = await feed.write(makerId, async (tx) => {
      const user = await this.#lock(tx, makerId, id);
      const bot = await this.#toBot(user, tx);
      await users.erase(tx, user, {});
      return bot;
    });
    hints.publish('access', id);
    return deleted;
  }

  /** Needs the maker's feed locked. */
  async deleteAll(tx: Transaction, makerId: string): Promise<void> {
    const { accounts, users, feed } = this.#deps;
    for (const bot of await accounts.botsOf(tx, makerId)) {
      await feed.include(tx, [bot.id]);
      await users.erase(tx, bot, {});
    }
  }

  async #lock(tx: Transaction, makerId: string, id: string): Promise<User> {
    const bot = (await this.#deps.accounts.botsOf(tx, makerId)).find((each) => each.id === id);
    if (!bot) throw new DomainError('NOT_FOUND', `There is no bot ${id}.`, { id });
    await this.#deps.feed.include(tx, [id]);
    return bot;
  }

  async #toBot({ id, name }: User, tx?: Transaction): Promise<Bot> {
    const [token] = await this.#deps.apiTokens.list(id, tx);
    return { id, name, lastUsedAt: token?.lastUsedAt ?? null };
  }
}
