import { LRUCache } from 'lru-cache';

// A syntax tree takes some hundreds of bytes for each token, so this much text is tens of megabytes at worst.
const CACHED_CHARACTERS = 300_000;

/** For what is made from a document, by its text. Yoga's own caches count entries, however long each is. */
export function documentCache<Made extends object>(): LRUCache<string, Made> {
  return new LRUCache({
    max: 1000,
    maxSize: CACHED_CHARACTERS,
    maxEntrySize: CACHED_CHARACTERS / 10,
    sizeCalculation: (_made, text) => text.length + 1,
  });
}
