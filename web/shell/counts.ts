import { isArchived, isDone, type Plan, type Todo } from '../plan/plan.ts';
import { tagCounts } from '../plan/tags.ts';
import { hasStarted } from '../plan/tree.ts';
import { dayInToday } from '../views/dated-rows.ts';

/** The numbers that stand beside the pages' names. Each counts the open todos that its page shows outside its folds. */
export interface Counts {
  readonly today: number;
  readonly assigned: number;
  /** By list. The inbox is null, and an archived list has no count. */
  readonly lists: ReadonlyMap<string | null, number>;
  /** In the order of the tags' names. A tag with nothing to do is left out. */
  readonly tags: ReadonlyMap<string, number>;
}

export function countsOf(plan: Plan, userId: string, today: string, zone: string): Counts {
  const counts = { today: 0, assigned: 0, lists: new Map<string | null, number>(), tags: new Map<string, number>() };
  const isOpen = (todo: Todo): boolean => !isDone(todo) && !isArchived(plan, todo.listId);
  for (const todo of plan.todos.values()) {
    if (!isOpen(todo)) continue;
    if (dayInToday(todo, today, zone)) counts.today++;
    if (!hasStarted(plan, todo, today)) continue;
    counts.lists.set(todo.listId, (counts.lists.get(todo.listId) ?? 0) + 1);
    if (todo.assigneeId === userId) counts.assigned++;
  }
  for (const [name, { todos }] of tagCounts(plan)) {
    const count = todos.filter((todo) => isOpen(todo) && hasStarted(plan, todo, today)).length;
    if (count > 0) counts.tags.set(name, count);
  }
  return counts;
}

/** Returns the `most` tags with the highest counts, still in the order of their names. */
export function busiestTags({ tags }: Counts, most: number): [string, number][] {
  const all = [...tags];
  const busiest = new Set(all.toSorted(([, one], [, other]) => other - one).slice(0, most));
  return all.filter((tag) => busiest.has(tag));
}
