import type { Clock } from '../dates/calendar.ts';
import type { Filtering } from '../filters/use-filtering.ts';
import type { Plan, Section, Todo } from '../plan/plan.ts';
import { compareTexts } from '../plan/plan.ts';
import type { Order } from './orders.ts';

export interface TodoRow {
  readonly kind: 'todo';
  readonly key: string;
  readonly todo: Todo;
  readonly depth: number;
  /** Whether the row's subtasks are hidden. It is undefined if the row has none to show. */
  readonly isCollapsed?: boolean;
  /** The day under which the row stands. */
  readonly day?: string;
  /** The section in which the row stands, or null for a list's todos with none. It is undefined in a fold and in other views. */
  readonly sectionId?: string | null;
  /** When the todo was completed. Only the logbook sets this, and shows it in place of the due date. */
  readonly doneAt?: string;
}

export interface HeadingRow {
  readonly kind: 'heading';
  readonly key: string;
  readonly title: string;
  readonly note?: string;
  /** How many todos stand under the heading, if it says so. */
  readonly count?: number;
  /** A todo that is dropped here becomes due on this day. */
  readonly day?: string;
  /** The heading offers to reschedule these todos. */
  readonly overdue?: readonly Todo[];
}

/** The heading of a section, or of a board's column. */
export interface SectionRow {
  readonly kind: 'section';
  readonly key: string;
  /** Null stands for the todos that have no section. Only a board draws that heading. */
  readonly section: Section | null;
  readonly sectionId: string | null;
  /** The open top-level todos that have started, in the order in which they are shown. */
  readonly todos: readonly Todo[];
  readonly isFolded: boolean;
}

export type Fold = 'later' | 'done';

/** Shows or hides the todos that start later, or the completed ones. They follow it. */
export interface FoldRow {
  readonly kind: 'fold';
  readonly key: string;
  readonly fold: Fold;
  readonly count: number;
  readonly isOpen: boolean;
}

export interface LinkRow {
  readonly kind: 'link';
  readonly key: string;
  readonly title: string;
  readonly note: string;
  readonly href: string;
}

export type Row = TodoRow | HeadingRow | SectionRow | FoldRow | LinkRow;

export interface Column {
  readonly heading: SectionRow;
  readonly rows: readonly Row[];
}

/** A list or the inbox as it is shown. Its todos can be nested, and moved between sections. */
export interface Tree {
  readonly listId: string | null;
  /** False while another order is on, in which todos cannot be reordered. */
  readonly isOwnOrder: boolean;
  /** The first stands for the todos with no section. */
  readonly sections: readonly SectionRow[];
  /** Set if the list is shown as a board. There is one for each of `sections`. */
  readonly columns?: readonly Column[];
}

/** All that a view's rows depend on. */
export interface ViewInputs {
  /** Null until the parser of filters has been loaded. */
  readonly filtering?: Filtering | null;
  readonly plan: Plan;
  readonly userId: string;
  readonly zone: string;
  readonly now: Clock;
  /** Undefined is the view's usual order. */
  readonly order?: Order;
  readonly isBoard: boolean;
  readonly showsDone: boolean;
  readonly showsLater: boolean;
  /** The ids of the todos whose subtasks are hidden, and of the sections that are folded. */
  readonly collapsed: ReadonlySet<string>;
  /** The earlier `completedAt` of todos that were ticked or unticked a moment ago. Their rows stay where they were. */
  readonly lingering: ReadonlyMap<string, string | null>;
}

/** When a todo was completed, for the purpose of placing its row. */
export function doneAt({ lingering }: ViewInputs, todo: Todo): string | null {
  const earlier = lingering.size > 0 ? lingering.get(todo.id) : undefined;
  return earlier === undefined ? todo.completedAt : earlier;
}

/** True if the todo is open, and its own start day has not come. */
export function startsLater(inputs: ViewInputs, todo: Todo): boolean {
  return !!todo.startDate && todo.startDate > inputs.now.day && !doneAt(inputs, todo);
}

export function todoRow(todo: Todo, day?: string): TodoRow {
  return { kind: 'todo', key: todo.id, todo, depth: 0, day };
}

/** Returns a fold's row and, if the fold is open, the rows in it. An empty fold has no row. */
export function foldRows(inputs: ViewInputs, fold: Fold, count: number, rowsIn: () => Row[]): Row[] {
  if (count === 0) return [];
  const isOpen = fold === 'done' ? inputs.showsDone : inputs.showsLater;
  return [{ kind: 'fold', key: fold, fold, count, isOpen }, ...(isOpen ? rowsIn() : [])];
}

/** The fold of completed todos, in a view that does not nest them. */
export function doneRows(inputs: ViewInputs, done: readonly Todo[]): Row[] {
  return foldRows(inputs, 'done', done.length, () => latestDoneFirst(inputs, done).map((todo) => todoRow(todo)));
}

export function isTodoRow(row: Row | undefined): row is TodoRow {
  return row?.kind === 'todo';
}

export function latestDoneFirst(inputs: ViewInputs, todos: readonly Todo[]): Todo[] {
  return todos.toSorted((one, other) => compareTexts(doneAt(inputs, other) ?? '', doneAt(inputs, one) ?? ''));
}
