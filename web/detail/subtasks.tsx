import { Plus } from 'lucide-react';
import { type ReactNode, type SubmitEvent, useState } from 'react';
import { addTodos, toggleDone } from '../actions/todo-actions.ts';
import { LIMITS, lengthFault, storable } from '../plan/limits.ts';
import { canHaveSubtasks } from '../plan/move-rules.ts';
import { isDone, type Todo } from '../plan/plan.ts';
import { childrenOf } from '../plan/tree.ts';
import { TodoCheck } from '../rows/todo-check.tsx';
import { useWorkspace } from '../rows/workspace.ts';
import { useDraft } from '../session/use-draft.ts';
import { usePlan, useSession } from '../session/use-session.ts';
import { openTodo } from '../shell/route.ts';
import { Button } from '../ui/button.tsx';
import { TextFault } from '../ui/forms/text-fault.tsx';
import { draftKey } from './text/drafts.ts';

/** The rows are not virtual, so a todo with hundreds of subtasks shows them a part at a time. */
const SHOWN_AT_ONCE = 50;

export function Subtasks({ todo, canEdit }: { todo: Todo; canEdit: boolean }): ReactNode {
  const workspace = useWorkspace();
  const plan = usePlan();
  const subtasks = childrenOf(plan, todo.id);
  const [limit, setLimit] = useState(SHOWN_AT_ONCE);
  const [added, setAdded] = useState<readonly string[]>([]);
  const shown = subtasks.filter(({ id }, index) => index < limit || added.includes(id));
  const canAdd = canEdit && canHaveSubtasks(plan, todo);
  if (subtasks.length === 0 && !canAdd) return null;
  return (
    <section className="detail-section" aria-label="Subtasks">
      {subtasks.length > 0 && (
        <>
          <h3>
            Subtasks <span>{progressOf(subtasks)}</span>
          </h3>
          <ul>
            {shown.map((subtask) => (
              <li key={subtask.id} className="subtask" data-todo={subtask.id}>
                <TodoCheck
                  todo={subtask}
                  isDisabled={!canEdit}
                  onToggle={() => toggleDone(workspace.session, [subtask])}
                />
                <button type="button" data-completed={isDone(subtask)} onClick={() => openTodo(subtask.id)}>
                  <bdi>{subtask.title}</bdi>
                  <span className="muted small">{progressOf(childrenOf(plan, subtask.id))}</span>
                </button>
              </li>
            ))}
          </ul>
        </>
      )}
      {shown.length < subtasks.length && (
        <Button variant="chip" onPress={() => setLimit(limit + SHOWN_AT_ONCE)}>
          Show more subtasks
        </Button>
      )}
      {canAdd && <NewSubtask parent={todo} onAdded={(id) => setAdded([...added, id])} />}
    </section>
  );
}

function progressOf(subtasks: readonly Todo[]): string | null {
  return subtasks.length > 0 ? `${subtasks.filter(isDone).length}/${subtasks.length}` : null;
}

function NewSubtask({ parent, onAdded }: { parent: Todo; onAdded(id: string): void }): ReactNode {
  const session = useSession();
  const [text, setText] = useDraft(draftKey('subtask', parent.id));
  const title = storable(text);
  const fault = lengthFault(text, LIMITS.title);
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    if (!title || fault) return;
    for (const { id } of addTodos(session, [{ title, listId: parent.listId, parentId: parent.id }])) onAdded(id);
    setText('');
  };
  return (
    <form onSubmit={submit}>
      <div className="detail-add">
        <Plus />
        <input
          aria-label="Add a subtask"
          aria-invalid={fault !== null}
          placeholder="Add a subtask"
          autoComplete="off"
          enterKeyHint="enter"
          dir="auto"
          value={text}
          onChange={({ target }) => setText(target.value)}
        />
        {title && (
          <Button type="submit" variant="chip" isDisabled={fault !== null} preventFocusOnPress>
            Add
          </Button>
        )}
      </div>
      <TextFault fault={fault} />
    </form>
  );
}
