import { generateKeyPairSync } from 'node:crypto';
import type { Database, Queries } from '../../../platform/database/database.ts';
import type { PushKeyEntity } from './push-key.entity.ts';

export interface PushKey {
  readonly publicKey: string;
  readonly privateKey: string;
}

/** Browsers bind their subscriptions to the public key, so the pair is made once and never changes. */
export class PushKeyRepository {
  readonly #db: Queries<typeof PushKeyEntity>;
  #key: Promise<PushKey> | undefined;

  constructor(database: Database) {
    this.#db = database.queries();
  }

  get(): Promise<PushKey> {
    this.#key ??= this.#findOrCreate().catch((error: unknown) => {
      this.#key = undefined;
      throw error;
    });
    return this.#key;
  }

  async #findOrCreate(): Promise<PushKey> {
    const stored = this.#db().selectFrom('push_key').select(['public_key as publicKey', 'private_key as privateKey']);
    const found = await stored.executeTakeFirst();
    if (found) return found;
    const { publicKey, privateKey } = newPushKey();
    // If two servers get here at once, the first insert wins, and both read that row.
    await this.#db()
      .insertInto('push_key')
      .values({ id: 1, public_key: publicKey, private_key: privateKey })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
    return stored.executeTakeFirstOrThrow();
  }
}

// web-push can make a pair too, but that library is loaded only to send.
function newPushKey(): PushKey {
  const pair = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  // The SPKI encoding ends with the uncompressed point, which is the form that browsers take.
  const point = pair.publicKey.export({ type: 'spki', format: 'der' }).subarray(-65);
  return { publicKey: point.toString('base64url'), privateKey: String(pair.privateKey.export({ format: 'jwk' }).d) };
}
