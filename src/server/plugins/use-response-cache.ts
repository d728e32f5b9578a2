import type { ExecutionArgs, ExecutionResult } from 'graphql';
import { LRUCache } from 'lru-cache';
import type { FeedService } from '../../features/feed/feed.service.ts';
import { fitsIn } from '../operations/reply-size.ts';
import { SerializedResult } from '../operations/serialized-result.ts';
import type { ServerPlugin } from './plugin.ts';
import { operationOf } from './plugin.ts';

const MAX_BYTES = 16 * 1024 * 1024;
const ENTRY_OVERHEAD_BYTES = 600;

interface Entry {
  /** Of the user's feed, at some time before the rows were read. So the entry may be newer than this, but never older. */
  readonly state: string;
  /** As bytes, which take half the room of text and are no work for the garbage collector. */
  readonly json: Buffer<ArrayBuffer>;
}

/**
 * Replies to queries for pages and lists. An entry is served only if the user's change counter, read from the database
 * for that request, still stands where it stood. So a write on any server takes hold at once, and nothing is invalidated.
 */
export function useResponseCache(feed: FeedService): ServerPlugin {
  const entries = new LRUCache<string, Entry>({
    maxSize: MAX_BYTES,
    maxEntrySize: MAX_BYTES / 32,
    sizeCalculation: ({ json }, key) => json.length + 2 * key.length + ENTRY_OVERHEAD_BYTES,
  });

  async function answer(
    userId: string,
    key: string,
    isSmall: boolean | undefined,
    execute: () => Promise<ExecutionResult>,
  ): Promise<ExecutionResult> {
    const entry = entries.get(key);
    const last = feed.lastStateOf(userId);
    // With no entry that could be good, a state that was read earlier serves as well.
    const state = last !== undefined && last !== entry?.state ? last : await feed.stateOf(userId);
    if (entry?.state === state) return new SerializedResult(entry.json);
    const result = await execute();
    if (!result.data || result.errors || result.extensions || !(isSmall || fitsIn(MAX_BYTES, result))) return result;
    const json = ownBytes(JSON.stringify(result));
    entries.set(key, { state, json });
    return new SerializedResult(json);
  }

  return {
    onExecute({ context: { viewer, isSmall }, extendContext, executeFn, setExecuteFn }) {
      setExecuteFn((args: ExecutionArgs) => {
        const operation = operationOf(args);
        if (!viewer || !operation?.cacheable) return executeFn(args);
        extendContext({ cacheable: true });
        // To read the counter costs what it does to read one todo.
        if (!operation.readsMany) return executeFn(args);
        const key = `${viewer.user.id} ${operation.id} ${JSON.stringify(args.variableValues)}`;
        return answer(viewer.user.id, key, isSmall, () => executeFn(args));
      });
    },
  };
}

/** A small Buffer is otherwise a slice of a shared one, all of which it would keep alive. */
function ownBytes(text: string): Buffer<ArrayBuffer> {
  const bytes = Buffer.allocUnsafeSlow(Buffer.byteLength(text));
  bytes.write(text);
  return bytes;
}
