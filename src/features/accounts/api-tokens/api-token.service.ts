import { randomUUID } from 'node:crypto';
import { accountGone, DomainError } from '../../../core/errors.ts';
import { now } from '../../../core/values.ts';
import { isOutage } from '../../../platform/database/connecting/outage.ts';
import type { Hints } from '../../../platform/database/hints.ts';
import type { Transaction, Transactions } from '../../../platform/database/transaction.ts';
import type { UserRepository } from '../users/user.repository.ts';
import type { UserLockQueue } from '../users/user-lock-queue.ts';
import type { ApiTokenRepository } from './api-token.repository.ts';
import type { CreatedApiToken } from './api-token.ts';
import { type ApiToken, type ApiTokenDraft, hashSecret, MAX_API_TOKENS, newSecret } from './api-token.ts';

interface Dependencies {
  readonly transactions: Transactions;
  readonly userLocks: UserLockQueue;
  readonly users: UserRepository;
  readonly apiTokens: ApiTokenRepository;
  readonly hints: Hints;
}

// `lastUsedAt` is updated at most once a minute, so that most reads with a token cause no write.
const LAST_USED_PRECISION_MS = 60_000;

export class ApiTokenService {
  readonly #deps: Dependencies;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  list(userId: string, tx?: Transaction): Promise<ApiToken[]> {
    return this.#deps.apiTokens.list(userId, tx);
  }

  create(userId: string, draft: ApiTokenDraft): Promise<CreatedApiToken> {
    const { userLocks, users, apiTokens } = this.#deps;
    return userLocks.of(userId).transaction(async (tx) => {
      if (!(await users.lock(tx, userId))) throw accountGone();
      if ((await apiTokens.list(userId, tx)).length >= MAX_API_TOKENS) {
        throw new DomainError('LIMIT_EXCEEDED', `A user may have ${MAX_API_TOKENS} API tokens at most. Revoke one.`);
      }
      return this.insert(tx, userId, draft);
    });
  }

  async insert(
    tx: Transaction,
    userId: string,
    { name, access, expiresAt = null }: ApiTokenDraft,
  ): Promise<CreatedApiToken> {
    const secret = newSecret();
    const apiToken = { id: randomUUID(), userId, name, access, expiresAt, createdAt: now(), lastUsedAt: null };
    await this.#deps.apiTokens.insert(tx, apiToken, hashSecret(secret));
    return { secret, apiToken };
  }

  async revoke(userId: string, id: string): Promise<ApiToken> {
    const { transactions, apiTokens, hints } = this.#deps;
    const revoked = await transactions.transaction(async (tx) => {
      const token = (await apiTokens.list(userId, tx)).find((candidate) => candidate.id === id);
      if (!token) throw new DomainError('NOT_FOUND', `There is no API token ${id}.`);
      await apiTokens.delete(tx, id);
      return token;
    });
    hints.publish('access', userId);
    return revoked;
  }

  /** Finds the unexpired token that has this secret, and notes that it was used. */
  async use(secret: string): Promise<ApiToken | undefined> {
    const token = await this.#deps.apiTokens.findBySecretHash(hashSecret(secret));
    if (!token || (token.expiresAt !== null && token.expiresAt <= now())) return undefined;
    if (token.lastUsedAt === null || Date.now() - Date.parse(token.lastUsedAt) > LAST_USED_PRECISION_MS) {
      // An outage is ignored, so that the token can still be used to read from a standby, where this write fails.
      await this.#deps.apiTokens.markUsed(token.id).catch((error: unknown) => {
        if (!isOutage(error)) throw error;
      });
    }
    return token;
  }
}
