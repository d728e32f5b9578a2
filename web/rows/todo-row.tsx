import { useDraggable } from '@dnd-kit/core';
import { ChevronDown, ChevronRight, Ellipsis } from 'lucide-react';
import { type MouseEvent, memo, type ReactNode } from 'react';
import { toggleDone } from '../actions/todo-actions.ts';
import { openTodoMenu } from '../commands/palette.tsx';
import { DragHandle } from '../dragging/drag-handle.tsx';
import { PRIORITY_NAMES } from '../pickers/priority.tsx';
import { isDone, type Todo } from '../plan/plan.ts';
import { openTodo } from '../shell/route.ts';
import { Avatar } from '../ui/marks.tsx';
import { TodoCheck } from './todo-check.tsx';
import { type RowContext, TodoFacts } from './todo-facts.tsx';
import { useWorkspace } from './workspace.ts';
import './todo-row.css';

interface Props extends RowContext {
  readonly todo: Todo;
  readonly depth: number;
  readonly isCollapsed: boolean | undefined;
  readonly assignee: string | undefined;
  readonly completer: string | null;
  readonly canEdit: boolean;
  readonly isTree: boolean;
  readonly isOpen: boolean;
  readonly isDragged: boolean;
  /** Undefined while the user is not selecting. */
  readonly isSelected: boolean | undefined;
}

export const TodoRowView = memo(function TodoRowView(props: Props): ReactNode {
  const { todo, depth, isCollapsed, assignee, completer, canEdit, isTree, isOpen, isDragged, isSelected, ...context } =
    props;
  const workspace = useWorkspace();
  const { setNodeRef, listeners } = useDraggable({ id: todo.id, disabled: !canEdit });

  const onClick = (event: MouseEvent): void => {
    if (event.shiftKey) workspace.selectUpTo(todo.id);
    else if (isSelected !== undefined || event.ctrlKey || event.metaKey) workspace.toggleSelected(todo.id);
    else openTodo(todo.id);
  };
  const states = [
    todo.priority !== 'NONE' && `${PRIORITY_NAMES[todo.priority]} priority`,
    todo.status === 'IN_PROGRESS' && 'In progress',
  ];

  return (
    <div
      ref={setNodeRef}
      {...listeners}
      className="todo-row"
      style={{ '--depth': depth }}
      data-todo={todo.id}
      data-done={isDone(todo)}
      data-marked={isSelected ?? isOpen}
      data-dragged={isDragged}
    >
      {isTree && canEdit && <DragHandle row={{ todo, depth }} />}
      {isSelected === undefined ? (
        <TodoCheck todo={todo} isDisabled={!canEdit} onToggle={() => toggleDone(workspace.session, [todo])} />
      ) : (
        <label className="todo-select">
          <input
            type="checkbox"
            aria-label={`Select ${todo.title}`}
            checked={isSelected}
            onChange={() => workspace.toggleSelected(todo.id)}
          />
        </label>
      )}
      <button type="button" className="todo-body" onClick={onClick}>
        <span className="todo-title">
          <bdi>{todo.title}</bdi>
        </span>
        <span className="visually-hidden">{states.filter(Boolean).join(', ')}</span>
        <TodoFacts todo={todo} {...context} />
      </button>
      {canEdit && (
        <button
          type="button"
          className="todo-button todo-more"
          aria-label={`More for ${todo.title}`}
          onClick={() => openTodoMenu(workspace, todo)}
        >
          <Ellipsis />
        </button>
      )}
      {isCollapsed !== undefined && (
        <button
          type="button"
          className="todo-button"
          aria-label={`Subtasks of ${todo.title}`}
          aria-expanded={!isCollapsed}
          onClick={() => workspace.setCollapsed(todo.id, !isCollapsed)}
        >
          {isCollapsed ? <ChevronRight /> : <ChevronDown />}
        </button>
      )}
      {/* Under the title this would make a ticked row taller, and move the next one away from the finger. */}
      {completer && (
        <span className="todo-completer truncated">
          <span className="visually-hidden">Completed </span>by {completer}
        </span>
      )}
      {assignee && !completer && (
        <span className="todo-assignee">
          <Avatar name={assignee} />
        </span>
      )}
    </div>
  );
});
