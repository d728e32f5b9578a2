import { editList } from '../actions/field-edits.ts';
import { moveTodos, moveToList } from '../actions/move-todos.ts';
import { rescheduleTodos } from '../actions/todo-actions.ts';
import type { Destination } from '../plan/edit.ts';
import type { Todo } from '../plan/plan.ts';
import { outermost } from '../plan/tree.ts';
import type { Workspace } from '../rows/workspace.ts';
import { type Direction, type Drag, stepOf } from './drop-target.ts';

/** Dragging a selected row takes the whole selection along. */
export function draggedWith(workspace: Workspace, todo: Todo): Todo[] {
  return workspace.selection.get()?.has(todo.id) ? workspace.targets : [todo];
}

export async function drop(workspace: Workspace, { todos, target }: Drag): Promise<void> {
  const { session } = workspace;
  if (target?.kind === 'gap') await moveInView(workspace, todos, target.to);
  if (target?.kind === 'day') await rescheduleTodos(session, todos, { day: target.day });
  if (target?.kind === 'list') await moveToList(session, todos, target.listId);
  if (target?.kind === 'otherList') await editList(session, todos);
}

export async function moveOneStep(workspace: Workspace, named: readonly Todo[], direction: Direction): Promise<void> {
  const plan = workspace.session.store.plan.get();
  const todos = outermost(plan, named);
  const to = stepOf(plan, workspace.shownTodos, todos, direction);
  if (to) await moveInView(workspace, todos, to);
}

async function moveInView(workspace: Workspace, todos: readonly Todo[], to: Destination): Promise<void> {
  // A todo that went under a collapsed parent would seem to have vanished.
  if (to.parentId) workspace.setCollapsed(to.parentId, false);
  await moveTodos(workspace.session, todos, to);
  const cursor = workspace.cursor.get();
  // React moves a row's element when the order changes, and the element loses the focus.
  if (cursor) workspace.cursor.set({ id: cursor.id, takesFocus: true });
}
