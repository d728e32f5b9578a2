import type { KeyboardEvent, ReactNode } from 'react';
import { isDone, type Todo } from '../../plan/plan.ts';
import { AutosizeText } from '../../ui/forms/autosize.tsx';
import { TextFault } from '../../ui/forms/text-fault.tsx';
import { focusPanel } from '../use-panel-focus.ts';
import { useEditedText } from './use-edited-text.ts';

export function Title({ todo, canEdit }: { todo: Todo; canEdit: boolean }): ReactNode {
  return (
    <div className="detail-title" data-completed={isDone(todo)}>
      <h2 className={canEdit ? 'visually-hidden' : undefined} dir="auto">
        {todo.title}
      </h2>
      {canEdit && <TitleField todo={todo} />}
    </div>
  );
}

function TitleField({ todo }: { todo: Todo }): ReactNode {
  const title = useEditedText(todo, 'title');
  const onKeyDown = (event: KeyboardEvent): void => {
    // In Safari, only the key code shows that this Enter confirms a word of an input method.
    if (event.key !== 'Enter' || event.nativeEvent.isComposing || event.keyCode === 229) return;
    event.preventDefault();
    if (title.finish()) focusPanel();
  };
  return (
    <>
      <AutosizeText
        className="detail-text"
        aria-label="Title"
        aria-invalid={title.fault !== null}
        placeholder="A todo needs a title"
        enterKeyHint="done"
        value={title.text}
        onChange={({ target }) => title.type(target.value.replaceAll('\n', ' '))}
        onKeyDown={onKeyDown}
        // A field that keeps the focus while another window is in front is still being edited.
        onBlur={({ target }) => target === document.activeElement || title.finish()}
      />
      <TextFault fault={title.fault && `${title.fault} It is not saved yet.`} />
    </>
  );
}
