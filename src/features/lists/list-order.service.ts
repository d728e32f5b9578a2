import { invalidInput } from '../../core/errors.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { FeedService } from '../feed/feed.service.ts';
import { noSuchList } from './model/access.ts';
import type { TodoList } from './model/list.ts';
import type { Positioned } from './model/list-order.ts';
import { byPosition, positionsToInsert } from './model/list-order.ts';
import type { ListRepository } from './storage/list.repository.ts';
import type { PlacementRepository } from './storage/placement.repository.ts';

/**
 * Orders and archives a user's lists. Any member may do so, and no other member can see it. So these writes lock and
 * change only the user's own feed, and make no event. A method that takes a transaction needs that feed locked.
 */
export class ListOrderService {
  readonly #lists: ListRepository;
  readonly #placements: PlacementRepository;
  readonly #feed: FeedService;

  constructor(lists: ListRepository, placements: PlacementRepository, feed: FeedService) {
    this.#lists = lists;
    this.#placements = placements;
    this.#feed = feed;
  }

  move(userId: string, id: string, afterId: string | null): Promise<TodoList> {
    return this.#feed.write(userId, (tx) => this.moveAfter(tx, userId, id, afterId));
  }

  archive(userId: string, id: string, archived: boolean): Promise<TodoList> {
    return this.#feed.write(userId, (tx) => this.setArchived(tx, userId, id, archived));
  }

  /** Puts a list just after another, or first if `afterId` is null. A list that is there already is not written. */
  async moveAfter(tx: Transaction, userId: string, id: string, afterId: string | null): Promise<TodoList> {
    const lists = await this.#inOrder(tx, userId);
    const list = lists.find((each) => each.id === id);
    if (!list) throw noSuchList(id);
    if (afterId === id) throw invalidInput([{ path: ['afterId'], message: 'A list cannot follow itself.' }]);
    const others = lists.filter((each) => each !== list);
    const index = others.findIndex((each) => each.id === afterId) + 1;
    if (afterId && index === 0) throw noSuchList(afterId);
    return lists[index] === list ? list : this.#insertAt(tx, userId, others, index, list);
  }

  async setArchived(tx: Transaction, userId: string, id: string, archived: boolean): Promise<TodoList> {
    const list = await this.#lists.findIn(tx, userId, id);
    if (!list) throw noSuchList(id);
    if (list.archived !== archived) await this.#save(tx, userId, [{ ...list, archived }]);
    return { ...list, archived };
  }

  /**
   * Call it for each member of a restored list. If another list has taken the member's old position meanwhile, the
   * restored list goes just before that one.
   */
  async makeDistinct(tx: Transaction, userId: string, id: string): Promise<void> {
    const lists = await this.#inOrder(tx, userId);
    const list = lists.find((each) => each.id === id);
    const others = lists.filter((each) => each !== list);
    const index = others.findIndex(({ position }) => position === list?.position);
    if (list && index >= 0) await this.#insertAt(tx, userId, others, index, list);
  }

  async #inOrder(tx: Transaction, userId: string): Promise<TodoList[]> {
    return (await this.#lists.findAll(tx, userId)).sort(byPosition);
  }

  async #insertAt(
    tx: Transaction,
    userId: string,
    others: readonly TodoList[],
    index: number,
    list: TodoList,
  ): Promise<TodoList> {
    const moved = withPositions([list, ...others], positionsToInsert(others, index, list.id));
    await this.#save(tx, userId, moved);
    return moved[0] ?? list;
  }

  async #save(tx: Transaction, userId: string, lists: readonly TodoList[]): Promise<void> {
    const owned = lists.filter(({ role }) => role === 'OWNER');
    const joined = lists.filter(({ role }) => role !== 'OWNER');
    if (owned.length > 0)
      await this.#placements.updateOwned(tx, owned, await this.#feed.advance(tx, userId, owned.length));
    if (joined.length === 0) return;
    await this.#placements.updateJoined(tx, userId, joined);
    await this.#feed.recordForGuest(tx, userId, { kind: 'list', ids: joined.map(({ id }) => id) });
  }
}

/** Returns those of the lists that have a new position, with that position. */
function withPositions(lists: readonly TodoList[], positions: readonly Positioned[]): TodoList[] {
  const byId = new Map(positions.map(({ id, position }) => [id, position]));
  return lists.flatMap((list) => {
    const position = byId.get(list.id);
    return position ? { ...list, position } : [];
  });
}
