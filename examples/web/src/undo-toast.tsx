import type { ReactNode } from 'react';
import type { Edit } from './edits.ts';
import type { TodoFragment as Todo } from './generated/graphql.ts';

interface Props {
  todo: Todo;
  onEdit(edit: Edit): void;
  onClose(): void;
}

const focus = (element: HTMLElement | null): void => element?.focus();

export function UndoToast({ todo, onEdit, onClose }: Props): ReactNode {
  function close(): void {
    onClose();
    document.querySelector<HTMLElement>('main input')?.focus();
  }

  function undo(): void {
    onEdit({ kind: 'restore', todo });
    close();
  }

  return (
    <aside className="toast">
      <span id="deleted">Deleted “{todo.title}”</span>
      <button type="button" ref={focus} aria-describedby="deleted" onClick={undo}>
        Undo
      </button>
      <button type="button" aria-label="Dismiss" onClick={close}>
        ×
      </button>
    </aside>
  );
}
