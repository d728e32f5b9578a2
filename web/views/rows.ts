import type { Clock } from '../dates/calendar.ts';
import type { Plan, Todo } from '../plan/plan.ts';
import { compareTexts } from '../plan/plan.ts';

export interface TodoRow {
  readonly kind: 'todo';
  readonly key: string;
  readonly todo: Todo;
  readonly depth: number;
  /** Whether the row's subtasks are hidden. It is undefined if the row has none to show. */
  readonly isCollapsed?: boolean;
  /** The day under which the row stands. */
  readonly day?: string;
}

export interface HeadingRow {
  readonly kind: 'heading';
  readonly key: string;
  readonly title: string;
  readonly note?: string;
  /** A todo that is dropped here becomes due on this day. */
  readonly day?: string;
  /** The heading offers to reschedule these todos. */
  readonly overdue?: readonly Todo[];
}

/** Shows or hides the completed todos, which follow it. */
export interface FoldRow {
  readonly kind: 'fold';
  readonly key: string;
  readonly count: number;
}

export interface LinkRow {
  readonly kind: 'link';
  readonly key: string;
  readonly title: string;
  readonly note: string;
  readonly href: string;
}

export type Row = TodoRow | HeadingRow | FoldRow | LinkRow;

/** All that a view's rows depend on. */
export interface ViewInputs {
  readonly plan: Plan;
  readonly userId: string;
  readonly zone: string;
  readonly now: Clock;
  readonly showsDone: boolean;
  readonly collapsed: ReadonlySet<string>;
  /** The earlier `completedAt` of todos that were ticked or unticked a moment ago. Their rows stay where they were. */
  readonly lingering: ReadonlyMap<string, string | null>;
}

/** When a todo was completed, for the purpose of placing its row. */
export function doneAt({ lingering }: ViewInputs, todo: Todo): string | null {
  const earlier = lingering.get(todo.id);
  return earlier === undefined ? todo.completedAt : earlier;
}

export function todoRow(todo: Todo, day?: string): TodoRow {
  return { kind: 'todo', key: todo.id, todo, depth: 0, day };
}

export function foldRow(count: number): FoldRow[] {
  return count > 0 ? [{ kind: 'fold', key: 'fold', count }] : [];
}

export function isTodoRow(row: Row | undefined): row is TodoRow {
  return row?.kind === 'todo';
}

export function latestDoneFirst(inputs: ViewInputs, todos: readonly Todo[]): Todo[] {
  return todos.toSorted((one, other) => compareTexts(doneAt(inputs, other) ?? '', doneAt(inputs, one) ?? ''));
}
