import { digest } from '../../../core/digest.ts';
import { now } from '../../../core/values.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { Actor } from '../../accounts/users/actor.ts';
import type { FeedService } from '../../feed/feed.service.ts';
import type { DeletedListService } from '../../lists/deleted-list.service.ts';
import type { ListService } from '../../lists/list.service.ts';
import { newList } from '../../lists/model/list.ts';
import type { MemberService } from '../../sharing/member.service.ts';
import type { CollectionRepository } from '../storage/collection.repository.ts';
import type { Choices, Collection, CollectionPatch } from '../storage/collection.ts';
import { INBOX } from '../storage/collection.ts';
import { needPrivileges, notFound, Refusal } from '../xml/refusal.ts';

interface Dependencies {
  readonly collections: CollectionRepository;
  readonly lists: ListService;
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
        order: own?.sortOrder ?? null,
        stamp: digest(`${userId} ${id} ${restoredAt ?? createdAt} ${joined?.get(id ?? '')}`).slice(0, 12),
      };
    });
  }

  async find(userId: string, name: string): Promise<Collection | undefined> {
    return (await this.all(userId)).find((each) => each.name === name);
  }

  create(userId: string, name: string, { title, color, order }: Required<CollectionPatch>): Promise<void> {
    const { collections, lists, feed } = this.#deps;
    return feed.write(userId, async (tx) => {
      if ((await this.all(userId, tx)).some((each) => each.name === name))
        throw new Refusal(405, 'There is a list here already.', 'd:resource-must-be-null');
      const list = newList(userId, { name: title, color: rgbOf(color) }, now());
      await lists.insert(tx, list, await lists.all(userId, tx), byApp(userId));
      await collections.put(tx, { userId, name, listId: list.id, color, sortOrder: order });
    });
  }

  update(userId: string, name: string, patch: CollectionPatch): Promise<void> {
    const { collections, lists, feed } = this.#deps;
    return feed.write(userId, async (tx) => {
      const collection = (await this.all(userId, tx)).find((each) => each.name === name);
      if (!collection) throw notFound();
      const { listId, role } = collection;
      const own = (await collections.choicesOf(tx, userId)).find((each) => each.name === name);
      const { title, color = own?.color ?? null, order = collection.order } = patch;
      if (listId && (role === 'OWNER' || title !== undefined))
        await lists.patch(tx, byApp(userId), listId, { name: title, color: patch.color && rgbOf(patch.color) });
      await collections.put(tx, { userId, name, listId, color, sortOrder: order });
    });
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
