import {
  type CollisionDetection,
  DndContext,
  type DragMoveEvent,
  DragOverlay,
  type DragStartEvent,
} from '@dnd-kit/core';
import { createContext, type ReactNode, useRef, useState } from 'react';
import { moveToDay } from '../actions/date-actions.ts';
import { draggedWith } from '../dragging/dropping.ts';
import { SILENT, STILL_PX, useDragSensors } from '../dragging/sensing.ts';
import type { Todo } from '../plan/plan.ts';
import { useWorkspace } from '../rows/workspace.ts';

interface DayDrag {
  readonly todos: readonly Todo[];
  /** The day under the pointer. */
  readonly day: string | null;
}

export const DayDragContext = createContext<DayDrag | null>(null);

const GRID_PREFIX = 'grid ';

/** A todo can be in the grid and in the open day at once. Its row is dragged by the todo's id, so the grid needs another. */
export function gridDragId({ id }: Todo): string {
  return GRID_PREFIX + id;
}

/** Lets todos inside it be dragged, by mouse and by touch, to any element that has `data-day`. */
export function DayDragging({ children }: { children: ReactNode }): ReactNode {
  const workspace = useWorkspace();
  const sensors = useDragSensors();
  const [drag, setDrag] = useState<DayDrag | null>(null);
  const pointer = useRef<{ x: number; y: number } | null>(null);
  const hasMoved = useRef(false);
  const notePointer: CollisionDetection = ({ pointerCoordinates }) => {
    pointer.current = pointerCoordinates;
    return [];
  };
  const dayAtPointer = (): string | null => {
    const element = pointer.current && document.elementFromPoint(pointer.current.x, pointer.current.y);
    return element?.closest<HTMLElement>('[data-day]')?.dataset.day ?? null;
  };

  const start = ({ active }: DragStartEvent): void => {
    const todo = workspace.session.store.plan.get().todos.get(String(active.id).replace(GRID_PREFIX, ''));
    hasMoved.current = false;
    if (todo) setDrag({ todos: draggedWith(workspace, todo), day: null });
  };
  const move = ({ delta }: DragMoveEvent): void => {
    hasMoved.current ||= Math.hypot(delta.x, delta.y) > STILL_PX;
    const day = hasMoved.current ? dayAtPointer() : null;
    if (drag && day !== drag.day) setDrag({ ...drag, day });
  };
  const end = ({ active, activatorEvent }: DragMoveEvent): void => {
    const [id, day] = [String(active.id), dayAtPointer()];
    setDrag(null);
    if (hasMoved.current && drag && day) void moveToDay(workspace.session, drag.todos, day);
    // As in every list, a long press selects a row.
    const isLongPress = !hasMoved.current && activatorEvent.type === 'touchstart';
    if (isLongPress && !id.startsWith(GRID_PREFIX)) workspace.toggleSelected(id);
  };

  return (
    <DndContext
      sensors={sensors}
      accessibility={SILENT}
      autoScroll={{ threshold: { x: 0, y: 0.12 }, acceleration: 5 }}
      collisionDetection={notePointer}
      onDragStart={start}
      onDragMove={move}
      onDragEnd={end}
      onDragCancel={() => setDrag(null)}
    >
      <DayDragContext value={drag}>{children}</DayDragContext>
      <DragOverlay dropAnimation={null} className="drag-overlay">
        {drag && (
          <div className="drag-card day-drag-card truncated">
            {drag.todos.length > 1 ? `${drag.todos.length} todos` : drag.todos[0]?.title}
          </div>
        )}
      </DragOverlay>
    </DndContext>
  );
}
