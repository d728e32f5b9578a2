import pLimit, { type LimitFunction } from 'p-limit';

/** Limits how many tasks run at once, both for each user and for this server. Other tasks wait in a queue. */
export class Turns {
  readonly #perUser: number;
  readonly #server: LimitFunction;
  readonly #users = new Map<string, { readonly limit: LimitFunction; queued: number }>();

  constructor(atOnce: { readonly user: number; readonly server: number }) {
    this.#perUser = atOnce.user;
    this.#server = pLimit(atOnce.server);
  }

  /** Waits for a free slot, and resolves when it has one. The slot stays taken until `until` settles. */
  hold(userId: string, until: Promise<unknown>): Promise<void> {
    return new Promise((begin) => {
      void this.run(userId, async () => {
        begin();
        await until.catch(() => {});
      });
    });
  }

  run<T>(userId: string, work: () => Promise<T>): Promise<T> {
    const user = this.#users.get(userId) ?? { limit: pLimit(this.#perUser), queued: 0 };
    this.#users.set(userId, user);
    user.queued++;
    return user.limit(() => this.#server(work)).finally(() => --user.queued === 0 && this.#users.delete(userId));
  }
}
