import { invalidInput } from '../../../core/errors.ts';
import { MAX_TAGS } from '../../../core/todo-limits.ts';

/** Replaces a todo's tags, or else adds and removes some. */
export interface TagPatch {
  readonly tags?: readonly string[];
  readonly addTags?: readonly string[] | null;
  readonly removeTags?: readonly string[] | null;
}

/** Returns a todo's tags after a patch. Added tags go last, and a tag that the todo has already keeps its place. */
export function tagsAfter(stored: readonly string[], { tags, addTags, removeTags }: TagPatch): readonly string[] {
  if (!addTags && !removeTags) return tags ?? stored;
  // The patch's tags are in NFC, but an early release stored tags as they were typed.
  const kept = stored.filter((tag) => !removeTags?.includes(tag.normalize('NFC')));
  const known = new Set(kept.map((tag) => tag.normalize('NFC')));
  const merged = [...kept, ...(addTags ?? []).filter((tag) => !known.has(tag))];
  if (merged.length <= MAX_TAGS) return merged;
  throw invalidInput([{ path: ['input', 'addTags'], message: `Would give the todo more than ${MAX_TAGS} tags.` }]);
}
