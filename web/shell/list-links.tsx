import { type CollisionDetection, DndContext, type DragMoveEvent, DragOverlay, useDraggable } from '@dnd-kit/core';
import { Users } from 'lucide-react';
import { type ComponentProps, type KeyboardEvent, type ReactNode, useRef, useState } from 'react';
import { createPortal } from 'react-dom';
import { placeList } from '../actions/list-actions.ts';
import { SILENT, useDragSensors } from '../dragging/sensing.ts';
import { activeLists, type List } from '../plan/plan.ts';
import { useSession } from '../session/use-session.ts';
import { ListDot } from '../ui/marks.tsx';
import type { Counts } from './counts.ts';
import { Destination } from './destination.tsx';
import { hrefOfList } from './route.ts';

interface LinkProps extends ComponentProps<'a'> {
  readonly list: List;
  readonly count?: number;
}

export function ListLink({ list: { id, name, color, members }, count, ...link }: LinkProps): ReactNode {
  const end = (
    <>
      {members.length > 1 && <Users role="img" aria-label="shared" />}
      {count}
    </>
  );
  return (
    <Destination
      {...link}
      href={hrefOfList(id)}
      icon={<ListDot color={color} />}
      label={name}
      end={end}
      dropList={id}
    />
  );
}

interface ListDrag {
  readonly id: string;
  /** The place that the list would take, or null while the pointer is beside the lists. */
  readonly index: number | null;
}

const STEPS: Readonly<Record<string, number>> = { ArrowUp: -1, ArrowDown: 1 };

/** The lists that are not archived. They are put in order by dragging, or by Alt with an arrow. */
export function OrderedListLinks({ lists, counts }: { lists: readonly List[]; counts: Counts }): ReactNode {
  const session = useSession();
  const sensors = useDragSensors();
  const frame = useRef<HTMLDivElement>(null);
  const pointer = useRef<{ x: number; y: number } | null>(null);
  const [drag, setDrag] = useState<ListDrag | null>(null);
  const [spoken, setSpoken] = useState('');
  const notePointer: CollisionDetection = ({ pointerCoordinates }) => {
    pointer.current = pointerCoordinates;
    return [];
  };

  const dragOf = ({ active }: DragMoveEvent): ListDrag => {
    const id = String(active.id);
    const from = lists.findIndex((list) => list.id === id);
    return { id, index: frame.current && pointer.current && indexAt(frame.current, from, pointer.current) };
  };
  const place = ({ id, index }: ListDrag): void => {
    if (index !== null && placeList(session, id, index)) setSpoken(`Moved to place ${index + 1} of ${lists.length}`);
  };
  const step = (event: KeyboardEvent, id: string): void => {
    const by = event.altKey && STEPS[event.key];
    if (!by) return;
    // The same keys would otherwise move the todo under the cursor.
    event.preventDefault();
    event.stopPropagation();
    place({ id, index: activeLists(session.store.plan.get()).findIndex((list) => list.id === id) + by });
  };

  const from = lists.findIndex(({ id }) => id === drag?.id);
  return (
    <DndContext
      sensors={sensors}
      accessibility={SILENT}
      autoScroll={{ threshold: { x: 0, y: 0.12 }, acceleration: 5 }}
      collisionDetection={notePointer}
      onDragStart={({ active }) => setDrag({ id: String(active.id), index: null })}
      onDragMove={(event) => setDrag(dragOf(event))}
      onDragEnd={(event) => {
        setDrag(null);
        place(dragOf(event));
      }}
      onDragCancel={() => setDrag(null)}
    >
      <div ref={frame}>
        {lists.map((list, index) => (
          <DraggableLink
            key={list.id}
            list={list}
            count={counts.lists.get(list.id)}
            data-line={index !== drag?.index || index === from ? undefined : index < from ? 'above' : 'below'}
            onKeyDown={(event) => step(event, list.id)}
          />
        ))}
      </div>
      <p className="visually-hidden" aria-live="polite">
        {spoken}
      </p>
      {createPortal(
        <DragOverlay dropAnimation={null} className="drag-overlay">
          {drag && <div className="drag-card truncated">{lists[from]?.name}</div>}
        </DragOverlay>,
        document.body,
      )}
    </DndContext>
  );
}

function DraggableLink(props: LinkProps): ReactNode {
  const { setNodeRef, listeners, isDragging } = useDraggable({ id: props.list.id });
  return (
    <ListLink
      {...props}
      {...listeners}
      ref={setNodeRef}
      data-dragged={isDragging}
      aria-keyshortcuts="Alt+ArrowUp Alt+ArrowDown"
    />
  );
}

/** A dragged link goes after each other link whose middle is above the pointer. */
function indexAt(frame: HTMLElement, from: number, { x, y }: { x: number; y: number }): number | null {
  const { left, right } = frame.getBoundingClientRect();
  if (x < left || x > right) return null;
  const others = [...frame.children].filter((_, index) => index !== from).map((link) => link.getBoundingClientRect());
  return others.filter(({ top, height }) => top + height / 2 < y).length;
}
