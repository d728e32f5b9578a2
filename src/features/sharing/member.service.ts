import { DomainError } from '../../core/errors.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { GuestRole, ListAudience } from '../feed/audience.ts';
import { everyoneIn, guestsOf } from '../feed/audience.ts';
import type { FeedService } from '../feed/feed.service.ts';
import type { AccessService } from '../lists/access.service.ts';
import type { ListRole } from '../lists/access.ts';
import { roleIn } from '../lists/access.ts';
import type { ListService } from '../lists/list.service.ts';
import type { TodoList } from '../lists/list.ts';
import { assertRoomForList } from '../lists/list.ts';
import type { ListTodosService } from '../todos/list-todos.service.ts';
import type { InvitationRepository } from './invitation.repository.ts';
import type { MemberRepository } from './member.repository.ts';
import type { Member } from './member.ts';
import { MAX_MEMBERS } from './member.ts';

interface Dependencies {
  readonly members: MemberRepository;
  readonly invitations: InvitationRepository;
  readonly lists: ListService;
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

  /** Adds the user to the list. The caller must have locked the feeds of the user and of all current members. */
  async admit(tx: Transaction, audience: ListAudience, userId: string, role: GuestRole): Promise<void> {
    const { members, lists, listTodos } = this.#deps;
    if (everyoneIn(audience).length >= MAX_MEMBERS)
      throw new DomainError('LIMIT_EXCEEDED', `A list may have ${MAX_MEMBERS} members at most.`);
    assertRoomForList(await lists.all(userId, tx));
    await listTodos.assertShareable(tx, audience.listId);
    await members.insert(tx, audience.listId, userId, role);
    await this.#publish(tx, audience, [...guestsOf(audience), userId]);
    await listTodos.reveal(tx, audience.listId, userId);
  }

  setRole(userId: string, listId: string, memberId: string, role: ListRole): Promise<TodoList> {
    const { members, lists, access, feed } = this.#deps;
    return feed.write(userId, async (tx) => {
      const audience = await access.enter(tx, userId, listId, 'OWNER');
      if (roleIn(audience, memberId) !== role) {
        assertGuest(audience, memberId);
        if (role === 'OWNER') {
          await this.#handOver(tx, audience, memberId);
        } else {
          await members.setRole(tx, listId, memberId, role);
          await this.#publish(tx, audience, guestsOf(audience));
        }
      }
      return lists.get(tx, userId, listId);
    });
  }

  remove(userId: string, listId: string, memberId: string): Promise<void> {
    const { access, feed } = this.#deps;
    return feed.write(userId, async (tx) => {
      const audience = await access.enter(tx, userId, listId, memberId === userId ? 'VIEWER' : 'OWNER');
      assertGuest(audience, memberId);
      await this.#dismiss(tx, audience, memberId);
      await this.#takeAway(tx, listId, [memberId]);
    });
  }

  /**
   * Call this before erasing a user. It removes the user's own lists from the other members' feeds, and removes the
   * user from all other lists.
   */
  async withdraw(tx: Transaction, userId: string): Promise<void> {
    for (const audience of await this.#lockListsOf(tx, userId)) {
      if (audience.ownerId === userId) await this.#takeAway(tx, audience.listId, guestsOf(audience));
      else await this.#dismiss(tx, audience, userId);
    }
  }

  /** Call this before erasing a user. It gives each of the user's own lists to the member that `heirOf` finds, if any. */
  async handOverAll(tx: Transaction, userId: string): Promise<void> {
    const { members, invitations } = this.#deps;
    for (const audience of await this.#lockListsOf(tx, userId)) {
      const heirId = audience.ownerId === userId && (await members.heirOf(tx, audience.listId));
      if (!heirId) continue;
      // The erased owner knows the open codes, and could otherwise rejoin with another account.
      await invitations.deleteOpen(tx, audience.listId);
      await this.#handOver(tx, audience, heirId).catch(explainFullHeir);
    }
  }

  async #lockListsOf(tx: Transaction, userId: string): Promise<ListAudience[]> {
    const listIds = (await this.#deps.lists.all(userId, tx)).map(({ id }) => id);
    return this.#deps.access.lock(tx, listIds);
  }

  async #handOver(tx: Transaction, audience: ListAudience, heirId: string): Promise<void> {
    const { members, lists, listTodos, feed } = this.#deps;
    const { listId, ownerId } = audience;
    const list = await lists.get(tx, ownerId, listId);
    await listTodos.unlink(tx, audience);
    await members.delete(tx, listId, heirId);
    await members.insert(tx, listId, ownerId, 'EDITOR');
    await feed.recordOwned(tx, heirId, 'lists', [listId]);
    await lists.publish(
      tx,
      { ...list, ownerId: heirId },
      everyoneIn(audience).filter((id) => id !== heirId),
    );
    await listTodos.handOver(tx, audience, heirId);
  }

  /** Removes a guest from the list, unassigns the guest's todos, and records the change for the remaining members. */
  async #dismiss(tx: Transaction, audience: ListAudience, userId: string): Promise<void> {
    const { members, invitations, listTodos } = this.#deps;
    await members.delete(tx, audience.listId, userId);
    await invitations.endUsedBy(tx, audience.listId, userId);
    await this.#publish(
      tx,
      audience,
      guestsOf(audience).filter((id) => id !== userId),
    );
    await listTodos.unassign(tx, audience, userId);
  }

  /** Removes the list and its todos from the feeds of users who leave it. */
  async #takeAway(tx: Transaction, listId: string, userIds: readonly string[]): Promise<void> {
    await this.#deps.listTodos.conceal(tx, listId, userIds);
    await this.#deps.feed.recordGone(tx, userIds, 'lists', [listId]);
  }

  async #publish(tx: Transaction, { listId, ownerId }: ListAudience, guestIds: readonly string[]): Promise<void> {
    const { lists } = this.#deps;
    await lists.publish(tx, await lists.get(tx, ownerId, listId), guestIds);
  }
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
