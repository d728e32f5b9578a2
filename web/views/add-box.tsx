import { ArrowUp, Calendar, Inbox, Plus, X } from 'lucide-react';
import { type ReactNode, type SubmitEvent, useRef, useState } from 'react';
import { addTodo } from '../actions/todo-actions.ts';
import { dueOf } from '../dates/calendar.ts';
import { formatDue } from '../dates/date-words.ts';
import { duePatch } from '../dates/rescheduling.ts';
import { pickDue } from '../pickers/due-picker.tsx';
import { pickList } from '../pickers/places.tsx';
import { PRIORITY_NAMES, PriorityFlag, pickPriority } from '../pickers/priority.tsx';
import { newTodo } from '../plan/edit.ts';
import { LIMITS, lengthFault, storable } from '../plan/limits.ts';
import { patched } from '../plan/patch.ts';
import { listName, sectionOf, type Todo } from '../plan/plan.ts';
import { useWorkspace } from '../rows/workspace.ts';
import { useDraft } from '../session/use-draft.ts';
import { useNow } from '../session/use-now.ts';
import { useMe, usePlan } from '../session/use-session.ts';
import { useObserved } from '../state/use-observed.ts';
import { Button } from '../ui/button.tsx';
import { TextFault } from '../ui/forms/text-fault.tsx';
import { ListDot } from '../ui/marks.tsx';
import { newTodoKey } from './new-todo-drafts.ts';
import './add-box.css';

/** The box in which a todo is typed. `defaults` come from the view, and the chips can override them for one todo. */
export function AddBox({ defaults }: { defaults: Partial<Todo> }): ReactNode {
  const workspace = useWorkspace();
  const plan = usePlan();
  const { timeZone } = useMe();
  const today = useNow().day;
  const input = useRef<HTMLInputElement>(null);
  const [text, setText] = useDraft(newTodoKey(defaults.listId ?? null));
  const [chosen, setChosen] = useState<Partial<Todo>>({});
  const addingTo = useObserved(workspace.addingTo);
  const { listId = null } = { ...defaults, ...chosen };
  const section = sectionOf(plan, listId, addingTo);
  const todo = newTodo({ title: storable(text), ...defaults, ...chosen, sectionId: section?.id ?? null });
  const due = dueOf(todo, timeZone);
  const fault = lengthFault(text, LIMITS.title);

  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    if (!todo.title || fault) return;
    const mayBeElsewhere = 'listId' in chosen || 'dueDate' in chosen;
    addTodo(workspace.session, todo, mayBeElsewhere ? `Added to ${listName(plan, todo.listId)}` : undefined);
    if (section) workspace.setCollapsed(section.id, false);
    workspace.revealed.set(todo.id);
    setText('');
    setChosen({});
    input.current?.focus();
  };

  /** The field has the focus before a picker opens, so the picker gives it back there and the user can go on typing. */
  const choose = async (ask: () => Promise<Partial<Todo> | null>): Promise<void> => {
    input.current?.focus();
    const fields = await ask();
    if (fields) setChosen((earlier) => ({ ...earlier, ...fields }));
  };
  const askDue = async (): Promise<Partial<Todo> | null> => {
    const picked = await pickDue(due);
    const { dueDate, dueTime } = picked ? patched(todo, duePatch(todo, picked, timeZone)) : todo;
    return picked && { dueDate, dueTime };
  };
  const askPriority = async (): Promise<Partial<Todo> | null> => {
    const priority = await pickPriority(todo.priority);
    return priority ? { priority } : null;
  };
  const askList = async (): Promise<Partial<Todo> | null> => {
    const listId = await pickList(plan, 'Add to', todo.listId);
    return listId === undefined ? null : { listId };
  };

  return (
    <form className="add-box-frame column" onSubmit={submit}>
      <div className="add-box" data-invalid={fault !== null}>
        <label className="add-box-line">
          <Plus />
          <input
            ref={input}
            id="new-todo"
            aria-label="Add a todo"
            aria-invalid={fault !== null}
            placeholder={section ? `Add a todo to ${section.name}` : 'Add a todo'}
            autoComplete="off"
            enterKeyHint="send"
            dir="auto"
            value={text}
            onChange={({ target }) => setText(target.value)}
            onKeyDown={({ key, currentTarget }) => key === 'Escape' && currentTarget.blur()}
          />
          {section && (
            <Button
              variant="chip"
              className="add-box-section"
              aria-label={`Stop adding to ${section.name}`}
              onPress={() => {
                workspace.addingTo.set(null);
                input.current?.focus();
              }}
            >
              <span className="truncated">{section.name}</span>
              <X />
            </Button>
          )}
        </label>
        <TextFault fault={fault && `${fault} Details can go in the notes.`} />
        {text && (
          <div className="add-box-chips">
            <Button variant="chip" icon={Calendar} onPress={() => choose(askDue)}>
              {due ? formatDue(due, today) : 'Date'}
            </Button>
            <Button variant="chip" onPress={() => choose(askPriority)}>
              <PriorityFlag priority={todo.priority} />
              {todo.priority === 'NONE' ? 'Priority' : PRIORITY_NAMES[todo.priority]}
            </Button>
            <Button variant="chip" className="add-box-list" onPress={() => choose(askList)}>
              {todo.listId ? <ListDot color={plan.lists.get(todo.listId)?.color} /> : <Inbox />}
              <span className="truncated">{listName(plan, todo.listId)}</span>
            </Button>
            <Button
              type="submit"
              variant="primary"
              className="add-box-send"
              aria-label="Add"
              isDisabled={!todo.title || fault !== null}
              preventFocusOnPress
            >
              <ArrowUp />
            </Button>
          </div>
        )}
      </div>
    </form>
  );
}
