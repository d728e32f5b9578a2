import { dueOf } from '../dates/calendar.ts';
import { isDone, type Plan } from '../plan/plan.ts';

/** The numbers of open todos that stand beside the pages' names. */
export interface Counts {
  readonly today: number;
  readonly assigned: number;
  /** By list. The inbox is null. */
  readonly lists: ReadonlyMap<string | null, number>;
}

export function countsOf({ todos }: Plan, userId: string, today: string, zone: string): Counts {
  const counts = { today: 0, assigned: 0, lists: new Map<string | null, number>() };
  for (const todo of todos.values()) {
    if (isDone(todo)) continue;
    counts.lists.set(todo.listId, (counts.lists.get(todo.listId) ?? 0) + 1);
    if (todo.assigneeId === userId) counts.assigned++;
    if ((dueOf(todo, zone)?.day ?? '~') <= today) counts.today++;
  }
  return counts;
}
