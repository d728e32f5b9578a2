import { randomUUID } from 'node:crypto';
import { DomainError, idTaken } from '../../core/errors.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { User } from '../accounts/users/user.ts';
import type { FeedService } from '../feed/feed.service.ts';
import { inboxOf } from '../feed/model/audience.ts';
import type { TodoQueryService } from '../todos/todo-query.service.ts';
import type { SavedFilterRepository } from './saved-filter.repository.ts';
import type { SavedFilter, SavedFilterDraft, SavedFilterPatch } from './saved-filter.ts';
import { byName, MAX_SAVED_FILTERS } from './saved-filter.ts';

export class SavedFilterService {
  readonly #filters: SavedFilterRepository;
  readonly #queries: TodoQueryService;
  readonly #feed: FeedService;

  constructor(filters: SavedFilterRepository, queries: TodoQueryService, feed: FeedService) {
    this.#filters = filters;
    this.#queries = queries;
    this.#feed = feed;
  }

  async all(userId: string, tx?: Transaction): Promise<SavedFilter[]> {
    return (await this.#filters.all(tx, userId)).sort(byName);
  }

  /** If the user has a filter with the draft's id, returns that filter, so a retry is safe. */
  async create(user: User, { id, name, query }: SavedFilterDraft): Promise<SavedFilter> {
    await this.#queries.parse(user, query, ['query']);
    return this.#feed.write(user.id, async (tx) => {
      const filters = await this.#filters.all(tx, user.id);
      const stored = filters.find((each) => each.id === id);
      if (stored) return stored;
      if (filters.length >= MAX_SAVED_FILTERS)
        throw new DomainError('LIMIT_EXCEEDED', `A user may have ${MAX_SAVED_FILTERS} saved filters at most.`);
      const filter = { id: id ?? randomUUID(), name, query };
      if (await this.#insert(tx, user.id, filter)) return filter;
      throw idTaken(filter.id);
    });
  }

  async update(user: User, id: string, { name, query }: SavedFilterPatch): Promise<SavedFilter> {
    if (query) await this.#queries.parse(user, query, ['query']);
    return this.#feed.write(user.id, async (tx) => {
      const stored = await this.#get(tx, user.id, id);
      const next = { id, name: name ?? stored.name, query: query ?? stored.query };
      if (!isSame(next, stored)) await this.#filters.update(tx, next, await this.#feed.advance(tx, user.id));
      return next;
    });
  }

  delete(userId: string, id: string): Promise<SavedFilter> {
    return this.#feed.write(userId, async (tx) => {
      const stored = await this.#get(tx, userId, id);
      await this.#filters.delete(tx, id);
      await this.#feed.record(tx, { items: [{ kind: 'savedFilter', ids: [id], from: inboxOf(userId) }] });
      return stored;
    });
  }

  /**
   * Stores an archive's filters, but for those that the user has already, and returns those that there is no room for.
   * Needs the user's feed locked.
   */
  async adopt(tx: Transaction, userId: string, archived: readonly SavedFilter[]): Promise<SavedFilter[]> {
    if (archived.length === 0) return [];
    const stored = await this.#filters.all(tx, userId);
    const fresh = archived.filter((filter) => !stored.some((each) => each.id === filter.id || isSame(each, filter)));
    const room = Math.max(0, MAX_SAVED_FILTERS - stored.length);
    // The id is taken if the archive is another user's on this server.
    for (const filter of fresh.slice(0, room))
      if (!(await this.#insert(tx, userId, filter))) await this.#insert(tx, userId, { ...filter, id: randomUUID() });
    return fresh.slice(room);
  }

  async #insert(tx: Transaction, userId: string, filter: SavedFilter): Promise<boolean> {
    return this.#filters.insert(tx, userId, filter, await this.#feed.advance(tx, userId));
  }

  async #get(tx: Transaction, userId: string, id: string): Promise<SavedFilter> {
    const stored = (await this.#filters.all(tx, userId)).find((each) => each.id === id);
    if (stored) return stored;
    throw new DomainError('NOT_FOUND', `There is no saved filter ${id}.`, { id });
  }
}

function isSame(one: SavedFilter, other: SavedFilter): boolean {
  return one.name === other.name && one.query === other.query;
}
