import type { ServerResponse } from 'node:http';
import pLimit, { type LimitFunction } from 'p-limit';

const UPLOADS_AT_ONCE = { user: 3, server: 24 } as const;

/** Bounds the memory of uploads. A request that has no turn yet waits on the wire, where it takes none. */
export class UploadTurns {
  readonly #server = pLimit(UPLOADS_AT_ONCE.server);
  readonly #users = new Map<string, { readonly limit: LimitFunction; requests: number }>();

  /** Resolves when the request may read its files. The turn lasts until its response closes. */
  take(userId: string, response: ServerResponse): Promise<void> {
    const user = this.#users.get(userId) ?? { limit: pLimit(UPLOADS_AT_ONCE.user), requests: 0 };
    this.#users.set(userId, user);
    user.requests++;
    return new Promise((begin) => {
      const hold = (): Promise<void> =>
        new Promise((end) => {
          begin();
          if (response.closed) end();
          else response.once('close', end);
        });
      void user.limit(() => this.#server(hold)).then(() => --user.requests === 0 && this.#users.delete(userId));
    });
  }
}
