import { DomainError } from '../../core/errors.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { UserService } from '../accounts/user.service.ts';
import type { Actor } from '../accounts/users/actor.ts';
import type { FeedService } from '../feed/feed.service.ts';
import type { GuestRole, ListAudience } from '../feed/model/audience.ts';
import { everyoneIn, guestsOf, unshared } from '../feed/model/audience.ts';
import type { EventKind } from '../feed/model/event.ts';
import { eventOf } from '../feed/model/write.ts';
import type { AccessService } from '../lists/access.service.ts';
import type { ListService } from '../lists/list.service.ts';
import type { ListRole } from '../lists/model/access.ts';
import { roleIn } from '../lists/model/access.ts';
import type { TodoList } from '../lists/model/list.ts';
import { assertRoomForList } from '../lists/model/list.ts';
import type { ListTodosService } from '../todos/list-todos.service.ts';
import type { InvitationRepository } from './invitation.repository.ts';
import type { MemberRepository } from './member.repository.ts';
import type { Member } from './member.ts';
import { MAX_MEMBERS } from './member.ts';

interface Dependencies {
  readonly members: MemberRepository;
  readonly invitations: InvitationRepository;
  readonly lists: ListService;
  readonly users: UserService;
  readonly listTodos: ListTodosService;
  readonly access: AccessService;
  readonly feed: FeedService;
}

/** A change of membership locks the feeds of all the list's members, and records the change in each feed. */
export class MemberService {
  readonly #deps: Dependencies;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  ofList(userId: string, { id }: TodoList): Promise<Member[]> {
    return this.#deps.members.ofList({ userId, listId: id });
  }

  /** Adds a user to the list. The caller must have locked the feeds of that user and of all current members. */
  async admit(
    tx: Transaction,
    actor: Actor,
    from: ListAudience,
    role: GuestRole,
    userId = actor.userId,
  ): Promise<void> {
    const { members, lists, listTodos } = this.#deps;
    if (everyoneIn(from).length >= MAX_MEMBERS)
      throw new DomainError('LIMIT_EXCEEDED', `A list may have ${MAX_MEMBERS} members at most.`);
    assertRoomForList(await lists.all(userId, tx));
    await listTodos.assertShareable(tx, from.listId);
    const placement = { position: await lists.nextPosition(tx, userId), archived: false };
    await members.insert(tx, from.listId, userId, role, placement);
    const to = withRole(from, userId, role);
    await this.#save(tx, actor, userId, from, to);
    await listTodos.changeAudience(tx, from, to);
  }

  setRole(actor: Actor, listId: string, memberId: string, role: ListRole): Promise<TodoList> {
    const { lists, access, feed } = this.#deps;
    return feed.write(actor.userId, async (tx) => {
      await this.changeRole(tx, actor, await access.enter(tx, actor.userId, listId, 'OWNER'), memberId, role);
      return lists.get(tx, actor.userId, listId);
    });
  }

  /** The caller must have entered the list as its owner. */
  async changeRole(tx: Transaction, actor: Actor, from: ListAudience, memberId: string, role: ListRole): Promise<void> {
    const { members, feed } = this.#deps;
    if (roleIn(from, memberId) === role) return;
    assertGuest(from, memberId);
    if (role === 'OWNER') {
      if (feed.isBot(tx, memberId)) throw new DomainError('FORBIDDEN', 'A bot cannot own a list.', { id: memberId });
      return this.#handOver(tx, actor, from, memberId);
    }
    await members.setRole(tx, from.listId, memberId, role);
    await this.#save(tx, actor, memberId, from, withRole(from, memberId, role));
  }

  remove(actor: Actor, listId: string, memberId: string): Promise<void> {
    const { access, feed } = this.#deps;
    return feed.write(actor.userId, async (tx) => {
      const audience = await access.enter(tx, actor.userId, listId, memberId === actor.userId ? 'VIEWER' : 'OWNER');
      assertGuest(audience, memberId);
      await this.#dismiss(tx, actor, audience, memberId);
    });
  }

  /**
   * Call this before erasing a user. It removes the user's own lists from the other members' feeds, and removes the
   * user from all other lists.
   */
  async withdraw(tx: Transaction, actor: Actor): Promise<void> {
    const { lists, listTodos, feed } = this.#deps;
    for (const from of await this.#lockListsOf(tx, actor.userId)) {
      const { listId, ownerId } = from;
      if (ownerId !== actor.userId) await this.#dismiss(tx, actor, from, actor.userId, { isErased: true });
      else if (from.guests.size > 0) {
        const to = unshared(listId, ownerId);
        const event = eventOf(actor, from, {
          kind: 'LIST_DELETED',
          title: (await lists.get(tx, ownerId, listId)).name,
        });
        await listTodos.changeAudience(tx, from, to);
        await feed.record(tx, { items: [{ kind: 'list', ids: [listId], from, to }], events: [event] });
      }
    }
  }

  /** Call this before erasing a user. It gives each of the user's own lists to the member that `heirOf` finds, if any. */
  async handOverAll(tx: Transaction, actor: Actor): Promise<void> {
    const { userId } = actor;
    const { members, invitations } = this.#deps;
    for (const audience of await this.#lockListsOf(tx, userId)) {
      const heirId = audience.ownerId === userId && (await members.heirOf(tx, audience.listId));
      if (!heirId) continue;
      // The erased owner knows the open codes, and could otherwise rejoin with another account.
      await invitations.deleteOpen(tx, audience.listId);
      await this.#handOver(tx, actor, audience, heirId).catch(explainFullHeir);
    }
  }

  async #lockListsOf(tx: Transaction, userId: string): Promise<ListAudience[]> {
    const listIds = (await this.#deps.lists.all(userId, tx)).map(({ id }) => id);
    return this.#deps.access.lock(tx, listIds);
  }

  async #handOver(tx: Transaction, actor: Actor, audience: ListAudience, heirId: string): Promise<void> {
    const { members, lists, listTodos, feed } = this.#deps;
    // The bots are the old owner's, and the new owner has not chosen to let them in.
    let from = audience;
    for (const botId of guestsOf(audience).filter((userId) => feed.isBot(tx, userId))) {
      await this.#dismiss(tx, actor, from, botId);
      from = withRole(from, botId, undefined);
    }
    const { listId, ownerId } = from;
    // The owner's placement is in the list's row and a guest's is in the guest's, so the two change rows.
    const [ofOwner, ofHeir] = [await lists.get(tx, ownerId, listId), await lists.get(tx, heirId, listId)];
    await listTodos.unlink(tx, from);
    await members.delete(tx, listId, heirId);
    await members.insert(tx, listId, ownerId, 'EDITOR', ofOwner);
    const to = { ...withRole(withRole(from, heirId, undefined), ownerId, 'EDITOR'), ownerId: heirId };
    await this.#save(tx, actor, heirId, from, to, { ...ofHeir, ownerId: heirId });
    await listTodos.handOver(tx, from, to);
  }

  /** Removes a guest from the list, and unassigns the guest's todos. */
  async #dismiss(
    tx: Transaction,
    actor: Actor,
    from: ListAudience,
    userId: string,
    { isErased = false } = {},
  ): Promise<void> {
    const { members, invitations, listTodos } = this.#deps;
    await members.delete(tx, from.listId, userId);
    await invitations.endUsedBy(tx, from.listId, userId);
    await listTodos.unassign(tx, from, userId);
    const to = withRole(from, userId, undefined);
    // An account that is being erased needs no tombstones for the list's todos.
    if (!isErased) await listTodos.changeAudience(tx, from, to);
    await this.#save(tx, actor, userId, from, to);
  }

  /** Records that a member has joined, left or got a new role. A handover gives the list as its new owner sees it. */
  async #save(
    tx: Transaction,
    actor: Actor,
    memberId: string,
    from: ListAudience,
    to: ListAudience,
    handedOver?: TodoList,
  ): Promise<void> {
    const { lists, users } = this.#deps;
    const role = { field: 'role', from: roleIn(from, memberId) ?? null, to: roleIn(to, memberId) ?? null };
    const kind: EventKind = !role.from ? 'MEMBER_JOINED' : role.to ? 'MEMBER_ROLE_CHANGED' : 'MEMBER_LEFT';
    const title = await users.nameOf(tx, memberId);
    if (title === undefined) throw new Error('A member was erased although its feed was locked');
    const event = eventOf(actor, role.to ? to : from, { kind, title, memberId, changes: [role] });
    const list = handedOver ?? (await lists.get(tx, from.ownerId, from.listId));
    await lists.save(tx, list, from, to, event);
  }
}

/** Returns the audience with this role for a guest or, with no role, without that guest. */
function withRole(audience: ListAudience, userId: string, role: GuestRole | undefined): ListAudience {
  const others = [...audience.guests].filter(([id]) => id !== userId);
  return { ...audience, guests: new Map(role ? [...others, [userId, role]] : others) };
}

function explainFullHeir(error: unknown): never {
  if (!(error instanceof DomainError) || error.code !== 'LIMIT_EXCEEDED') throw error;
  throw new DomainError(
    error.code,
    `Nothing was erased, since a list's next owner has no room for it. ${error.message}`,
  );
}

function assertGuest({ ownerId, guests }: ListAudience, userId: string): void {
  if (userId === ownerId)
    throw new DomainError('FORBIDDEN', 'A list keeps its owner. Hand it over first, or delete it.', { id: userId });
  if (!guests.has(userId)) throw new DomainError('NOT_FOUND', `The list has no member ${userId}.`, { id: userId });
}
