import { Signer } from '../../core/secrets/signer.ts';

export const ATTACHMENTS_PATH = '/attachments/';
// A file's link changes only every five minutes, so that browsers can cache the file. The old link then works for ten
// more minutes.
const STEP_SECONDS = 300;
export const LINK_SECONDS = { min: 2 * STEP_SECONDS, max: 3 * STEP_SECONDS } as const;

/** Makes and checks signed links, with which an <img> or <a> can fetch a file without an Authorization header. */
export class AttachmentLinks {
  readonly #signer: Signer;

  constructor(secret: string) {
    this.#signer = new Signer(secret, 'attachment link');
  }

  pathOf(id: string): string {
    const expires = Math.floor(Date.now() / 1000 / STEP_SECONDS) * STEP_SECONDS + LINK_SECONDS.max;
    return `${ATTACHMENTS_PATH}${id}?expires=${expires}&signature=${this.#signer.sign(`${id} ${expires}`)}`;
  }

  /** Returns 0 for a link that has expired, or whose signature is wrong. */
  secondsLeft(id: string, query: URLSearchParams): number {
    const expires = query.get('expires');
    if (!this.#signer.verify(`${id} ${expires}`, query.get('signature') ?? '')) return 0;
    return Math.max(0, Math.floor(Number(expires) - Date.now() / 1000));
  }
}
