import type { ExecutionArgs, ExecutionResult } from 'graphql';
import { LRUCache } from 'lru-cache';
import type { FeedService } from '../../features/feed/feed.service.ts';
import { fitsIn } from '../operations/reply-size.ts';
import type { ServerPlugin } from './plugin.ts';
import { operationOf } from './plugin.ts';

const MAX_BYTES = 16 * 1024 * 1024;
const ENTRY_OVERHEAD_BYTES = 400;

/**
 * Replies to queries about todos. The key holds the user's change counter, read from the database for
 * each request, so a write on any server makes older entries unreachable: nothing is ever invalidated.
 */
export function useResponseCache(feed: FeedService): ServerPlugin {
  // As text, so that each request gets a result of its own, which other plugins are free to change.
  const results = new LRUCache<string, string>({
    maxSize: MAX_BYTES,
    maxEntrySize: MAX_BYTES / 16,
    sizeCalculation: (json, key) => 2 * (json.length + key.length) + ENTRY_OVERHEAD_BYTES,
  });

  return {
    onExecute({ context: { viewer }, extendContext, executeFn, setExecuteFn }) {
      setExecuteFn(async (args: ExecutionArgs): Promise<ExecutionResult> => {
        const operation = operationOf(args);
        if (!viewer || !operation?.cacheable) return executeFn(args);
        extendContext({ cacheable: true });
        // The counter is read first. If a write slips in after it, the entry is newer than its key, never older.
        const state = await feed.stateOf(viewer.user.id);
        const key = `${viewer.user.id} ${state} ${operation.id} ${JSON.stringify(args.variableValues)}`;
        const known = results.get(key);
        if (known) return JSON.parse(known);
        const result = await executeFn(args);
        if (result.data && !result.errors && fitsIn(MAX_BYTES, result)) results.set(key, JSON.stringify(result));
        return result;
      });
    },
  };
}
