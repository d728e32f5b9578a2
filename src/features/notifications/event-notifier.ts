import { randomUUID } from 'node:crypto';
import { now } from '../../core/values.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { JobRepository } from '../../platform/jobs/job.repository.ts';
import type { UserService } from '../accounts/user.service.ts';
import type { FeedService } from '../feed/feed.service.ts';
import type { NewEvent } from '../feed/model/event.ts';
import type { ListService } from '../lists/list.service.ts';
import type { NotificationService } from './notification.service.ts';
import type { EventKey, RecipientEventRepository } from './recipient-event.repository.ts';
import { draftOf, losersOf, mayTellMembers, type RecipientEvent } from './recipient-event.ts';

/** The payload of the job that tells users of one write. */
export interface NotifyJob {
  /** The job's own key in the queue. */
  readonly key: string;
  readonly actorId: string;
  readonly events: readonly EventKey[];
  /** The events of lost lists. They are copied here, since a list's events are erased with its owner's account. */
  readonly losses: readonly RecipientEvent[];
}

interface Dependencies {
  readonly recipientEvents: RecipientEventRepository;
  readonly notifications: NotificationService;
  readonly lists: ListService;
  readonly users: UserService;
  readonly feed: FeedService;
  readonly jobs: JobRepository;
}

/** Turns the events of writes into notifications, by a job for each write. */
export class EventNotifier {
  readonly #deps: Dependencies;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  /** Queues the job for the events of a write, unless nobody could be told of them. */
  async queue(tx: Transaction, written: readonly NewEvent[]): Promise<void> {
    const events = written.filter(mayTellMembers).map(({ placeId, id }) => ({ placeId, id }));
    const losses: RecipientEvent[] = [];
    for (const event of written) losses.push(...(await this.#lossesOf(tx, event)));
    const actorId = written[0]?.actorId;
    if (!actorId || events.length + losses.length === 0) return;

    const key = `notify:${randomUUID()}`;
    // An actor's jobs run one at a time, so a flood of them delays nobody else's. The slot is apart from those of the
    // actor's own channels, which may all be waiting for dead receivers.
    const slot = { userId: `actor ${actorId}`, receiverId: `actor ${actorId}` };
    await this.#deps.jobs.replace(tx, 'notify', [
      { key, payload: { key, actorId, events, losses }, runAt: now(), slot },
    ]);
  }

  async tell(job: NotifyJob): Promise<void> {
    const { recipientEvents, notifications, users, feed, jobs } = this.#deps;
    const { key, actorId } = job;
    const find = async (tx?: Transaction): Promise<RecipientEvent[]> => [
      ...(await recipientEvents.of(tx, job.events)),
      ...job.losses,
    ];
    const userIds = (await find()).map(({ userId }) => userId);
    if (userIds.length === 0) return;

    // The lock on the actor keeps the account from being erased while its name is stored.
    await notifications.write(actorId, async (tx) => {
      // Reads again under the locks, since a user may have left the list and rejoined it meanwhile.
      await feed.include(tx, userIds);
      const actorName = await users.nameOf(tx, actorId);
      const drafts = (await find(tx)).map((event) => draftOf(event, actorId, actorName));
      await notifications.add(tx, drafts);
      // Ends the job with this commit. The keys of its notifications would not stop a second run from making again
      // those that have been deleted since.
      await jobs.replace(tx, 'notify', [{ key, payload: job, runAt: null }]);
    });
  }

  async #lossesOf(tx: Transaction, event: NewEvent): Promise<RecipientEvent[]> {
    const userIds = losersOf(event);
    if (userIds.length === 0) return [];
    const { id: eventId, at, placeId, audience } = event;
    const action = event.kind === 'LIST_DELETED' ? 'DELETED' : 'REMOVED';
    // The title of a member's event is the member's name.
    const title = action === 'DELETED' ? event.title : (await this.#deps.lists.get(tx, audience.ownerId, placeId)).name;
    return userIds.map((userId) => ({ eventId, at, userId, action, title, todoId: null, listId: null }));
  }
}
