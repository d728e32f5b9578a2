import { type ReactNode, useState } from 'react';
import { DragHandle, type Drop } from './drag-handle.tsx';
import type { Edit } from './edits.ts';
import type { ListFragment as List, TodoFragment as Todo } from './generated/graphql.ts';
import { TodoItem } from './todo-item.tsx';

interface Props {
  todos: Todo[];
  /** By parent. Without it, `todos` are no siblings, and have no order to change. */
  subtasks: Map<string | null, Todo[]> | undefined;
  lists: List[];
  onEdit(edit: Edit): void;
}

export function TodoTree({ todos, subtasks, lists, onEdit }: Props): ReactNode {
  const [drop, setDrop] = useState<Drop>();

  function move(todo: Todo, { index, side }: Drop): void {
    const id = todos[index]?.id;
    if (id) onEdit({ kind: 'move', todo, input: side === 'after' ? { afterId: id } : { beforeId: id } });
  }

  return (
    <ul>
      {todos.map((todo, index) => {
        const role = lists.find(({ id }) => id === todo.listId)?.role ?? 'OWNER';
        const under = subtasks?.get(todo.id);
        return (
          <li key={todo.id} className={drop?.index === index ? `drop-${drop.side}` : undefined}>
            <TodoItem todo={todo} role={role} lists={lists} onEdit={onEdit}>
              {subtasks && role !== 'VIEWER' && (
                <DragHandle title={todo.title} index={index} onHover={setDrop} onDrop={(at) => move(todo, at)} />
              )}
            </TodoItem>
            {under && <TodoTree todos={under} subtasks={subtasks} lists={lists} onEdit={onEdit} />}
          </li>
        );
      })}
    </ul>
  );
}
