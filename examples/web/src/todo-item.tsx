import { type KeyboardEvent, type ReactNode, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import type { TodoFragment as Todo } from './generated/graphql.ts';

interface Props {
  todo: Todo;
  onUpdate(input: Partial<Pick<Todo, 'title' | 'status'>>): void;
  onDelete(): void;
}

const focus = (element: HTMLElement | null): void => element?.focus();

export function TodoItem({ todo, onUpdate, onDelete }: Props): ReactNode {
  // The title as it was when editing began: one that is left alone must not undo an edit from elsewhere.
  const [original, setOriginal] = useState<string>();
  const titleButton = useRef<HTMLButtonElement>(null);
  const done = todo.status === 'COMPLETED';

  function save(title: string): void {
    if (title && title !== original) onUpdate({ title });
    setOriginal(undefined);
  }

  function onKeyDown(event: KeyboardEvent<HTMLInputElement>): void {
    if (event.nativeEvent.isComposing || (event.key !== 'Enter' && event.key !== 'Escape')) return;
    event.preventDefault();
    const field = event.currentTarget;
    if (event.key === 'Escape') field.value = '';
    // Leaving the field saves it, and brings back the button that takes the focus.
    flushSync(() => field.blur());
    titleButton.current?.focus();
  }

  return (
    <li className={done ? 'done' : undefined}>
      <input
        type="checkbox"
        aria-label={todo.title}
        checked={done}
        onChange={() => onUpdate({ status: done ? 'PENDING' : 'COMPLETED' })}
      />
      {original === undefined ? (
        <button
          type="button"
          className="title"
          ref={titleButton}
          aria-label={`Edit ${todo.title}`}
          onClick={() => setOriginal(todo.title)}
        >
          <span>{todo.title}</span>
          {todo.tags.map((tag) => (
            <small key={tag}>{tag}</small>
          ))}
        </button>
      ) : (
        <input
          ref={focus}
          aria-label="Title"
          maxLength={200}
          defaultValue={original}
          onBlur={(event) => save(event.target.value.trim())}
          onKeyDown={onKeyDown}
        />
      )}
      <button type="button" className="delete" aria-label={`Delete ${todo.title}`} onClick={onDelete}>
        ×
      </button>
    </li>
  );
}
