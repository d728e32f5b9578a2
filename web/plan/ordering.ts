import type { Destination, Run } from './edit.ts';
import { byPosition, type List, type Plan, type Todo } from './plan.ts';
import { todosAt } from './tree.ts';

interface Item {
  readonly id: string;
}

/** Returns the lists in the server's order for this user, in which the archived ones keep their places. */
export function listsByPosition({ lists }: Plan): List[] {
  return [...lists.values()].sort(byPosition);
}

/** Returns the id of the item before this one, or null if this one is first. */
export function predecessorOf(items: readonly Item[], id: string): string | null {
  return items[items.findIndex((item) => item.id === id) - 1]?.id ?? null;
}

/** Returns the items with one of them just after another. It goes first if `afterId` is null, and last if that is gone. */
export function movedAfter<Each extends Item>(items: readonly Each[], id: string, afterId: string | null): Each[] {
  const others = items.filter((item) => item.id !== id);
  const index = afterId === null ? 0 : others.findIndex((item) => item.id === afterId) + 1 || others.length;
  return others.toSpliced(index, 0, ...items.filter((item) => item.id === id));
}

/**
 * Splits todos into runs of neighbours that share a section. A run's place is given by a sibling that is not among the
 * todos, or else by the run before it.
 */
export function runsOf(plan: Plan, todos: readonly Todo[]): Run[] {
  const named = new Set(todos);
  const runs: Run[] = [];
  for (const [first] of Map.groupBy(todos, ({ listId, parentId }) => `${listId} ${parentId}`).values()) {
    if (!first) continue;
    const place = { listId: first.listId, parentId: first.parentId };
    const siblings = todosAt(plan, place);
    let ids: string[] = [];
    for (const [index, sibling] of siblings.entries()) {
      if (!named.has(sibling)) continue;
      const { id, sectionId } = sibling;
      const previous = siblings[index - 1];
      if (!previous || !named.has(previous) || previous.sectionId !== sectionId) {
        const anchor: Partial<Destination> = previous
          ? { afterId: previous.id }
          : { beforeId: siblings.find((each) => !named.has(each))?.id };
        ids = [];
        runs.push({ ids, to: { ...place, sectionId, ...anchor } });
      }
      ids.push(id);
    }
  }
  return runs;
}
