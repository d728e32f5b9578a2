import type { Instant } from '../../core/values.ts';
import { daysAgo, now } from '../../core/values.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { ListAudience } from '../feed/model/audience.ts';
import type { EventRepository } from '../feed/storage/event.repository.ts';
import { EVENT_BATCH } from '../feed/storage/event.repository.ts';
import type { DeletionHook } from '../lists/deleted-list.service.ts';
import type { FormerListRepository } from './former-list.repository.ts';
import { ERASED_MEMBER, MAX_EVENTS_PER_OWNER, MAX_EVENTS_PER_TODO, MAX_FORMER_LISTS } from './history.ts';
import type { RetentionRepository } from './retention.repository.ts';

/** A deletion of this many events may have left more behind. A full batch can be short of the joinings that must stay. */
const LARGE_DELETION = EVENT_BATCH / 2;

interface Dependencies {
  readonly retention: RetentionRepository;
  readonly formerLists: FormerListRepository;
  readonly events: EventRepository;
  readonly days: number;
}

/** Decides how long events are kept. As a deletion hook, it keeps a deleted list's history for its owner. */
export class RetentionService implements DeletionHook {
  readonly #deps: Dependencies;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  /** Deletes one batch of the events that are too old. Call it until it returns 0. */
  dropExpired(): Promise<number> {
    return this.#deps.retention.deleteBefore(daysAgo(this.#deps.days));
  }

  /**
   * Checks the todos and owners of one batch of new events against their limits. Call it until it returns 0. It asks for
   * another call only after a large batch, since a busy server always has a few new events.
   */
  async trim(): Promise<number> {
    const { retention } = this.#deps;
    const period = await retention.uncheckedPeriod(now());
    if (!period) return 0;
    const ofTodos = await retention.trimTodos(period, MAX_EVENTS_PER_TODO);
    if (ofTodos >= LARGE_DELETION) return ofTodos;
    let most = 0;
    for (const ownerId of await retention.ownersDuring(period))
      most = Math.max(most, await retention.trimOwner(ownerId, MAX_EVENTS_PER_OWNER));
    if (most >= LARGE_DELETION) return most;
    await retention.markChecked(period);
    return period.isFull ? EVENT_BATCH : 0;
  }

  async deleting(tx: Transaction, { listId, ownerId }: ListAudience, at: Instant): Promise<void> {
    const { formerLists } = this.#deps;
    await this.forgetLists(tx, ownerId, await formerLists.beyond(tx, ownerId, MAX_FORMER_LISTS - 1));
    await formerLists.insert(tx, listId, ownerId, at);
  }

  async restoring(tx: Transaction, { listId, ownerId }: ListAudience): Promise<void> {
    await this.#deps.formerLists.delete(tx, ownerId, [listId]);
  }

  /** Erases the history of those of these deleted lists that the user owned. */
  async forgetLists(tx: Transaction, ownerId: string, ids: readonly string[]): Promise<void> {
    const owned = ids.length > 0 ? await this.#deps.formerLists.delete(tx, ownerId, ids) : [];
    if (owned.length > 0) await this.#deps.events.erase(tx, 'place_id', owned);
  }

  /** Erases the history of a user's own lists and inbox, and the user's name in that of other lists. */
  async forgetUser(tx: Transaction, userId: string): Promise<void> {
    const { retention, events } = this.#deps;
    await events.erase(tx, 'place_id', await retention.placesOwnedBy(tx, userId));
    await retention.renameMember(tx, userId, ERASED_MEMBER);
  }
}
