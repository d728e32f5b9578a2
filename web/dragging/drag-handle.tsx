import { GripVertical } from 'lucide-react';
import type { KeyboardEvent, ReactNode } from 'react';
import { editList } from '../actions/field-edits.ts';
import { useWorkspace, type Workspace } from '../rows/workspace.ts';
import { showToast } from '../ui/overlays/toasts.tsx';
import type { TodoRow } from '../views/rows.ts';
import type { Drag } from './drop-target.ts';
import { draggedWith, drop } from './dropping.ts';
import { firstTarget, nextTarget } from './keyboard-target.ts';

/** How far each arrow key goes down and to the right. */
const ARROWS: Readonly<Record<string, readonly [number, number]>> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

/** Dragging by keyboard. The arrows only move a line, and nothing changes until the user drops the todo. */
export function DragHandle({ row }: { row: Pick<TodoRow, 'todo' | 'depth'> }): ReactNode {
  const workspace = useWorkspace();
  const cancel = (): void => {
    if (workspace.drag.get()?.by === 'keyboard') workspace.drag.set(null);
  };

  const onKeyDown = (event: KeyboardEvent): void => {
    const drag = workspace.drag.get();
    const isPress = event.key === 'Enter' || event.key === ' ';
    if (event.key === 'Tab' || (!drag && !isPress)) return;
    event.preventDefault();
    event.stopPropagation();
    const arrow = ARROWS[event.key];
    if (!drag) pickUp(workspace, row);
    else if (arrow) shift(workspace, drag, arrow);
    else if (isPress || event.key === 'Escape' || event.key === 'm') cancel();
    if (drag && isPress) void drop(workspace, drag);
    if (drag && event.key === 'm') void editList(workspace.session, drag.todos);
  };

  return (
    <button
      type="button"
      className="drag-handle"
      aria-label={`Drag ${row.todo.title}`}
      onKeyDown={onKeyDown}
      onBlur={cancel}
    >
      <GripVertical />
    </button>
  );
}

function pickUp(workspace: Workspace, row: Pick<TodoRow, 'todo' | 'depth'>): void {
  const { tree, rows, session } = workspace;
  if (!tree) return;
  const todos = draggedWith(workspace, row.todo);
  const target = firstTarget({ plan: session.store.plan.get(), tree, rows, todos }, row);
  workspace.drag.set({ todos, by: 'keyboard', target });
  const arrows = target?.kind === 'section' ? 'Arrows pick a section' : 'Arrows move it';
  showToast(`${arrows}, and M picks another list. Enter drops it, and Escape cancels.`);
}

function shift(workspace: Workspace, drag: Drag, [down, right]: readonly [number, number]): void {
  const { tree, rows, session } = workspace;
  if (!tree || !drag.target) return;
  const dragged = { plan: session.store.plan.get(), tree, rows, todos: drag.todos };
  workspace.drag.set({ ...drag, target: nextTarget(dragged, drag.target, down, right) });
}
