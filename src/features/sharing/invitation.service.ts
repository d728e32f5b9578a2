import { randomUUID } from 'node:crypto';
import { DomainError, invalidInput, rateLimited } from '../../core/errors.ts';
import { hashCode, newCode } from '../../core/secrets/codes.ts';
import { daysAgo } from '../../core/values.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { ThrottleRepository } from '../accounts/throttles/throttle.repository.ts';
import { networkOf, throttle } from '../accounts/throttles/throttle.ts';
import type { Actor } from '../accounts/users/actor.ts';
import type { FeedService } from '../feed/feed.service.ts';
import type { AccessService } from '../lists/access.service.ts';
import type { ListService } from '../lists/list.service.ts';
import type { ListRole } from '../lists/model/access.ts';
import { roleIn } from '../lists/model/access.ts';
import type { TodoList } from '../lists/model/list.ts';
import type { ListTodosService } from '../todos/list-todos.service.ts';
import type { InvitationRepository } from './invitation.repository.ts';
import type { CreatedInvitation, Invitation, InvitationPreview } from './invitation.ts';
import { INVITATION_DAYS, MAX_OPEN_INVITATIONS } from './invitation.ts';
import type { MemberService } from './member.service.ts';

interface Dependencies {
  readonly invitations: InvitationRepository;
  readonly throttles: ThrottleRepository;
  readonly members: MemberService;
  readonly lists: ListService;
  readonly listTodos: ListTodosService;
  readonly access: AccessService;
  readonly feed: FeedService;
}

/** An invitation is a code with no named recipient, so creating one does not reveal who has an account. */
export class InvitationService {
  readonly #deps: Dependencies;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  ofList(userId: string, { id }: TodoList): Promise<Invitation[]> {
    return this.#deps.invitations.ofList(userId, id);
  }

  create(userId: string, listId: string, role: ListRole, uses: number): Promise<CreatedInvitation> {
    const { invitations, listTodos, access, feed } = this.#deps;
    if (role === 'OWNER') throw invalidInput([{ path: ['role'], message: 'Must be EDITOR or VIEWER.' }]);
    return feed.write(userId, async (tx) => {
      await access.enter(tx, userId, listId, 'OWNER');
      if ((await invitations.countOpen(tx, listId)) >= MAX_OPEN_INVITATIONS)
        throw new DomainError('LIMIT_EXCEEDED', `A list may have ${MAX_OPEN_INVITATIONS} open invitations at most.`);
      await listTodos.assertShareable(tx, listId);
      const invitation = { id: randomUUID(), listId, role, expiresAt: daysAgo(-INVITATION_DAYS), usesLeft: uses };
      const code = newCode();
      await invitations.insert(tx, invitation, hashCode(code));
      return { code, invitation };
    });
  }

  revoke(userId: string, id: string): Promise<Invitation> {
    const { invitations, feed } = this.#deps;
    return feed.write(userId, async (tx) => {
      const invitation = await invitations.find(tx, userId, id);
      if (!invitation) throw new DomainError('NOT_FOUND', `There is no open invitation ${id}.`, { id });
      await invitations.delete(tx, id);
      return invitation;
    });
  }

  preview(userId: string, code: string, address: string): Promise<InvitationPreview> {
    return this.#tryCode(userId, address, () => this.#deps.invitations.preview(userId, hashCode(code)));
  }

  accept(actor: Actor, code: string, address: string): Promise<TodoList> {
    return this.#tryCode(actor.userId, address, () =>
      this.#deps.feed.write(actor.userId, (tx) => this.#join(tx, actor, hashCode(code))),
    );
  }

  /** Throttles wrong codes. `attempt` returns undefined for a wrong one. */
  async #tryCode<T>(userId: string, address: string, attempt: () => Promise<T | undefined>): Promise<T> {
    const { throttles } = this.#deps;
    const limits = [
      throttle(20, 15, 'invitation code by', userId),
      throttle(100, 15, 'invitation code from', networkOf(address)),
    ];
    const assertAllowed = async (look: 'peek' | 'count'): Promise<void> => {
      const waitMs = Math.max(...(await Promise.all(limits.map((limit) => throttles[look](limit)))));
      if (waitMs > 0) throw rateLimited('Too many wrong invitation codes were tried.', waitMs);
    };
    await assertAllowed('peek');
    const found = await attempt();
    if (found) return found;
    await assertAllowed('count');
    throw new DomainError('INVALID_CREDENTIALS', 'This invitation code is wrong, used, revoked or expired.');
  }

  async #join(tx: Transaction, actor: Actor, codeHash: string): Promise<TodoList | undefined> {
    const { userId } = actor;
    const { invitations, members, lists, access } = this.#deps;
    const seen = await invitations.findByCode(tx, userId, codeHash);
    const [audience] = seen ? await access.lock(tx, [seen.listId]) : [];
    // Read again now that the owner's feed is locked, since invitations are used and revoked under that lock.
    const invitation = audience && (await invitations.findByCode(tx, userId, codeHash));
    if (!audience || !invitation) return undefined;
    if (!roleIn(audience, userId)) {
      await members.admit(tx, actor, audience, invitation.role);
      await invitations.markUsed(tx, invitation, codeHash, userId);
    }
    return lists.get(tx, userId, audience.listId);
  }
}
