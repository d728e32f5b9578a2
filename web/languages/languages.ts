import { type Filter, FilterError } from '../../src/core/filters/filter.ts';
import { type FilterScope, matcherOf } from '../../src/core/filters/filter-matcher.ts';
import { parseFilter } from '../../src/core/filters/filter-parser.ts';
import { parseQuickAdd, type QuickAdd, type Surroundings } from '../../src/core/quick-add/quick-add.ts';
import type { Me } from '../api/logins.ts';
import { usableZone } from '../dates/calendar.ts';
import type { Plan, Todo } from '../plan/plan.ts';

// The server's own parsers for quick add and filters, fed from the replica. They bring in the libraries for dates and
// repeats, which are large, so load this file with `loadLanguages`.

export function readLine(
  text: string,
  plan: Plan,
  me: Me,
  options: Pick<Surroundings, 'listId' | 'literals' | 'hasDueDate'>,
): QuickAdd {
  return parseQuickAdd(text, {
    ...options,
    now: new Date().toISOString(),
    timeZone: usableZone(me.timeZone),
    userId: me.id,
    lists: [...plan.lists.values()],
    detailsOf: (id) => plan.lists.get(id ?? '') ?? { sections: [], members: [{ userId: me.id, name: me.name }] },
  });
}

export type FilterResult =
  | { readonly fault: string }
  /** `showsDone` is true if the filter asks for completed todos. Otherwise they are folded away, and not counted. */
  | { readonly fault: null; readonly todos: readonly Todo[]; readonly showsDone: boolean };

export function runFilter(query: string, plan: Plan, user: FilterScope['user'], today: string): FilterResult {
  try {
    const filter = parseFilter(query, today);
    const matches = matcherOf(filter, { user, lists: [...plan.lists.values()] });
    return { fault: null, todos: [...plan.todos.values()].filter(matches), showsDone: asksForDone(filter) };
  } catch (error) {
    if (error instanceof FilterError) return { fault: error.message };
    throw error;
  }
}

function asksForDone(filter: Filter, isNegated = false): boolean {
  if ('parts' in filter) return filter.parts.some((part) => asksForDone(part, isNegated));
  if (filter.kind === 'not') return asksForDone(filter.part, !isNegated);
  return filter.kind === 'flag' && filter.flag === 'completed' && !isNegated;
}
