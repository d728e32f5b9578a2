import type { ServerResponse } from 'node:http';
import { Turns } from '../../core/pacing/turns.ts';
import { onResponseEnd } from '../../platform/http/response-end.ts';

const UPLOADS_AT_ONCE = { user: 3, server: 24 } as const;

/** Limits concurrent uploads, to bound their memory. The files of a waiting request are not read, so they use none. */
export class UploadTurns {
  readonly #turns = new Turns(UPLOADS_AT_ONCE);

  /** Resolves when the request may read its files. The turn lasts until its response closes. */
  take(userId: string, response: ServerResponse): Promise<void> {
    return this.#turns.hold(userId, new Promise<void>((end) => onResponseEnd(response, end)));
  }
}
