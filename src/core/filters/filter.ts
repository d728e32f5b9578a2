import type { NUMBERED_PRIORITIES } from '../todo-limits.ts';
import type { Day } from '../values.ts';

// What a filter's text means. The server turns it into SQL, and the app into a test of each todo.

export const MAX_FILTER_LENGTH = 500;
export const MAX_TERMS = 30;

export type Flag = 'noDate' | 'noTags' | 'assigned' | 'assignedToMe' | 'shared' | 'completed' | 'recurring' | 'subtask';

export type Term =
  | { readonly kind: 'flag'; readonly flag: Flag }
  // Both days are included.
  | { readonly kind: 'due'; readonly from: Day; readonly to: Day }
  | { readonly kind: 'started'; readonly today: Day }
  | { readonly kind: 'priority'; readonly priority: (typeof NUMBERED_PRIORITIES)[number] }
  // `key` is from `foldTag` for a tag, and from `nameKey` for the others.
  | { readonly kind: 'tag' | 'list' | 'section' | 'assignee'; readonly key: string }
  | { readonly kind: 'search'; readonly words: readonly string[] };

export type Filter =
  | Term
  | { readonly kind: 'not'; readonly part: Filter }
  | { readonly kind: 'and' | 'or'; readonly parts: readonly Filter[] };

/** This key of a list also names the inbox. */
export const INBOX_KEY = 'inbox';

export function termsOf(filter: Filter): Term[] {
  return 'parts' in filter ? filter.parts.flatMap(termsOf) : 'part' in filter ? termsOf(filter.part) : [filter];
}

/** Says why a filter's text cannot be read, in a sentence for its author. */
export class FilterError extends Error {
  override readonly name = 'FilterError';
}
