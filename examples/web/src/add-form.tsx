import { type ReactNode, type SubmitEvent, useState } from 'react';

interface Props {
  label: string;
  maxLength: number;
  onAdd(text: string): void;
}

/** One line, for a todo, a subtask or a list. */
export function AddForm({ label, maxLength, onAdd }: Props): ReactNode {
  const [text, setText] = useState('');

  function add(event: SubmitEvent): void {
    event.preventDefault();
    if (text.trim()) onAdd(text.trim());
    setText('');
  }

  return (
    <form className="add" onSubmit={add}>
      <input
        aria-label={label}
        placeholder={label}
        maxLength={maxLength}
        value={text}
        onChange={(event) => setText(event.target.value)}
      />
      <button type="submit" className="primary">
        Add
      </button>
    </form>
  );
}
