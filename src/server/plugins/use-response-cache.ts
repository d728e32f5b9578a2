import type { ExecutionResult } from 'graphql';
import { LRUCache } from 'lru-cache';
import { digest } from '../../core/digest.ts';
import type { SyncService } from '../../features/sync/sync.service.ts';
import type { Operation } from '../operations/operations.ts';

const MAX_BYTES = 16 * 1024 * 1024;
const ENTRY_OVERHEAD_BYTES = 400;

/** A result that is already text. */
export interface StoredResult extends ExecutionResult {
  stringify(): string;
  etag(): string;
}

/**
 * Replies to queries about todos. The key holds the user's change counter, read from the database for
 * each request, so a write on any server makes older entries unreachable: nothing is ever invalidated.
 */
export class ResponseCache {
  readonly #sync: SyncService;
  readonly #results = new LRUCache<string, StoredResult>({
    maxSize: MAX_BYTES,
    maxEntrySize: MAX_BYTES / 16,
    sizeCalculation: (result, key) => 2 * (result.stringify().length + key.length) + ENTRY_OVERHEAD_BYTES,
  });

  constructor(sync: SyncService) {
    this.#sync = sync;
  }

  async through(
    userId: string,
    operation: Operation,
    variables: object,
    execute: () => Promise<ExecutionResult>,
  ): Promise<ExecutionResult> {
    // The counter is read first. If a write slips in after it, the entry is newer than its key, never older.
    const key = `${userId} ${await this.#sync.latestCursor(userId)} ${operation.id} ${JSON.stringify(variables)}`;
    const known = this.#results.get(key);
    if (known) return known;
    const result = await execute();
    if (result.errors) return result;
    const stored = store(JSON.stringify(result));
    this.#results.set(key, stored);
    return stored;
  }
}

export function isStored(result: ExecutionResult): result is StoredResult {
  return 'etag' in result;
}

function store(json: string): StoredResult {
  let etag: string | undefined;
  return {
    stringify: () => json,
    // Weak, because the same reply may travel with or without gzip.
    etag: () => (etag ??= `W/"${digest(json).slice(0, 27)}"`),
  };
}
