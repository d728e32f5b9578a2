import { DomainError } from '../../core/errors.ts';
import type { Instant } from '../../core/values.ts';
import { daysAgo, now } from '../../core/values.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { Actor } from '../accounts/users/actor.ts';
import type { FeedService } from '../feed/feed.service.ts';
import type { ListAudience } from '../feed/model/audience.ts';
import { everyoneIn } from '../feed/model/audience.ts';
import { eventOf } from '../feed/model/write.ts';
import type { AccessService } from './access.service.ts';
import type { ListOrderService } from './list-order.service.ts';
import { assertRole } from './model/access.ts';
import type { DeletedList, FormerGuest } from './model/deleted-list.ts';
import { MAX_DELETED_LISTS, TRASH_DAYS } from './model/deleted-list.ts';
import type { TodoList } from './model/list.ts';
import { assertRoomForList, MAX_LISTS } from './model/list.ts';
import type { DeletedListRepository } from './storage/deleted-list.repository.ts';
import type { ListRepository } from './storage/list.repository.ts';

const SWEEP_BATCH = 100;

/**
 * Lets a later feature take its own data out of a list that is being deleted, and put the data back. While either method
 * runs, the list has a row in both `lists` and `deleted_lists`, it has its sections, and the feeds of its members are locked.
 */
export interface DeletionHook {
  deleting(tx: Transaction, audience: ListAudience, at: Instant): Promise<void>;
  restoring(tx: Transaction, audience: ListAudience): Promise<void>;
}

type CountTodos = (tx: Transaction, listId: string) => Promise<number>;

interface Dependencies {
  readonly deleted: DeletedListRepository;
  readonly lists: ListRepository;
  readonly order: ListOrderService;
  readonly access: AccessService;
  readonly feed: FeedService;
}

/** Deletes lists, keeps them for `TRASH_DAYS` days, and restores them. */
export class DeletedListService {
  readonly #deps: Dependencies;
  readonly #hooks: DeletionHook[] = [];
  #countTodos: CountTodos | undefined;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  addHook(hook: DeletionHook): void {
    this.#hooks.push(hook);
  }

  /** Sets how to count a list's live todos, for its events. */
  countTodosWith(count: CountTodos): void {
    this.#countTodos = count;
  }

  /** Returns the lists that the user can restore, latest first. */
  all(userId: string): Promise<DeletedList[]> {
    return this.#deps.deleted.findAll(userId, daysAgo(TRASH_DAYS));
  }

  delete(actor: Actor, id: string): Promise<TodoList> {
    const { userId } = actor;
    const { deleted, lists, access, feed } = this.#deps;
    return feed.write(userId, async (tx) => {
      const audience = await access.enter(tx, userId, id, 'OWNER');
      const list = await lists.get(tx, userId, id);
      const { role: _role, restoredAt: _restoredAt, sectionCount: _sectionCount, ...kept } = list;
      const deletedAt = now();
      // During an upgrade, a server of an older release may have created this list with the id of a deleted one.
      await deleted.delete(tx, id);
      await deleted.keepLatest(tx, userId, MAX_DELETED_LISTS - 1);
      await deleted.insert(tx, { ...kept, deletedAt });
      const count = await this.#countTodos?.(tx, id);
      for (const hook of this.#hooks) await hook.deleting(tx, audience, deletedAt);
      await lists.delete(tx, id);
      const event = eventOf(actor, audience, { kind: 'LIST_DELETED', title: list.name, count });
      await feed.record(tx, { items: [{ kind: 'list', ids: [id], from: audience }], events: [event] });
      return list;
    });
  }

  /** Restores a list. If the list is not deleted, returns it unchanged, so a retry is safe. */
  restore(actor: Actor, id: string): Promise<TodoList> {
    const { userId } = actor;
    const { deleted, lists, order, feed } = this.#deps;
    return feed.write(userId, async (tx) => {
      const visible = await lists.findAll(tx, userId);
      const live = visible.find((list) => list.id === id);
      if (live) {
        assertRole(live.role, 'OWNER', { id });
        return live;
      }
      const found = await deleted.lock(tx, userId, id, daysAgo(TRASH_DAYS));
      if (!found) throw new DomainError('NOT_FOUND', `There is no deleted list ${id}.`, { id });
      assertRoomForList(visible);

      const guests = await this.#guestsWithRoom(tx, id);
      const audience = { listId: id, ownerId: userId, guests: new Map(guests.map((each) => [each.userId, each.role])) };
      const { deletedAt: _deletedAt, ...kept } = found;
      const list: TodoList = { ...kept, role: 'OWNER', restoredAt: now(), sectionCount: 0 };
      await lists.insert(tx, list, await feed.advance(tx, userId));
      await deleted.readmit(tx, id, guests);
      await deleted.restoreSections(tx, id);
      for (const memberId of everyoneIn(audience)) await order.makeDistinct(tx, memberId, id);
      // The list goes on the guests' feeds before its todos, as it does when they join.
      await feed.record(tx, { items: [{ kind: 'list', ids: [id], to: audience }] });
      for (const hook of this.#hooks) await hook.restoring(tx, audience);
      await deleted.delete(tx, id);
      const count = await this.#countTodos?.(tx, id);
      const event = eventOf(actor, audience, { kind: 'LIST_RESTORED', title: list.name, count });
      await feed.record(tx, { events: [event] });
      return lists.get(tx, userId, id);
    });
  }

  /** Forgets the deleted lists with these ids that the user owns, or that have expired. Needs the user's feed locked. */
  releaseIds(tx: Transaction, userId: string, ids: readonly string[]): Promise<void> {
    return this.#deps.deleted.release(tx, userId, ids, daysAgo(TRASH_DAYS));
  }

  /** Needs the owner's feed locked. */
  forgetAll(tx: Transaction, ownerId: string): Promise<void> {
    return this.#deps.deleted.keepLatest(tx, ownerId, 0);
  }

  /** Forgets one batch of the lists that were deleted over `TRASH_DAYS` days ago. Call it until it returns 0. */
  async forgetExpired(): Promise<number> {
    const { deleted, feed } = this.#deps;
    const before = daysAgo(TRASH_DAYS);
    const expired = await deleted.findExpired(before, SWEEP_BATCH);
    // Each list has its own transaction, since it may take many rows of todos with it.
    for (const { id, ownerId } of expired) await feed.hold(ownerId, (tx) => deleted.deleteExpired(tx, id, before));
    return expired.length;
  }

  /** Locks the feeds of a deleted list's guests, and returns the guests who have room for one more list. */
  async #guestsWithRoom(tx: Transaction, listId: string): Promise<FormerGuest[]> {
    const { deleted, lists, feed } = this.#deps;
    const guests = await deleted.guestsOf(tx, listId);
    await feed.include(
      tx,
      guests.map(({ userId }) => userId),
    );
    const withRoom: FormerGuest[] = [];
    for (const guest of guests) if ((await lists.findAll(tx, guest.userId)).length < MAX_LISTS) withRoom.push(guest);
    return withRoom;
  }
}
