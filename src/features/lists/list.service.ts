import { DomainError, idTaken } from '../../core/errors.ts';
import { now } from '../../core/values.ts';
import { assertVersion } from '../../core/versions.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { Actor } from '../accounts/users/actor.ts';
import type { FeedService } from '../feed/feed.service.ts';
import type { ListAudience } from '../feed/model/audience.ts';
import { unshared } from '../feed/model/audience.ts';
import type { EventDraft } from '../feed/model/event.ts';
import { eventOf } from '../feed/model/write.ts';
import type { AccessService } from './access.service.ts';
import type { ListDraft, ListPatch, TodoList } from './model/list.ts';
import { assertRoomForList, byName, newList, patchedList } from './model/list.ts';
import { positionAfter } from './model/list-order.ts';
import type { ListRepository } from './storage/list.repository.ts';

/**
 * Returns false if the id is taken. Ids are unique across todos, lists, sections and comments, and only the todos
 * feature knows all those tables. That feature depends on this one, so it calls `claimIdsWith`.
 */
export type ClaimId = (tx: Transaction, userId: string, id: string) => Promise<boolean>;

/** Reads and writes lists. A list is in the change feed of each member, so each write locks all those feeds. */
export class ListService {
  readonly #lists: ListRepository;
  readonly #access: AccessService;
  readonly #feed: FeedService;
  #claimId: ClaimId | undefined;

  constructor(lists: ListRepository, access: AccessService, feed: FeedService) {
    this.#lists = lists;
    this.#access = access;
    this.#feed = feed;
  }

  claimIdsWith(claimId: ClaimId): void {
    this.#claimId = claimId;
  }

  /** Throws CONFLICT if the user may not give this id to something new. */
  async claimId(tx: Transaction, userId: string, id: string): Promise<void> {
    if (this.#claimId && !(await this.#claimId(tx, userId, id))) throw idTaken(id);
  }

  async find(userId: string, id: string): Promise<TodoList | null> {
    return (await this.#lists.find(userId, id)) ?? null;
  }

  /** Reads a list inside a transaction. The caller must already have checked the user's permission. */
  get(tx: Transaction, userId: string, id: string): Promise<TodoList> {
    return this.#lists.get(tx, userId, id);
  }

  async all(userId: string, tx?: Transaction): Promise<TodoList[]> {
    return (await this.#lists.findAll(tx, userId)).sort(byName);
  }

  /** Creates a list. If the user can already see a list with the draft's id, returns that list, so a retry is safe. */
  create(actor: Actor, draft: ListDraft): Promise<TodoList> {
    const { userId } = actor;
    return this.#feed.write(userId, async (tx) => {
      const list = newList(userId, draft, now());
      const lists = await this.#lists.findAll(tx, userId);
      const stored = lists.find(({ id }) => id === list.id);
      if (stored) return stored;
      await this.claimId(tx, userId, list.id);
      return this.insert(tx, list, lists, actor);
    });
  }

  /**
   * Stores a list as its owner's last, and returns it with that position. Needs the owner's feed locked. `others` are all
   * the lists that the owner can see. With no `actor` it makes no event, for an import, which makes its own.
   */
  async insert(tx: Transaction, fresh: TodoList, others: readonly TodoList[], actor?: Actor): Promise<TodoList> {
    if (this.#feed.isBot(tx, fresh.ownerId)) throw new DomainError('FORBIDDEN', 'A bot cannot create lists.');
    assertRoomForList(others);
    const list = { ...fresh, position: await this.nextPosition(tx, fresh.ownerId) };
    await this.#lists.insert(tx, list, await this.#feed.advance(tx, list.ownerId));
    const audience = unshared(list.id, list.ownerId);
    if (actor)
      await this.#feed.record(tx, { events: [eventOf(actor, audience, { kind: 'LIST_CREATED', title: list.name })] });
    return list;
  }

  /** Returns a position after all of the user's lists. Needs the user's feed locked. */
  async nextPosition(tx: Transaction, userId: string): Promise<string> {
    return positionAfter(await this.#lists.lastPosition(tx, userId));
  }

  update(actor: Actor, id: string, patch: ListPatch, expectedVersion?: number | null): Promise<TodoList> {
    return this.#feed.write(actor.userId, (tx) => this.patch(tx, actor, id, patch, expectedVersion));
  }

  /** Needs the actor's feed locked. */
  async patch(
    tx: Transaction,
    actor: Actor,
    id: string,
    patch: ListPatch,
    expectedVersion?: number | null,
  ): Promise<TodoList> {
    const audience = await this.#access.enter(tx, actor.userId, id, 'OWNER');
    const list = await this.get(tx, actor.userId, id);
    assertVersion('list', list, expectedVersion);
    const next = patchedList(list, patch, now());
    if (next === list) return list;
    const changes = (['name', 'color'] as const)
      .map((field) => ({ field, from: list[field], to: next[field] }))
      .filter(({ from, to }) => from !== to);
    await this.save(
      tx,
      next,
      audience,
      audience,
      eventOf(actor, audience, { kind: 'LIST_UPDATED', title: next.name, changes }),
    );
    return next;
  }

  /** Stores a list whose fields or members have changed, and records the write. `list` is as its owner sees it. */
  async save(tx: Transaction, list: TodoList, from: ListAudience, to: ListAudience, event: EventDraft): Promise<void> {
    await this.#lists.update(tx, list, await this.#feed.advance(tx, list.ownerId));
    await this.#feed.record(tx, { items: [{ kind: 'list', ids: [list.id], from, to }], events: [event] });
  }

  /** Brings a list whose own fields have not changed on the feed of each member. */
  async touch(tx: Transaction, audience: ListAudience, ...events: EventDraft[]): Promise<void> {
    await this.#lists.touch(tx, audience.listId, await this.#feed.advance(tx, audience.ownerId));
    await this.#feed.record(tx, {
      items: [{ kind: 'list', ids: [audience.listId], from: audience, to: audience }],
      events,
    });
  }
}
