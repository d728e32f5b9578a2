import { Pencil } from 'lucide-react';
import { type FocusEvent, type MouseEvent, type ReactNode, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import type { Todo } from '../../plan/plan.ts';
import { IconButton } from '../../ui/button.tsx';
import { AutosizeText } from '../../ui/forms/autosize.tsx';
import { TextFault } from '../../ui/forms/text-fault.tsx';
import { Markdown } from '../../ui/markdown/markdown.tsx';
import { focusPanel } from '../use-panel-focus.ts';
import { useEditedText } from './use-edited-text.ts';

export function Notes({ todo, canEdit }: { todo: Todo; canEdit: boolean }): ReactNode {
  if (canEdit) return <EditableNotes todo={todo} />;
  return (
    todo.description && (
      <div className="detail-notes detail-notes-read">
        <Markdown text={todo.description} />
      </div>
    )
  );
}

function EditableNotes({ todo }: { todo: Todo }): ReactNode {
  const notes = useEditedText(todo, 'description');
  const [isEditing, setIsEditing] = useState(false);
  const field = useRef<HTMLTextAreaElement>(null);

  const edit = (): void => {
    // A phone opens its keyboard only if the field takes the focus during the tap.
    flushSync(() => setIsEditing(true));
    field.current?.setSelectionRange(notes.text.length, notes.text.length);
    field.current?.focus();
  };
  const onClick = ({ target }: MouseEvent): void => {
    if (!(target as Element).closest('a, button') && !getSelection()?.toString()) edit();
  };
  const onBlur = ({ target }: FocusEvent): void => {
    // A field that keeps the focus while another window is in front is still being edited.
    if (target === document.activeElement) return;
    notes.finish();
    afterClick(() => setIsEditing(target === document.activeElement));
  };

  if (notes.text && !isEditing && !notes.isTyped) {
    return (
      // biome-ignore lint/a11y/noStaticElementInteractions lint/a11y/useKeyWithClickEvents: the keyboard has the button.
      <div className="detail-notes detail-notes-read" onClick={onClick}>
        <Markdown text={notes.text} />
        <IconButton icon={Pencil} label="Edit the notes" onPress={edit} />
      </div>
    );
  }
  return (
    <div className="detail-notes">
      <AutosizeText
        ref={field}
        className="detail-text"
        aria-label="Notes"
        aria-invalid={notes.fault !== null}
        placeholder="Notes"
        value={notes.text}
        onChange={({ target }) => notes.type(target.value)}
        onKeyDown={({ key, ctrlKey, metaKey }) => key === 'Enter' && (ctrlKey || metaKey) && focusPanel()}
        onFocus={() => setIsEditing(true)}
        onBlur={onBlur}
      />
      <TextFault fault={notes.fault && `${notes.fault} They are not saved yet. A comment can be longer.`} />
    </div>
  );
}

/** Drawn notes have another height than their field. Changing between the two during a click would move its target. */
function afterClick(action: () => void): void {
  if (!document.querySelector(':active')) {
    action();
    return;
  }
  const ended = new AbortController();
  const end = (): void => {
    ended.abort();
    setTimeout(action);
  };
  for (const name of ['mouseup', 'pointercancel', 'keyup'])
    addEventListener(name, end, { signal: ended.signal, capture: true });
}
