import { randomUUID } from 'node:crypto';
import { Signer } from '../../../core/secrets/signer.ts';

/**
 * Makes codes that a request stores and a job mails later. The job is given only a seed, from which the code cannot be
 * derived without the server's secret. So no code is ever in the database.
 */
export class CodeSeeds {
  readonly #signer: Signer;

  constructor(secret: string) {
    this.#signer = new Signer(secret, 'mailed code');
  }

  next(): { seed: string; code: string } {
    const seed = randomUUID();
    return { seed, code: this.codeOf(seed) };
  }

  /** The code has the form of those from `newCode`. */
  codeOf(seed: string): string {
    return Buffer.from(this.#signer.sign(seed), 'base64url').toString('hex', 0, 16);
  }
}
