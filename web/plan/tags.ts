import { compareNames, isDone, oncePerPlan } from './plan.ts';

/** Every tag in use, by name, with its number of open todos. */
export const tagCounts = oncePerPlan(({ todos }): ReadonlyMap<string, number> => {
  const counts = new Map<string, number>();
  for (const todo of todos.values())
    for (const tag of todo.tags) counts.set(tag, (counts.get(tag) ?? 0) + (isDone(todo) ? 0 : 1));
  return new Map([...counts].sort(([one], [other]) => compareNames(one, other)));
});
