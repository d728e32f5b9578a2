import { digest } from '../../../core/secrets/digest.ts';
import { now } from '../../../core/values.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { Actor } from '../../accounts/users/actor.ts';
import type { FeedService } from '../../feed/feed.service.ts';
import type { DeletedListService } from '../../lists/deleted-list.service.ts';
import type { ListService } from '../../lists/list.service.ts';
import type { ListOrderService } from '../../lists/list-order.service.ts';
import type { TodoList } from '../../lists/model/list.ts';
import { newList } from '../../lists/model/list.ts';
import { byPosition } from '../../lists/model/list-order.ts';
import type { MemberService } from '../../sharing/member.service.ts';
import type { CollectionRepository } from '../storage/collection.repository.ts';
import type { Choices, Collection, CollectionPatch } from '../storage/collection.ts';
import { INBOX } from '../storage/collection.ts';
import type { Numbered } from '../storage/collection-order.ts';
import { inboxNumber, movesToSort, withAllNumbers } from '../storage/collection-order.ts';
import { needPrivileges, notFound, Refusal } from '../xml/refusal.ts';

interface Dependencies {
  readonly collections: CollectionRepository;
  readonly lists: ListService;
  readonly listOrder: ListOrderService;
  readonly deletedLists: DeletedListService;
  readonly members: MemberService;
  readonly feed: FeedService;
}

/** Drops the two digits for opacity that clients add to a colour. */
function rgbOf(color: string | null): string | null {
  return color?.slice(0, '#rrggbb'.length).toLowerCase() ?? null;
}

function byApp(userId: string): Actor {
  return { userId, via: 'CALDAV' };
}

/** Returns the lists in the order of their positions, each with the number that apps are served. */
function numbered(lists: readonly TodoList[], choices: readonly Choices[]): Numbered[] {
  const set = new Map(choices.map(({ listId, sortOrder }) => [listId, sortOrder]));
  const inOrder = lists.toSorted(byPosition);
  const orders = withAllNumbers(inOrder.map(({ id }) => set.get(id) ?? null));
  return inOrder.map(({ id }, index) => ({ id, order: orders[index] ?? 0 }));
}

/**
 * Returns the numbers that we chose between those of apps, to be stored. An app that reorders lists sends nothing for
 * one whose number suits it, so that number must not change while the requests for the others arrive.
 */
function numbersToKeep(userId: string, all: readonly Collection[], choices: readonly Choices[]): Choices[] {
  const chosen = new Map(choices.map((each) => [each.listId, each]));
  const lists = all.filter(({ listId }) => listId !== null);
  const set = lists.flatMap(({ listId }) => chosen.get(listId)?.sortOrder ?? []);
  const [lowest, highest] = [Math.min(...set), Math.max(...set)];
  return lists
    .filter(({ listId, order }) => chosen.get(listId)?.sortOrder == null && order >= lowest && order <= highest)
    .map(({ name, listId, order }) => ({
      userId,
      name,
      listId,
      color: chosen.get(listId)?.color ?? null,
      sortOrder: order,
    }));
}

export class CollectionService {
  readonly #deps: Dependencies;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  /** The inbox, and each list that the user can see. */
  async all(userId: string, tx?: Transaction): Promise<Collection[]> {
    const { collections } = this.#deps;
    const lists = await this.#deps.lists.all(userId, tx);
    const choices = await collections.choicesOf(tx, userId);
    const joined = lists.some(({ role }) => role !== 'OWNER') ? await collections.joinTimesOf(tx, userId) : undefined;
    const chosen = new Map<string | null, Choices>(choices.map((each) => [each.listId, each]));
    const taken = new Set(choices.map(({ name }) => name));
    const orders = new Map<string | null, number>(numbered(lists, choices).map(({ id, order }) => [id, order]));
    const inbox = {
      id: null,
      ownerId: userId,
      role: 'OWNER',
      name: 'Inbox',
      color: null,
      createdAt: '',
      restoredAt: null,
    } as const;
    return [inbox, ...lists].map(({ id, ownerId, role, name: title, color, createdAt, restoredAt }) => {
      const own = chosen.get(id);
      const keepsOwn = own?.color && (id === null || role !== 'OWNER' || rgbOf(own.color) === color);
      return {
        name: own?.name ?? (id === null ? INBOX : taken.has(id) ? `list-${id}` : id),
        listId: id,
        ownerId,
        role,
        title,
        color: keepsOwn ? own.color : color,
        order: orders.get(id) ?? own?.sortOrder ?? inboxNumber([...orders.values()]),
        stamp: digest(`${userId} ${id} ${restoredAt ?? createdAt} ${joined?.get(id ?? '')}`).slice(0, 12),
      };
    });
  }

  async find(userId: string, name: string): Promise<Collection | undefined> {
    return (await this.all(userId)).find((each) => each.name === name);
  }

  create(userId: string, name: string, { title, color, order }: Required<CollectionPatch>): Promise<void> {
    const { collections, lists, listOrder, feed } = this.#deps;
    return feed.write(userId, async (tx) => {
      if ((await this.all(userId, tx)).some((each) => each.name === name))
        throw new Refusal(405, 'There is a list here already.', 'd:resource-must-be-null');
      const list = newList(userId, { name: title, color: rgbOf(color) }, now());
      const others = await lists.all(userId, tx);
      await lists.insert(tx, list, others, byApp(userId));
      if (order !== null) {
        const before = numbered(others, await collections.choicesOf(tx, userId)).findLast(
          (each) => each.order <= order,
        );
        await listOrder.moveAfter(tx, userId, list.id, before?.id ?? null);
      }
      await collections.put(tx, { userId, name, listId: list.id, color, sortOrder: order });
    });
  }

  update(userId: string, name: string, patch: CollectionPatch): Promise<void> {
    const { collections, lists, feed } = this.#deps;
    return feed.write(userId, async (tx) => {
      const all = await this.all(userId, tx);
      const collection = all.find((each) => each.name === name);
      if (!collection) throw notFound();
      const { listId, role } = collection;
      const choices = await collections.choicesOf(tx, userId);
      const own = choices.find((each) => each.name === name);
      const { title, color = own?.color ?? null, order = own?.sortOrder ?? null } = patch;
      if (listId && (role === 'OWNER' || title !== undefined))
        await lists.patch(tx, byApp(userId), listId, { name: title, color: patch.color && rgbOf(patch.color) });
      if (listId && patch.order != null) {
        await collections.put(tx, ...numbersToKeep(userId, all, choices));
        await this.#sort(tx, userId, choices, { id: listId, order: patch.order });
      }
      await collections.put(tx, { userId, name, listId, color, sortOrder: order });
    });
  }

  /** Sorts all of the user's lists, since `moveList` may have left others out of the order that apps show. */
  async #sort(tx: Transaction, userId: string, choices: readonly Choices[], changed: Numbered): Promise<void> {
    const { lists, listOrder } = this.#deps;
    const shown = numbered(await lists.all(userId, tx), choices);
    for (const { id, afterId } of movesToSort(shown.map((each) => (each.id === changed.id ? changed : each))))
      await listOrder.moveAfter(tx, userId, id, afterId);
  }

  /** Deletes the list if the user owns it. Otherwise, removes the user from its members. */
  async delete(userId: string, { listId, role }: Collection): Promise<void> {
    const { deletedLists, members } = this.#deps;
    if (!listId) throw needPrivileges('The inbox cannot be deleted.');
    await (role === 'OWNER'
      ? deletedLists.delete(byApp(userId), listId)
      : members.remove(byApp(userId), listId, userId));
  }
}
