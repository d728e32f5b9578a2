import { hkdfSync, randomUUID } from 'node:crypto';
import { EncryptJWT, errors, jwtDecrypt } from 'jose';
import type { ThrottleRepository } from '../throttles/throttle.repository.ts';
import { type Throttle, throttle } from '../throttles/throttle.ts';
import { TICKET_MINUTES } from './sso.ts';

export interface Ticket<Content> {
  readonly id: string;
  readonly content: Content;
}

/** Encrypts what a client keeps between two steps, so that any server can take the second step, with no cookie. */
export class Tickets<Content> {
  readonly #key: Uint8Array;
  readonly #throttles: ThrottleRepository;

  /** Each purpose has its own key, so a ticket of one kind does not open as another. */
  constructor(secret: string, purpose: string, throttles: ThrottleRepository) {
    this.#key = new Uint8Array(hkdfSync('sha256', secret, '', `todoql ${purpose}`, 32));
    this.#throttles = throttles;
  }

  seal(content: Content): Promise<string> {
    return new EncryptJWT({ id: randomUUID(), content })
      .setProtectedHeader({ alg: 'dir', enc: 'A256GCM' })
      .setExpirationTime(`${TICKET_MINUTES} minutes`)
      .encrypt(this.#key);
  }

  /** Returns undefined for a ticket that is forged, expired or spent. */
  async open(sealed: string): Promise<Ticket<Content> | undefined> {
    try {
      const { payload } = await jwtDecrypt<Ticket<Content>>(sealed, this.#key, { keyManagementAlgorithms: ['dir'] });
      return (await this.#throttles.peek(singleUse(payload))) > 0 ? undefined : payload;
    } catch (error) {
      if (error instanceof errors.JOSEError) return undefined;
      throw error;
    }
  }

  /** Returns false if another request has spent the ticket first. */
  async spend(ticket: Ticket<Content>): Promise<boolean> {
    return (await this.#throttles.count(singleUse(ticket))) === 0;
  }
}

/** The record of a use outlasts the ticket, also if the servers' clocks differ by some minutes. */
function singleUse({ id }: Ticket<unknown>): Throttle {
  return throttle(1, TICKET_MINUTES * 2, 'ticket', id);
}
