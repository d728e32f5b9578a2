import { DomainError } from '../../core/errors.ts';
import { Budget } from '../../core/pacing/budget.ts';
import type { Hints, Topic } from '../../platform/database/hints.ts';
import type { Viewer } from '../accounts/users/viewer.ts';
import { type Opening, Stream } from './stream.ts';

const MAX_STREAMS_PER_USER = 100;

/** The subscriptions that are open on this server. */
export class StreamService {
  readonly #byUser = new Map<string, Set<Stream<unknown>>>();
  readonly #slots = new Budget(MAX_STREAMS_PER_USER);
  #closed = false;

  constructor(hints: Hints) {
    hints.on('todos', (userId) => this.#wake(userId, 'todos'));
    hints.on('notifications', (userId) => this.#wake(userId, 'notifications'));
    hints.on('access', (userId) => this.#wake(userId));
    hints.on('poll', () => {
      for (const stream of this.#all()) stream.wake();
    });
  }

  get count(): number {
    return this.#all().length;
  }

  open<Item>(viewer: Viewer, opening: Opening<Item>): Stream<Item> {
    const userId = viewer.user.id;
    if (this.#closed) throw shuttingDown();
    const streams = this.#byUser.get(userId) ?? new Set();
    const share = this.#slots.tryTake(viewer.callerId, 1);
    if (!share) {
      throw new DomainError('LIMIT_EXCEEDED', `A user may have ${MAX_STREAMS_PER_USER} subscriptions open at most.`);
    }
    const stream = new Stream(viewer, opening, () => {
      share.release();
      streams.delete(stream);
      if (streams.size === 0) this.#byUser.delete(userId);
    });
    this.#byUser.set(userId, streams.add(stream));
    return stream;
  }

  close(): void {
    this.#closed = true;
    for (const stream of this.#all()) stream.close(shuttingDown());
  }

  /** With no `topic`, wakes all the user's streams. */
  #wake(userId: string, topic?: Topic): void {
    for (const stream of this.#byUser.get(userId) ?? []) if (!topic || stream.topic === topic) stream.wake();
  }

  #all(): Stream<unknown>[] {
    return [...this.#byUser.values()].flatMap((streams) => [...streams]);
  }
}

function shuttingDown(): DomainError {
  return new DomainError('UNAVAILABLE', 'The server is shutting down. Subscribe again with your last cursor.');
}
