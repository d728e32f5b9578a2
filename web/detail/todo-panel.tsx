import { type KeyboardEvent, type ReactNode, useRef } from 'react';
import { toggleDone } from '../actions/todo-actions.ts';
import { canEditIn, listName, type Todo } from '../plan/plan.ts';
import { TodoCheck } from '../rows/todo-check.tsx';
import { useWorkspace } from '../rows/workspace.ts';
import { usePlan } from '../session/use-session.ts';
import { dismissToast } from '../ui/overlays/toasts.tsx';
import { Comments } from './comments/comments.tsx';
import { TodoFields } from './fields/todo-fields.tsx';
import { Files } from './files/files.tsx';
import { useFileDrop } from './files/use-file-drop.ts';
import { MissingTodo } from './missing-todo.tsx';
import { PanelHeader } from './panel-header.tsx';
import { Subtasks } from './subtasks.tsx';
import { Notes } from './text/notes.tsx';
import { Title } from './text/title.tsx';
import { useDraftRescue } from './text/use-draft-rescue.ts';
import { focusPanel, usePanelFocus } from './use-panel-focus.ts';
import './todo-panel.css';

/** All that a todo has. Give it a React `key`, so that each todo starts afresh. */
export function TodoPanel({ todoId }: { todoId: string }): ReactNode {
  const plan = usePlan();
  const todo = plan.todos.get(todoId);
  const canEdit = todo !== undefined && canEditIn(plan, todo.listId);
  const body = useRef<HTMLDivElement>(null);
  const isDropTarget = useFileDrop(body, canEdit ? todoId : null);
  usePanelFocus(todoId);
  useDraftRescue(todoId, canEdit);

  // The first Escape leaves a text field, and only the second closes the panel.
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key !== 'Escape' || !(event.target as Element).matches('textarea, input')) return;
    event.stopPropagation();
    if (!event.nativeEvent.isComposing) focusPanel();
  };

  return (
    <>
      <PanelHeader todo={todo} canEdit={canEdit} />
      {/* biome-ignore lint/a11y/noStaticElementInteractions: the handlers serve the fields inside, which a toast could cover. */}
      <div
        ref={body}
        className="detail"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: a todo with only text must still scroll by keyboard.
        tabIndex={0}
        data-drop-target={isDropTarget}
        onKeyDown={onKeyDown}
        onInput={dismissToast}
      >
        {todo ? <TodoDetail key={String(canEdit)} todo={todo} canEdit={canEdit} /> : <MissingTodo />}
      </div>
    </>
  );
}

function TodoDetail({ todo, canEdit }: { todo: Todo; canEdit: boolean }): ReactNode {
  const workspace = useWorkspace();
  const plan = usePlan();
  return (
    <>
      <div>
        <div className="detail-top">
          <TodoCheck todo={todo} isDisabled={!canEdit} onToggle={() => toggleDone(workspace.session, [todo])} />
          <Title todo={todo} canEdit={canEdit} />
        </div>
        <Notes todo={todo} canEdit={canEdit} />
      </div>
      <TodoFields todo={todo} canEdit={canEdit} />
      <Subtasks todo={todo} canEdit={canEdit} />
      <Files todo={todo} canEdit={canEdit} />
      <Comments todo={todo} canEdit={canEdit} />
      {!canEdit && <p className="muted small">You can read “{listName(plan, todo.listId)}”, but not change it.</p>}
    </>
  );
}
