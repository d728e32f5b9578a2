import { type KeyboardEvent, type ReactNode, useEffect, useEffectEvent, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import type { TodoFragment as Todo } from './generated/graphql.ts';
import { describeDue, isOverdue } from './schedule.ts';

interface Props {
  todo: Todo;
  disabled: boolean;
  onRename(title: string): void;
}

const focus = (element: HTMLElement | null): void => element?.focus();

/** The title with its due date and tags, which a click turns into a field. */
export function TodoTitle({ todo, disabled, onRename }: Props): ReactNode {
  // The title as it was when editing began: one that is left alone must not undo an edit from elsewhere.
  const [original, setOriginal] = useState<string>();
  const titleButton = useRef<HTMLButtonElement>(null);

  // An edit from elsewhere can take the row off the screen while its title is being typed.
  const draft = useRef('');
  const saveDraft = useEffectEvent(() => save(draft.current.trim()));
  useEffect(() => () => void (draft.current && saveDraft()), []);

  function save(title: string): void {
    draft.current = '';
    if (title && title !== original) onRename(title);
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

  return original === undefined ? (
    <button
      type="button"
      className="title"
      ref={titleButton}
      disabled={disabled}
      aria-label={`Edit ${todo.title}`}
      onClick={() => setOriginal(todo.title)}
    >
      <span>{todo.title}</span>
      {todo.dueDate && <time className={isOverdue(todo) ? 'overdue' : undefined}>{describeDue(todo)}</time>}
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
      onChange={(event) => {
        draft.current = event.target.value;
      }}
      onBlur={(event) => save(event.target.value.trim())}
      onKeyDown={onKeyDown}
    />
  );
}
