import { isOutage } from '../../platform/database/connecting/outage.ts';
import type { Topic } from '../../platform/database/hints.ts';
import type { Viewer } from '../accounts/users/viewer.ts';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** What a subscription sends. A source remembers how far it has read. */
export interface Source<Item> {
  /** The hint that says that there may be more to read. */
  readonly topic: Topic;
  /** Reads on from the last read. `hasMore` asks for another read without a hint. */
  read(): Promise<{ readonly item: Item | undefined; readonly hasMore: boolean }>;
}

export interface Opening<Item> {
  readonly source: Source<Item>;
  /** Sent at once, before anything from the source. */
  readonly first?: Item;
}

/**
 * One subscription. It has no queue of events, and reads its source only when the client is ready for more. So
 * nothing accumulates if a client stops reading, and a missed or repeated `wake` does no harm.
 */
export class Stream<Item> implements AsyncIterableIterator<Item> {
  readonly #source: Source<Item>;
  readonly #viewer: Viewer;
  readonly #onClose: () => void;
  #expiry: NodeJS.Timeout | undefined;
  #first: Item | undefined;
  // Whether the source must be read. It starts as true, since a write may have committed after the source was made
  // and before this stream was registered.
  #due = true;
  #resume: (() => void) | undefined;
  #closed = false;
  #reason: Error | undefined;

  constructor(viewer: Viewer, { source, first }: Opening<Item>, onClose: () => void) {
    this.#source = source;
    this.#viewer = viewer;
    this.#first = first;
    this.#onClose = onClose;
    const { expiresAt } = viewer;
    if (expiresAt !== null) {
      this.#expiry = setTimeout(() => this.wake(), Math.min(expiresAt - Date.now() + 10, LONGEST_TIMER_MS));
    }
  }

  get topic(): Topic {
    return this.#source.topic;
  }

  wake(): void {
    this.#due = true;
    this.#resume?.();
  }

  /** Ends the stream. The client is told the reason, if there is one. */
  close(reason?: Error): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#reason = reason;
    clearTimeout(this.#expiry);
    this.#onClose();
    this.wake();
  }

  async next(): Promise<IteratorResult<Item>> {
    let item = this.#first;
    this.#first = undefined;
    while (!item && !this.#closed) {
      if (this.#due) item = await this.#read();
      else await new Promise<void>((resolve) => (this.#resume = resolve));
    }
    if (item) return { done: false, value: item };
    if (this.#reason) throw this.#reason;
    return { done: true, value: undefined };
  }

  // This class is not an async generator, because a generator's return() waits for the pending next(), which may never
  // resolve.
  async return(): Promise<IteratorResult<Item>> {
    this.close();
    return { done: true, value: undefined };
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async #read(): Promise<Item | undefined> {
    this.#due = false;
    try {
      await this.#viewer.confirm();
      const { item, hasMore } = await this.#source.read();
      this.#due ||= hasMore;
      return item;
    } catch (error) {
      // An outage leaves the stream open. The next poll wakes it, and it continues where it stopped.
      if (!isOutage(error)) this.close(error as Error);
      return undefined;
    }
  }
}
