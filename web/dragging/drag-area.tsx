import {
  type CollisionDetection,
  DndContext,
  type DragMoveEvent,
  DragOverlay,
  type DragStartEvent,
} from '@dnd-kit/core';
import { Ellipsis, Inbox } from 'lucide-react';
import { type ReactNode, useEffect, useRef } from 'react';
import { editableLists } from '../plan/plan.ts';
import { useWorkspace, type Workspace } from '../rows/workspace.ts';
import { dropSection } from '../sections/section-commands.ts';
import { usePlan } from '../session/use-session.ts';
import { useObserved } from '../state/use-observed.ts';
import { ListDot } from '../ui/marks.tsx';
import { describeTarget } from './drop-target.ts';
import { draggedWith, drop } from './dropping.ts';
import { scrollAtEdges } from './edge-scroll.ts';
import { type Point, sectionAt, targetAt } from './pointer-target.ts';
import { SILENT, STILL_PX, useDragSensors } from './sensing.ts';
import './dragging.css';

/** Lets the rows and sections inside it be dragged by mouse and by touch. `DragHandle` does the same for the keyboard. */
export function DragArea({ children }: { children: ReactNode }): ReactNode {
  const workspace = useWorkspace();
  const sensors = useDragSensors();
  const pointer = useRef<Point | null>(null);
  const hasMoved = useRef(false);
  const sideways = useRef(0);
  const stopScrolling = useRef<() => void>(undefined);
  useEffect(() => () => stopScrolling.current?.(), []);
  // The library only senses the drag. `targetAt` finds what is under the pointer.
  const notePointer: CollisionDetection = ({ pointerCoordinates }) => {
    pointer.current = pointerCoordinates;
    return [];
  };

  const aim = (): void => {
    const [drag, sectionDrag] = [workspace.drag.get(), workspace.sectionDrag.get()];
    if (!pointer.current || !hasMoved.current) return;
    const overId = sectionDrag && (sectionAt(pointer.current) ?? null);
    if (sectionDrag && overId !== sectionDrag.overId) workspace.sectionDrag.set({ ...sectionDrag, overId });
    if (!drag) return;
    const target = targetAt(workspace, drag.todos, pointer.current, sideways.current);
    if (JSON.stringify(target) !== JSON.stringify(drag.target)) workspace.drag.set({ ...drag, target });
  };
  const start = ({ active }: DragStartEvent): void => {
    const id = String(active.id);
    const todo = workspace.session.store.plan.get().todos.get(id);
    hasMoved.current = false;
    if (todo) {
      workspace.cursor.set({ id, takesFocus: false });
      workspace.drag.set({ todos: draggedWith(workspace, todo), by: 'pointer', target: null });
    } else if (workspace.tree?.sections.some(({ sectionId }) => sectionId === id))
      workspace.sectionDrag.set({ id, overId: null });
    if (workspace.tree?.columns)
      stopScrolling.current = scrollAtEdges(() => (hasMoved.current ? pointer.current : null), aim);
  };
  const move = ({ delta }: DragMoveEvent): void => {
    hasMoved.current ||= Math.hypot(delta.x, delta.y) > STILL_PX;
    sideways.current = delta.x;
    aim();
  };
  const stop = (): void => {
    stopScrolling.current?.();
    workspace.drag.set(null);
    workspace.sectionDrag.set(null);
  };
  const end = ({ active, activatorEvent }: DragMoveEvent): void => {
    const [drag, sectionDrag] = [workspace.drag.get(), workspace.sectionDrag.get()];
    stop();
    if (sectionDrag) dropSection(workspace, sectionDrag);
    else if (drag && hasMoved.current) void drop(workspace, drag);
    else if (drag && activatorEvent.type === 'touchstart') workspace.toggleSelected(String(active.id));
  };
  // A board is scrolled by `scrollAtEdges`.
  const canScroll = (): boolean => !isOverList(workspace) && !workspace.tree?.columns;

  return (
    <DndContext
      sensors={sensors}
      accessibility={SILENT}
      autoScroll={{ threshold: { x: 0, y: 0.12 }, acceleration: 5, canScroll }}
      collisionDetection={notePointer}
      onDragStart={start}
      onDragMove={move}
      onDragEnd={end}
      onDragCancel={stop}
    >
      {children}
      <DragFeedback />
    </DndContext>
  );
}

function isOverList({ drag }: Workspace): boolean {
  return ['list', 'otherList'].includes(drag.get()?.target?.kind ?? '');
}

const MOST_IN_TRAY = 5;

/** The card under the pointer, the spoken target, and the lists that stand in for the sidebar on a phone. */
function DragFeedback(): ReactNode {
  const workspace = useWorkspace();
  const { tree } = workspace;
  const drag = useObserved(workspace.drag);
  const sectionDrag = useObserved(workspace.sectionDrag);
  const plan = usePlan();
  const target = drag?.target;
  const place = tree && target && describeTarget(plan, tree, target);
  const section = sectionDrag && tree?.sections.find(({ sectionId }) => sectionId === sectionDrag.id)?.section;
  const lists = drag ? editableLists(plan) : [];
  const isOver = (listId: string | null): boolean => target?.kind === 'list' && target.listId === listId;
  return (
    <>
      <DragOverlay dropAnimation={null} className="drag-overlay">
        {drag?.by === 'pointer' && (
          <div className="drag-card truncated">
            {drag.todos.length > 1 ? `${drag.todos.length} todos` : drag.todos[0]?.title}
            {target?.kind === 'section' && <div className="muted small truncated">{place}</div>}
          </div>
        )}
        {section && <div className="drag-card truncated">{section.name}</div>}
      </DragOverlay>
      <p className="visually-hidden" role="status">
        {drag?.by === 'keyboard' && place}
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
