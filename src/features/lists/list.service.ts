import { DomainError, idTaken } from '../../core/errors.ts';
import { now } from '../../core/values.ts';
import { assertVersion } from '../../core/versions.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { FeedService } from '../feed/feed.service.ts';
import type { ListRepository } from './list.repository.ts';
import type { ListDraft, ListPatch, TodoList } from './list.ts';
import { byName, MAX_LISTS, newList, noSuchList, patchedList } from './list.ts';

/** What the todos feature, which stands on this one, does for it. */
export interface ListContents {
  /** Ids are unique across types, and only it knows them all. */
  isTaken(tx: Transaction, id: string): Promise<boolean>;
  /** Takes everything out of a list that is being deleted. */
  empty(tx: Transaction, list: TodoList): Promise<void>;
}

/** Lists travel on their owner's change feed, so each write holds that feed's lock. */
export class ListService {
  readonly #lists: ListRepository;
  readonly #feed: FeedService;
  #contents: ListContents | undefined;

  constructor(lists: ListRepository, feed: FeedService) {
    this.#lists = lists;
    this.#feed = feed;
  }

  hold(contents: ListContents): void {
    this.#contents = contents;
  }

  async find(ownerId: string, id: string): Promise<TodoList | null> {
    return (await this.#lists.find(ownerId, id)) ?? null;
  }

  async all(ownerId: string): Promise<TodoList[]> {
    return (await this.#lists.findMany(undefined, ownerId)).sort(byName);
  }

  /** Needs the user's feed locked. Which of these lists the user may put todos in. */
  async writable(tx: Transaction, userId: string, ids: readonly string[]): Promise<Set<string>> {
    return new Set(ids.length > 0 ? (await this.#lists.findMany(tx, userId, ids)).map(({ id }) => id) : []);
  }

  /** A draft whose id is already stored yields that list. */
  create(ownerId: string, draft: ListDraft): Promise<TodoList> {
    return this.#feed.write(ownerId, async (tx) => {
      const list = newList(ownerId, draft, now());
      const owned = await this.#lists.findMany(tx, ownerId);
      const stored = owned.find(({ id }) => id === list.id);
      if (stored) return stored;
      if (await this.#contents?.isTaken(tx, list.id)) throw idTaken(list.id);
      if (owned.length >= MAX_LISTS)
        throw new DomainError('LIMIT_EXCEEDED', `A user may have ${MAX_LISTS} lists at most.`);
      await this.#lists.insert(tx, list, await this.#feed.advance(tx, ownerId));
      return list;
    });
  }

  update(ownerId: string, id: string, patch: ListPatch, expectedVersion?: number | null): Promise<TodoList> {
    return this.#change(ownerId, id, async (tx, list) => {
      assertVersion('list', list, expectedVersion);
      const next = patchedList(list, patch, now());
      if (next !== list) await this.#lists.update(tx, next, await this.#feed.advance(tx, ownerId));
      return next;
    });
  }

  delete(ownerId: string, id: string): Promise<TodoList> {
    return this.#change(ownerId, id, async (tx, list) => {
      await this.#contents?.empty(tx, list);
      await this.#lists.delete(tx, id);
      await this.#feed.recordGone(tx, ownerId, 'lists', [id]);
      return list;
    });
  }

  #change(
    ownerId: string,
    id: string,
    work: (tx: Transaction, list: TodoList) => Promise<TodoList>,
  ): Promise<TodoList> {
    return this.#feed.write(ownerId, async (tx) => {
      const [list] = await this.#lists.findMany(tx, ownerId, [id]);
      if (!list) throw noSuchList(id);
      return work(tx, list);
    });
  }
}
