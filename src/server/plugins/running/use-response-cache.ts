import type { ExecutionArgs, ExecutionResult } from 'graphql';
import { LRUCache } from 'lru-cache';
import type { FeedService } from '../../../features/feed/feed.service.ts';
import { fitsIn } from '../../operations/reply-size.ts';
import { SerializedResult } from '../../operations/serialized-result.ts';
import { type Stretch, TextRing } from '../../operations/text-ring.ts';
import type { ServerContext, ServerPlugin } from '../plugin.ts';
import { operationOf } from '../plugin.ts';

const MAX_BYTES = 32 * 1024 * 1024;
const MAX_REPLY_BYTES = MAX_BYTES / 64;
const INDEX = { bytes: 4 * 1024 * 1024, ofEntry: 250 };

interface Entry {
  /**
   * The state of the user's change feed, read before the query ran. So the cached reply may be newer than this state,
   * but never older.
   */
  readonly state: string;
  readonly json: Stretch;
}

/**
 * Caches replies to queries for pages and lists. An entry is served only if the user's change counter is unchanged,
 * which each cache hit checks in the database. So a write on any server takes effect at once, and nothing needs
 * invalidating.
 */
export function useResponseCache(feed: FeedService): ServerPlugin {
  const entries = new LRUCache<string, Entry>({
    maxSize: INDEX.bytes,
    maxEntrySize: INDEX.bytes / 32,
    sizeCalculation: (_entry, key) => 2 * key.length + INDEX.ofEntry,
  });
  const replies = new TextRing(MAX_BYTES);

  async function answer(
    userId: string,
    key: string,
    context: Pick<ServerContext, 'cacheable' | 'isSmall'>,
    execute: () => Promise<ExecutionResult>,
  ): Promise<ExecutionResult> {
    const entry = entries.get(key);
    const last = feed.lastStateOf(userId);
    // If no entry matches the last known state, the query must run, so the current state is not read. The new entry
    // gets the last known state, which is safe even if that state is out of date.
    const state = last !== undefined && last !== entry?.state ? last : await feed.stateOf(userId);
    const stored = entry?.state === state && replies.get(entry.json);
    if (stored) return new SerializedResult(stored);
    const result = await execute();
    if (!context.cacheable || !result.data || result.errors || result.extensions) return result;
    if (!(context.isSmall || fitsIn(MAX_BYTES, result))) return result;
    const json = Buffer.from(JSON.stringify(result));
    if (json.length <= MAX_REPLY_BYTES) entries.set(key, { state, json: replies.put(json) });
    return new SerializedResult(json);
  }

  return {
    onExecute({ context, extendContext, executeFn, setExecuteFn }) {
      const { viewer } = context;
      setExecuteFn((args: ExecutionArgs) => {
        const operation = operationOf(args);
        if (!viewer || !operation?.cacheable) return executeFn(args);
        extendContext({ cacheable: true, keepOutOfCache: () => extendContext({ cacheable: false }) });
        // A query for one todo is not cached, since reading the counter costs as much as reading the todo.
        if (!operation.readsMany) return executeFn(args);
        const key = `${viewer.user.id} ${operation.id} ${JSON.stringify(args.variableValues)}`;
        return answer(viewer.user.id, key, context, () => executeFn(args));
      });
    },
  };
}
