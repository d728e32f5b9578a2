import { moveToDay } from '../actions/date-actions.ts';
import { editList } from '../actions/field-edits.ts';
import { moveTodos, moveToList } from '../actions/move-todos.ts';
import { editable } from '../actions/todo-actions.ts';
import type { Destination } from '../plan/edit.ts';
import type { Todo } from '../plan/plan.ts';
import { outermost } from '../plan/tree.ts';
import type { Workspace } from '../rows/workspace.ts';
import { showToast } from '../ui/overlays/toasts.tsx';
import { isTodoRow } from '../views/rows.ts';
import type { Drag } from './drop-target.ts';
import { type Direction, sectionIndexOf, stepOf } from './steps.ts';

const NOT_OWN_ORDER = 'To reorder todos, choose “Own order” in the view options, without “Reversed”.';

/** Dragging a selected row takes the whole selection along. */
export function draggedWith(workspace: Workspace, todo: Todo): Todo[] {
  return workspace.selection.get()?.has(todo.id) ? workspace.targets : [todo];
}

export async function drop(workspace: Workspace, { todos, target }: Drag): Promise<void> {
  const { session, tree } = workspace;
  if (target?.kind === 'gap') await moveInView(workspace, todos, target.to);
  if (target?.kind === 'section') await moveToSection(workspace, todos, target.sectionId);
  if (target?.kind === 'day') await dropOnDay(workspace, todos, target.day);
  if (target?.kind === 'list') await moveToList(session, todos, target.listId);
  if (target?.kind === 'otherList') await editList(session, todos);
  if (!target && tree?.isOwnOrder === false) showToast(NOT_OWN_ORDER);
}

export async function moveOneStep(workspace: Workspace, named: readonly Todo[], direction: Direction): Promise<void> {
  const { tree, session } = workspace;
  if (!tree) return;
  const plan = session.store.plan.get();
  const todos = outermost(plan, editable(session, named));
  if (todos.length === 0) return;
  const to = stepOf(plan, tree, workspace.shownTodos, todos, direction);
  if (to) await moveInView(workspace, todos, to);
  else if (!tree.isOwnOrder && (direction === 'up' || direction === 'down')) showToast(NOT_OWN_ORDER);
}

/** Todos that are in the section already keep their place in the user's own order. */
async function moveToSection(workspace: Workspace, todos: readonly Todo[], sectionId: string | null): Promise<void> {
  const { tree, session } = workspace;
  if (!tree) return;
  const plan = session.store.plan.get();
  const elsewhere = todos.filter((todo) => tree.sections[sectionIndexOf(plan, tree, todo)]?.sectionId !== sectionId);
  if (elsewhere.length > 0) await moveInView(workspace, elsewhere, { listId: tree.listId, parentId: null, sectionId });
}

async function dropOnDay({ session, rows }: Workspace, todos: readonly Todo[], day: string): Promise<void> {
  const there = new Set(rows.flatMap((row) => (isTodoRow(row) && row.day === day ? row.key : [])));
  const moved = todos.filter(({ id }) => !there.has(id));
  if (moved.length > 0) await moveToDay(session, moved, day);
}

async function moveInView(workspace: Workspace, todos: readonly Todo[], to: Destination): Promise<void> {
  // A todo that went under a collapsed parent or into a folded section would seem to have vanished.
  const holderId = to.parentId ?? to.sectionId;
  if (holderId) workspace.setCollapsed(holderId, false);
  await moveTodos(workspace.session, todos, to);
  const cursor = workspace.cursor.get();
  // React moves a row's element when the order changes, and the element loses the focus.
  if (cursor) workspace.cursor.set({ id: cursor.id, takesFocus: true });
}
