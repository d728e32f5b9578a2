import { foldTag } from '../../src/core/text/folding.ts';
import { storable } from './limits.ts';
import type { Patch } from './patch.ts';
import { compareNames, compareTexts, oncePerPlan, type Plan, type Todo } from './plan.ts';

// Spellings that `foldTag` makes equal are one tag, as they are on the server.

export interface Tag {
  /** The spelling that the most todos have. */
  readonly name: string;
  readonly todos: readonly Todo[];
}

/** Renames a tag or, if `to` is null, deletes it. */
export interface TagChange {
  readonly from: string;
  readonly to: string | null;
}

const tagsByKey = oncePerPlan(({ todos }): ReadonlyMap<string, Tag> => {
  const uses = new Map<string, Todo[]>();
  for (const todo of todos.values()) for (const tag of todo.tags) uses.get(tag)?.push(todo) ?? uses.set(tag, [todo]);
  const mostUsedFirst = [...uses].sort(
    ([one, some], [other, others]) => others.length - some.length || compareTexts(one, other),
  );
  const tags = new Map<string, Tag>();
  for (const [spelling, some] of mostUsedFirst) {
    const key = foldTag(spelling);
    const known = tags.get(key);
    const all = known ? [...new Set([...known.todos, ...some])] : some;
    tags.set(key, { name: known?.name ?? spelling, todos: all });
  }
  return tags;
});

/** Every tag in use, in the order of their names. */
export const tagCounts = oncePerPlan((plan): ReadonlyMap<string, Tag> => {
  const tags = [...tagsByKey(plan).values()].sort((one, other) => compareNames(one.name, other.name));
  return new Map(tags.map((tag) => [tag.name, tag]));
});

/** Finds a tag by any of its spellings. */
export function findTag(plan: Plan, spelling: string): Tag | undefined {
  return tagsByKey(plan).get(foldTag(spelling));
}

export function todosWithTag(plan: Plan, spelling: string): readonly Todo[] {
  return findTag(plan, spelling)?.todos ?? [];
}

/** Returns typed text as the server would store it in a tag. */
export function tagOf(text: string): string {
  return storable(text).toLowerCase().normalize('NFC');
}

/** Returns a todo's tags after a change, or the same array if it lacks the tag. Merged tags keep the earlier place. */
export function retagged(tags: readonly string[], { from, to }: TagChange): readonly string[] {
  const [oldKey, newKey] = [foldTag(from), to && foldTag(to)];
  if (!tags.some((tag) => foldTag(tag) === oldKey)) return tags;
  return [...new Set(tags.flatMap((tag) => ([oldKey, newKey].includes(foldTag(tag)) ? (to ?? []) : tag)))];
}

/** Returns the patch that turns one set of tags into another. */
export function tagPatch(before: readonly string[], after: readonly string[]): Patch {
  const addTags = after.filter((tag) => !before.includes(tag));
  const removeTags = before.filter((tag) => !after.includes(tag));
  return { ...(addTags.length > 0 && { addTags }), ...(removeTags.length > 0 && { removeTags }) };
}
