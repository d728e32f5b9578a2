import { type ReactNode, useState } from 'react';
import { AddForm } from './add-form.tsx';
import { DueForm } from './due-form.tsx';
import { type Edit, newTodo, type Patch } from './edits.ts';
import type { ListFragment as List, TodoFragment as Todo } from './generated/graphql.ts';
import { TodoTitle } from './todo-title.tsx';

interface Props {
  todo: Todo;
  role: List['role'];
  lists: List[];
  /** Its handle. */
  children: ReactNode;
  onEdit(edit: Edit): void;
}

export function TodoItem({ todo, role, lists, children, onEdit }: Props): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const { id, title, listId } = todo;
  const [done, readOnly] = [todo.status === 'COMPLETED', role === 'VIEWER'];
  const update = (input: Patch): void => onEdit({ kind: 'update', todo, input });

  function schedule(input: Patch): void {
    if (Object.keys(input).length > 0) update(input);
    setOpen(false);
  }

  return (
    <>
      <div className={done ? 'row done' : 'row'}>
        <input
          type="checkbox"
          aria-label={title}
          checked={done}
          disabled={readOnly}
          onChange={() => update({ status: done ? 'PENDING' : 'COMPLETED' })}
        />
        <TodoTitle todo={todo} disabled={readOnly} onRename={(renamed) => update({ title: renamed })} />
        {!readOnly && (
          <button
            type="button"
            aria-label={`More for ${title}`}
            aria-expanded={isOpen}
            onClick={() => setOpen(!isOpen)}
          >
            ⋯
          </button>
        )}
        {children}
      </div>
      {isOpen && !readOnly && (
        <div className="details">
          <DueForm todo={todo} onSave={schedule} />
          <AddForm
            label="New subtask"
            maxLength={200}
            onAdd={(text) => onEdit({ kind: 'create', todo: newTodo(text, { listId, parentId: id }) })}
          />
          <div className="fields">
            <select
              aria-label="List"
              value={listId ?? ''}
              disabled={role !== 'OWNER'}
              onChange={(event) => onEdit({ kind: 'move', todo, input: { listId: event.target.value || null } })}
            >
              <option value="">Inbox</option>
              {lists.map((list) => (
                <option key={list.id} value={list.id} disabled={list.role === 'VIEWER'}>
                  {list.name}
                </option>
              ))}
            </select>
            <button type="button" aria-label={`Delete ${title}`} onClick={() => onEdit({ kind: 'delete', todo })}>
              Delete
            </button>
          </div>
        </div>
      )}
    </>
  );
}
