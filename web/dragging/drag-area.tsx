import {
  type CollisionDetection,
  DndContext,
  type DragMoveEvent,
  DragOverlay,
  type DragStartEvent,
  MouseSensor,
  TouchSensor,
  useSensor,
  useSensors,
} from '@dnd-kit/core';
import { Ellipsis, Inbox } from 'lucide-react';
import { type ReactNode, useRef } from 'react';
import { editableLists, type Todo } from '../plan/plan.ts';
import { ancestorsOf } from '../plan/tree.ts';
import { useWorkspace, type Workspace } from '../rows/workspace.ts';
import { usePlan } from '../session/use-session.ts';
import { useObserved } from '../state/use-observed.ts';
import { ListDot } from '../ui/marks.tsx';
import { type DropTarget, describeTarget, gapAt, indexAmong, rowsThatStay } from './drop-target.ts';
import { draggedWith, drop } from './dropping.ts';
import './dragging.css';

/** How far the pointer must move sideways to nest a todo by one level. */
const NEST_PX = 32;
/** A press that moves less than this is no drag. By touch, it selects the row. */
const STILL_PX = 8;
const MOUSE = { activationConstraint: { distance: STILL_PX } };
const TOUCH = { activationConstraint: { delay: 300, tolerance: STILL_PX } };

// The library's own announcements would read out ids.
const silent = (): undefined => undefined;
const ACCESSIBILITY = {
  announcements: { onDragStart: silent, onDragOver: silent, onDragEnd: silent, onDragCancel: silent },
  restoreFocus: false,
};

interface Point {
  readonly x: number;
  readonly y: number;
}

/** Lets rows inside it be dragged by mouse and by touch. `DragHandle` does the same for the keyboard. */
export function DragArea({ children }: { children: ReactNode }): ReactNode {
  const workspace = useWorkspace();
  const sensors = useSensors(useSensor(MouseSensor, MOUSE), useSensor(TouchSensor, TOUCH));
  const pointer = useRef<Point | null>(null);
  const hasMoved = useRef(false);
  // Rows come and go as the list scrolls, so the target is found from the pointer, and not from measured rectangles.
  const notePointer: CollisionDetection = ({ pointerCoordinates }) => {
    pointer.current = pointerCoordinates;
    return [];
  };

  const start = ({ active }: DragStartEvent): void => {
    const todo = workspace.session.store.plan.get().todos.get(String(active.id));
    if (!todo) return;
    hasMoved.current = false;
    workspace.cursor.set({ id: todo.id, takesFocus: false });
    workspace.drag.set({ todos: draggedWith(workspace, todo), by: 'pointer', target: null });
  };
  const move = ({ delta }: DragMoveEvent): void => {
    const drag = workspace.drag.get();
    hasMoved.current ||= Math.hypot(delta.x, delta.y) > STILL_PX;
    if (!drag || !pointer.current || !hasMoved.current) return;
    const target = targetAt(workspace, drag.todos, pointer.current, delta.x);
    if (JSON.stringify(target) !== JSON.stringify(drag.target)) workspace.drag.set({ ...drag, target });
  };
  const end = ({ active, activatorEvent }: DragMoveEvent): void => {
    const drag = workspace.drag.get();
    workspace.drag.set(null);
    if (drag && hasMoved.current) void drop(workspace, drag);
    else if (activatorEvent.type === 'touchstart') workspace.toggleSelected(String(active.id));
  };

  return (
    <DndContext
      sensors={sensors}
      accessibility={ACCESSIBILITY}
      autoScroll={{ threshold: { x: 0, y: 0.12 }, acceleration: 5, canScroll: () => !isOverList(workspace) }}
      collisionDetection={notePointer}
      onDragStart={start}
      onDragMove={move}
      onDragEnd={end}
      onDragCancel={() => workspace.drag.set(null)}
    >
      {children}
      <DragFeedback />
    </DndContext>
  );
}

function isOverList({ drag }: Workspace): boolean {
  return ['list', 'otherList'].includes(drag.get()?.target?.kind ?? '');
}

function targetAt(workspace: Workspace, todos: readonly Todo[], { x, y }: Point, sideways: number): DropTarget | null {
  const element = document.elementFromPoint(x, y)?.closest<HTMLElement>('[data-drop-list], [data-row], [data-rows]');
  if (!element) return null;
  const { dropList, row: key, day } = element.dataset;
  if (dropList !== undefined)
    return dropList === 'other' ? { kind: 'otherList' } : { kind: 'list', listId: dropList || null };
  if (!workspace.tree) return day ? { kind: 'day', day } : null;

  const plan = workspace.session.store.plan.get();
  const staying = rowsThatStay(plan, workspace.rows, todos);
  const { top, height } = element.getBoundingClientRect();
  const isBelow = y > top + height / 2 && staying.some((row) => row.key === key);
  const index = key ? indexAmong(staying, workspace.rows, key) + (isBelow ? 1 : 0) : staying.length;
  const depth = todos[0] ? ancestorsOf(plan, todos[0]).length : 0;
  return gapAt(plan, staying, index, depth + Math.trunc(sideways / NEST_PX), todos);
}

const MOST_IN_TRAY = 5;

/** The card under the pointer, the spoken target, and the lists that stand in for the sidebar on a phone. */
function DragFeedback(): ReactNode {
  const drag = useObserved(useWorkspace().drag);
  const plan = usePlan();
  const target = drag?.target;
  const lists = drag ? editableLists(plan) : [];
  const isOver = (listId: string | null): boolean => target?.kind === 'list' && target.listId === listId;
  return (
    <>
      <DragOverlay dropAnimation={null} className="drag-overlay">
        {drag?.by === 'pointer' && (
          <div className="drag-card truncated">
            {drag.todos.length > 1 ? `${drag.todos.length} todos` : drag.todos[0]?.title}
          </div>
        )}
      </DragOverlay>
      <p className="visually-hidden" role="status">
        {drag?.by === 'keyboard' && target?.kind === 'gap' && describeTarget(plan, target)}
      </p>
      {drag?.by === 'pointer' && (
        <div className="drop-tray phone-only" aria-hidden>
          <span data-drop-list="" data-over={isOver(null)}>
            <Inbox /> Inbox
          </span>
          {lists.slice(0, lists.length > MOST_IN_TRAY ? MOST_IN_TRAY - 1 : undefined).map(({ id, name, color }) => (
            <span key={id} data-drop-list={id} data-over={isOver(id)}>
              <ListDot color={color} /> <span className="truncated">{name}</span>
            </span>
          ))}
          {lists.length > MOST_IN_TRAY && (
            <span data-drop-list="other" data-over={target?.kind === 'otherList'}>
              <Ellipsis /> More
            </span>
          )}
        </div>
      )}
    </>
  );
}
