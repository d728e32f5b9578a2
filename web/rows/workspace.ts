import { createContext, useContext } from 'react';
import type { Drag, SectionDrag } from '../dragging/drop-target.ts';
import { isDone, type Todo, todosOf } from '../plan/plan.ts';
import type { Session } from '../session/session.ts';
import { currentRoute } from '../shell/route.ts';
import { Observable } from '../state/observable.ts';
import { isTodoRow, type Row, type Tree } from '../views/rows.ts';

/** Long enough to see the tick, and for a double click to end before the next row moves under the pointer. */
const LINGER_MS = 1200;

/** What the user is doing with the rows on the screen. The rows, the commands and dragging all share it. */
export class Workspace {
  readonly session: Session;
  /** The selected todos' ids, or null while the user is not selecting. */
  readonly selection = new Observable<ReadonlySet<string> | null>(null);
  /** The todo that the keyboard is on. It is a new object each time that the row should take the focus. */
  readonly cursor = new Observable<{ readonly id: string; readonly takesFocus: boolean } | null>(null);
  readonly lingering = new Observable<ReadonlyMap<string, string | null>>(new Map());
  /** The ids of the todos whose subtasks are hidden, and of the sections that are folded. */
  readonly collapsed: Observable<ReadonlySet<string>>;
  readonly drag = new Observable<Drag | null>(null);
  readonly sectionDrag = new Observable<SectionDrag | null>(null);
  /** The section whose heading had the focus last. It stays drawn, so that it can be moved far by keyboard. */
  readonly focusedSection = new Observable<string | null>(null);
  /** The section to which the add box adds. */
  readonly addingTo = new Observable<string | null>(null);
  /** A todo or a section that the page should scroll to once, such as one that was just added. */
  readonly revealed = new Observable<string | null>(null);
  /** The rows of the present page, also those that are scrolled out of view. `useShownView` sets this and `tree`. */
  rows: readonly Row[] = [];
  /** Set if the page is a list or the inbox, whose todos can be ordered and nested. */
  tree: Tree | undefined;
  #lingerTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(session: Session) {
    this.session = session;
    this.collapsed = new Observable<ReadonlySet<string>>(new Set(session.device.read<string[]>('collapsed')));
  }

  get shownTodos(): Todo[] {
    return this.rows.filter(isTodoRow).map(({ todo }) => todo);
  }

  /** The todos that a command acts on: the selection, or else the row with the focus, or else the open todo. */
  get targets(): Todo[] {
    const selection = this.selection.get();
    if (selection?.size) return this.shownTodos.filter(({ id }) => selection.has(id));
    const focused = document.activeElement?.closest<HTMLElement>('[data-todo]')?.dataset.todo;
    return todosOf(this.session.store.plan.get(), [focused ?? currentRoute().todoId ?? '']);
  }

  /** Keeps a row in its place for a moment after anyone ticks or unticks it. Returns the function that stops this. */
  watchTicks = (): (() => void) => {
    const { plan } = this.session.store;
    let before = plan.get();
    return plan.subscribe(() => {
      const now = plan.get();
      const turned = todosOf(
        before,
        this.shownTodos.map(({ id }) => id),
      ).filter((todo) => isDone(todo) !== isDone(now.todos.get(todo.id) ?? todo));
      before = now;
      if (turned.length === 0) return;
      this.lingering.set(
        new Map([...turned.map(({ id, completedAt }) => [id, completedAt] as const), ...this.lingering.get()]),
      );
      clearTimeout(this.#lingerTimer);
      this.#lingerTimer = setTimeout(() => this.lingering.set(new Map()), LINGER_MS);
    });
  };

  setCollapsed(id: string, isCollapsed: boolean): void {
    if (this.collapsed.get().has(id) === isCollapsed) return;
    const { todos, lists } = this.session.store.plan.get();
    const sectionIds = new Set([...lists.values()].flatMap(({ sections }) => sections.map((section) => section.id)));
    const others = [...this.collapsed.get()].filter((each) => each !== id && (todos.has(each) || sectionIds.has(each)));
    const ids = [...others, ...(isCollapsed ? [id] : [])];
    this.collapsed.set(new Set(ids));
    this.session.device.write('collapsed', ids);
  }

  toggleSelected(id: string): void {
    const ids = new Set(this.selection.get());
    if (!ids.delete(id)) ids.add(id);
    this.selection.set(ids);
  }

  /** Adds the rows from the latest selected one to this one. */
  selectUpTo(id: string): void {
    const selected = [...(this.selection.get() ?? [])];
    const ids = this.shownTodos.map((todo) => todo.id);
    const [from, to] = [ids.indexOf(selected.at(-1) ?? id), ids.indexOf(id)];
    const range = from < 0 ? [id] : ids.slice(Math.min(from, to), Math.max(from, to) + 1);
    this.selection.set(new Set([...selected, ...range]));
  }

  selectAll(): void {
    const ids = this.shownTodos.map(({ id }) => id);
    if (ids.length > 0) this.selection.set(new Set(ids));
  }

  /** Moves the keyboard up or down by one todo, and returns that todo. */
  moveCursor(step: 1 | -1): Todo | undefined {
    const todos = this.shownTodos;
    const at = todos.findIndex(({ id }) => id === this.cursor.get()?.id);
    const next = todos[at < 0 ? 0 : at + step] ?? todos[at];
    if (next) this.cursor.set({ id: next.id, takesFocus: true });
    return next;
  }
}

export const WorkspaceContext = createContext<Workspace | null>(null);

export function useWorkspace(): Workspace {
  const workspace = useContext(WorkspaceContext);
  if (!workspace) throw new Error('This component must be inside the shell.');
  return workspace;
}
