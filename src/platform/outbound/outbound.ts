import { z } from 'zod';
import { type InputPath, invalidInput } from '../../core/errors.ts';
import { addressCheck, writtenAddress } from './addresses.ts';
import { NOT_PUBLIC, type OutboundRequest, type OutboundResult } from './exchange.ts';

const TIMEOUT_MS = 15_000;
const MAX_URL_LENGTH = 2000;

/** An http or https URL, respelled in its standard form. `Outbound.assertAllowed` checks its host. */
export const outboundUrlInput = z
  .string()
  .trim()
  .transform((text, context) => {
    const refuse = (message: string): never => {
      context.addIssue({ code: 'custom', message });
      return z.NEVER;
    };
    const url = text.length > MAX_URL_LENGTH ? null : URL.parse(text);
    if (!url || !/^https?:$/.test(url.protocol) || url.href.length > MAX_URL_LENGTH) {
      return refuse(`Must be an https:// or http:// address of at most ${MAX_URL_LENGTH} characters.`);
    }
    if (url.username || url.password) return refuse('Must not contain a user name or a password.');
    url.hash = '';
    return url.href;
  });

export interface OutboundSettings {
  readonly OUTBOUND: boolean;
  readonly OUTBOUND_ALLOW: readonly string[];
}

/** The one client for addresses that users choose. */
export class Outbound {
  readonly #settings: OutboundSettings;
  readonly #isAllowed: (address: string) => boolean;

  constructor(settings: OutboundSettings) {
    this.#settings = settings;
    this.#isAllowed = addressCheck(settings.OUTBOUND_ALLOW);
  }

  /** Call before a URL is saved. It refuses a written-out address. A name is checked at each request instead. */
  assertAllowed(url: string, path: InputPath): void {
    const address = writtenAddress(new URL(url));
    if (address !== undefined && !this.#isAllowed(address)) throw invalidInput([{ path, message: NOT_PUBLIC }]);
  }

  /** Follows no redirect. Whatever the receiver does, the result is returned and not thrown. */
  async post(request: OutboundRequest): Promise<OutboundResult> {
    const { OUTBOUND, OUTBOUND_ALLOW } = this.#settings;
    if (!OUTBOUND) return { error: 'This server sends nothing, since its operator set OUTBOUND=false.', final: true };
    const [{ post }, { findAddresses }] = await Promise.all([import('./post.ts'), import('./names.ts')]);
    // A name that only the local network knows has a private address, which is of no use without an exception.
    const local = OUTBOUND_ALLOW.length > 0;
    return post(request, {
      isAllowed: this.#isAllowed,
      findAddresses: (name, signal) => findAddresses(name, { local, signal }),
      timeoutMs: TIMEOUT_MS,
    });
  }
}
