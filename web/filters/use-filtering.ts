import { useMemo } from 'react';
import type { FilterResult } from '../languages/languages.ts';
import { useLanguages } from '../languages/load-languages.ts';
import { isDone, type Plan, type Todo } from '../plan/plan.ts';
import { useNow } from '../session/use-now.ts';
import { useMe } from '../session/use-session.ts';

export type Filtering = (query: string, plan: Plan) => FilterResult;

/** Returns a function that runs a filter for the user and today. It is null until the parser has been loaded. */
export function useFiltering(isNeeded: boolean): Filtering | null {
  const [languages, me, today] = [useLanguages(isNeeded), useMe(), useNow().day];
  return useMemo(
    () => languages && ((query, plan) => languages.runFilter(query, plan, me, today)),
    [languages, me, today],
  );
}

/** Returns the todos that a filter's page shows outside its fold. */
export function shownOf(result: FilterResult): readonly Todo[] {
  if (result.fault !== null) return [];
  return result.showsDone ? result.todos : result.todos.filter((todo) => !isDone(todo));
}
