import {
  Bell,
  Calendar,
  CalendarClock,
  Check,
  CornerDownRight,
  ListTree,
  MessageSquare,
  Paperclip,
  Repeat,
  Rows3,
  Tag,
  Text,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { type Clock, clockAt, dueOf, isOverdue } from '../dates/calendar.ts';
import { formatDayInSentence, formatDue, formatTime } from '../dates/date-words.ts';
import { isDone, listName, type Plan, sectionOf, type Todo } from '../plan/plan.ts';
import { ancestorsOf, childrenOf } from '../plan/tree.ts';
import { ListDot } from '../ui/marks.tsx';
import type { TodoRow } from '../views/rows.ts';

/** A row's data that comes from outside its todo. All are primitives, so that `memo` can compare them. */
export interface RowContext {
  readonly doneText: string | null;
  readonly startText: string | null;
  readonly dueText: string | null;
  readonly dueTone: 'overdue' | 'today' | 'later';
  readonly progress: string | null;
  readonly parentTitle: string | null;
  readonly list: string | null;
  readonly listColor: string | null;
  readonly section: string | null;
}

/** A row leaves out what its place says already: its day, parent, list or section. */
export function rowContextOf(row: TodoRow, plan: Plan, now: Clock, zone: string, isTree: boolean): RowContext {
  const { todo, day, depth, doneAt } = row;
  const due = doneAt ? null : dueOf(todo, zone);
  const subtasks = childrenOf(plan, todo.id);
  const isPressing = due && !isDone(todo) && due.day <= now.day;
  const { sectionId } = ancestorsOf(plan, todo).at(-1) ?? todo;
  const showsSection = depth === 0 && row.sectionId === undefined;
  const start = !doneAt && todo.startDate && todo.startDate >= now.day ? todo.startDate : null;
  return {
    doneText: doneAt ? formatTime(clockAt(Date.parse(doneAt), zone).time) : null,
    startText: start && `Starts ${formatDayInSentence(start, now.day)}`,
    dueText: due && (due.day === day ? due.time && formatTime(due.time) : formatDue(due, now.day)),
    dueTone: isPressing ? (isOverdue(due, now) ? 'overdue' : 'today') : 'later',
    progress: subtasks.length > 0 ? `${subtasks.filter(isDone).length}/${subtasks.length}` : null,
    parentTitle: depth > 0 ? null : (plan.todos.get(todo.parentId ?? '')?.title ?? null),
    list: isTree ? null : listName(plan, todo.listId),
    listColor: plan.lists.get(todo.listId ?? '')?.color ?? null,
    section: (showsSection && sectionOf(plan, todo.listId, sectionId)?.name) || null,
  };
}

const MOST_TAGS = 3;

export function TodoFacts({ todo, ...around }: RowContext & { todo: Todo }): ReactNode {
  const { doneText, startText, dueText, dueTone, progress, parentTitle, list, listColor, section } = around;
  const { tags, attachments, comments } = todo;
  return (
    <span className="todo-facts">
      {doneText && (
        <span>
          <Check role="img" aria-label="Completed at:" />
          {doneText}
        </span>
      )}
      {startText && (
        <span>
          <CalendarClock />
          {startText}
        </span>
      )}
      {(dueText || todo.recurrence) && (
        <span className={`due-${dueTone}`}>
          {dueText && <Calendar role="img" aria-label={dueTone === 'overdue' ? 'Overdue:' : 'Due:'} />}
          {dueText}
          {todo.recurrence && <Repeat role="img" aria-label="Repeats" />}
        </span>
      )}
      {(todo.remindAt || todo.remindBefore !== null) && <Bell role="img" aria-label="Has a reminder" />}
      {todo.description && <Text role="img" aria-label="Has notes" />}
      {progress && (
        <span>
          <ListTree role="img" aria-label="Subtasks done:" />
          {progress}
        </span>
      )}
      {comments.totalCount > 0 && (
        <span>
          <MessageSquare role="img" aria-label="Comments:" />
          {comments.totalCount}
        </span>
      )}
      {attachments.length > 0 && (
        <span>
          <Paperclip role="img" aria-label="Files:" />
          {attachments.length}
        </span>
      )}
      {tags.slice(0, MOST_TAGS).map((tag) => (
        <span key={tag}>
          <Tag role="img" aria-label="Tag:" />
          <span className="truncated">{tag}</span>
        </span>
      ))}
      {tags.length > MOST_TAGS && <span>+{tags.length - MOST_TAGS}</span>}
      {parentTitle && (
        <span>
          <CornerDownRight role="img" aria-label="Subtask of:" />
          <span className="truncated">{parentTitle}</span>
        </span>
      )}
      {list && (
        <span className="todo-place">
          <ListDot color={listColor} />
          <span className="truncated">{list}</span>
          {section && <span className="truncated">/ {section}</span>}
        </span>
      )}
      {section && !list && (
        <span>
          <Rows3 role="img" aria-label="Section:" />
          <span className="truncated">{section}</span>
        </span>
      )}
    </span>
  );
}
