import { Signer } from '../../../core/secrets/signer.ts';
import type { ExportFormat } from '../formats/format-names.ts';
import { EXPORTS } from '../formats/format-names.ts';

export const EXPORTS_PATH = '/exports/';
export const EXPORT_LINK_MINUTES = 10;

/** The signed content of an export link: who may download what, and until when. */
export interface ExportTicket {
  readonly userId: string;
  readonly grant: string;
  readonly format: ExportFormat;
  readonly listId: string | null;
  /** In milliseconds since 1970. */
  readonly expiresAt: number;
}

/**
 * Makes and verifies signed links, so that an <a> element can download an export without an Authorization header. The
 * secret part is in the query string, which is never logged.
 */
export class ExportLinks {
  readonly #signer: Signer;

  constructor(secret: string) {
    this.#signer = new Signer(secret, 'export link');
  }

  pathOf(ticket: ExportTicket): string {
    const text = Buffer.from(JSON.stringify(ticket)).toString('base64url');
    return `${EXPORTS_PATH}todos.${EXPORTS[ticket.format].extension}?ticket=${text}&signature=${this.#signer.sign(text)}`;
  }

  /** Returns undefined if the link has expired or its signature is wrong. */
  read(query: URLSearchParams): ExportTicket | undefined {
    const text = query.get('ticket') ?? '';
    if (!this.#signer.verify(text, query.get('signature') ?? '')) return undefined;
    const ticket: ExportTicket = JSON.parse(Buffer.from(text, 'base64url').toString());
    return ticket.expiresAt > Date.now() ? ticket : undefined;
  }
}
