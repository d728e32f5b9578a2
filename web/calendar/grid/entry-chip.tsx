import { useDraggable } from '@dnd-kit/core';
import { CalendarClock } from 'lucide-react';
import { type ReactNode, use } from 'react';
import { formatTime } from '../../dates/date-words.ts';
import { canEditIn, isDone, type Plan } from '../../plan/plan.ts';
import { openTodo } from '../../shell/route.ts';
import { entryLabel } from '../calendar-words.ts';
import { DayDragContext, gridDragId } from '../day-dragging.tsx';
import type { Entry } from '../entries.ts';

interface Props {
  readonly entry: Entry;
  readonly plan: Plan;
  /** Only the chosen day's todos are stops of the Tab key. */
  readonly isInChosenDay: boolean;
}

/** One line of a day in the grid. */
export function EntryChip(props: Props): ReactNode {
  const { kind, todo } = props.entry;
  return kind !== 'later' && canEditIn(props.plan, todo.listId) ? <DraggableChip {...props} /> : <Chip {...props} />;
}

function DraggableChip(props: Props): ReactNode {
  const { todo } = props.entry;
  const { setNodeRef, listeners } = useDraggable({ id: gridDragId(todo) });
  const isDragged = use(DayDragContext)?.todos.some(({ id }) => id === todo.id);
  return (
    <div ref={setNodeRef} {...listeners} data-dragged={isDragged}>
      <Chip {...props} />
    </div>
  );
}

function Chip({ entry, plan, isInChosenDay }: Props): ReactNode {
  const { kind, todo, time } = entry;
  return (
    <button
      type="button"
      className="entry-chip"
      style={{ '--color': plan.lists.get(todo.listId ?? '')?.color ?? undefined }}
      tabIndex={isInChosenDay ? 0 : -1}
      aria-label={entryLabel(entry, plan)}
      title={todo.title}
      data-kind={kind}
      data-done={isDone(todo)}
      // Shortcuts act on the focused element's todo, and must not reach it through a later occurrence.
      data-todo={kind === 'later' ? undefined : todo.id}
      onClick={() => openTodo(todo.id)}
    >
      {kind === 'start' ? <CalendarClock /> : <span className="entry-dot" data-kind={kind} />}
      <bdi className="entry-title truncated">{todo.title}</bdi>{' '}
      {time && <span className="entry-time">{formatTime(time)}</span>}
    </button>
  );
}
