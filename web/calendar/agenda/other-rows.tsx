import { Plus, Repeat, X } from 'lucide-react';
import { type ReactNode, use } from 'react';
import { formatFullDay, formatTime } from '../../dates/date-words.ts';
import { listName, type Plan } from '../../plan/plan.ts';
import { openTodo } from '../../shell/route.ts';
import { IconButton } from '../../ui/button.tsx';
import { ListDot } from '../../ui/marks.tsx';
import { entryLabel } from '../calendar-words.ts';
import { DayDragContext } from '../day-dragging.tsx';
import type { Entry } from '../entries.ts';

interface HeadingProps {
  readonly day: string;
  readonly isToday: boolean;
  /** Marks the day, among several, on which a typed todo would be due. */
  readonly isChosen: boolean;
  readonly onAdd: () => void;
  readonly onClose?: () => void;
}

export function DayHeading({ day, isToday, isChosen, onAdd, onClose }: HeadingProps): ReactNode {
  const name = formatFullDay(day);
  return (
    <div className="day-heading" data-chosen={isChosen} data-over={use(DayDragContext)?.day === day}>
      <h3>
        {name} {isToday && <span className="muted small">Today</span>}
      </h3>
      <IconButton icon={Plus} label={`Add on ${name}`} onPress={onAdd} />
      {onClose && <IconButton icon={X} label="Close the day" onPress={onClose} />}
    </div>
  );
}

/** A later occurrence does not exist yet, so it can only open the todo that it will follow. */
export function LaterRowView({ entry, plan }: { entry: Entry; plan: Plan }): ReactNode {
  const { todo, time } = entry;
  return (
    <button type="button" className="later-row" aria-label={entryLabel(entry, plan)} onClick={() => openTodo(todo.id)}>
      <Repeat />
      <span className="todo-body">
        <bdi className="later-title">{todo.title}</bdi>{' '}
        <span className="todo-facts">
          {time && <span>{formatTime(time)}</span>}{' '}
          <span>
            <ListDot color={plan.lists.get(todo.listId ?? '')?.color} />
            <span className="truncated">{listName(plan, todo.listId)}</span>
          </span>
        </span>
      </span>
    </button>
  );
}
