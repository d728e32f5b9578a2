import type { ReactNode } from 'react';
import { dueOf } from '../dates/calendar.ts';
import { formatDue } from '../dates/date-words.ts';
import type { FilterResult } from '../languages/languages.ts';
import { listName } from '../plan/plan.ts';
import { useNow } from '../session/use-now.ts';
import { useMe, usePlan } from '../session/use-session.ts';
import { counted } from '../ui/counted.ts';
import { SOONEST_FIRST, sorted } from '../views/orders.ts';
import { shownOf } from './use-filtering.ts';

const MOST_SHOWN = 4;

/** The first todos that a filter finds. Its height is fixed, so that the buttons below it stay in place. */
export function FilterPreview({ result }: { result: FilterResult | null }): ReactNode {
  const [plan, { timeZone }, today] = [usePlan(), useMe(), useNow().day];
  const todos = result ? shownOf(result) : [];
  return (
    <section className="filter-preview" aria-label="Preview">
      <p className="muted small" role="status">
        {result ? (result.fault ?? `${counted(todos.length, 'todo')} now`) : 'Type a filter, or press the terms below.'}
      </p>
      <ul>
        {sorted(todos, SOONEST_FIRST, timeZone)
          .slice(0, MOST_SHOWN)
          .map((todo) => {
            const due = dueOf(todo, timeZone);
            return (
              <li key={todo.id}>
                <span className="truncated">{todo.title}</span>
                <span className="muted small truncated">
                  {due && `${formatDue(due, today)} · `}
                  {listName(plan, todo.listId)}
                </span>
              </li>
            );
          })}
      </ul>
    </section>
  );
}
