import { MessageSquare } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useEffect, useRef } from 'react';
import { perform } from '../../actions/perform.ts';
import { LIMITS, lengthFault, storable } from '../../plan/limits.ts';
import { useDraft } from '../../session/use-draft.ts';
import { useSession } from '../../session/use-session.ts';
import { newId } from '../../state/ids.ts';
import { Button } from '../../ui/button.tsx';
import { AutosizeText } from '../../ui/forms/autosize.tsx';
import { TextFault } from '../../ui/forms/text-fault.tsx';
import { draftKey } from '../text/drafts.ts';

/** Enter alone begins a new line. */
function isSendKey({ key, ctrlKey, metaKey }: KeyboardEvent): boolean {
  return key === 'Enter' && (ctrlKey || metaKey);
}

export function NewComment({ todoId }: { todoId: string }): ReactNode {
  const session = useSession();
  const [draft, setDraft] = useDraft(draftKey('comment', todoId));
  const field = useRef<HTMLTextAreaElement>(null);
  const text = storable(draft);
  const fault = lengthFault(draft, LIMITS.comment);
  const send = (): void => {
    if (!text || fault) return;
    perform(session, [{ kind: 'addComment', todoId, id: newId(), text, at: new Date().toISOString() }]);
    setDraft('');
    field.current?.focus();
  };
  return (
    <>
      <div className="detail-add new-comment">
        <MessageSquare />
        <AutosizeText
          ref={field}
          aria-label="Add a comment"
          aria-invalid={fault !== null}
          placeholder="Add a comment"
          value={draft}
          onChange={({ target }) => setDraft(target.value)}
          onKeyDown={(event) => isSendKey(event) && send()}
        />
        {text && (
          <Button variant="primary" isDisabled={fault !== null} preventFocusOnPress onPress={send}>
            Send
          </Button>
        )}
      </div>
      <TextFault fault={fault} />
    </>
  );
}

interface EditorProps {
  readonly text: string;
  onChange(text: string): void;
  /** Has no text if the user cancels. */
  onFinish(text?: string): void;
}

export function CommentEditor({ text, onChange, onFinish }: EditorProps): ReactNode {
  const field = useRef<HTMLTextAreaElement>(null);
  const fault = lengthFault(text, LIMITS.comment);
  const canSave = storable(text) !== '' && !fault;
  const save = (): unknown => canSave && onFinish(storable(text));
  useEffect(() => {
    // The field takes the focus from the menu that opened it. A draft from an earlier visit must not open a keyboard.
    if (!document.activeElement?.matches('body, [role^=menu]') || !field.current) return;
    const { length } = field.current.value;
    field.current.setSelectionRange(length, length);
    field.current.focus();
  }, []);
  return (
    <div className="comment-editor">
      <AutosizeText
        ref={field}
        aria-label="Edit the comment"
        aria-invalid={fault !== null}
        value={text}
        onChange={({ target }) => onChange(target.value)}
        onKeyDown={(event) => isSendKey(event) && save()}
      />
      <TextFault fault={fault} />
      <div className="cluster">
        <Button onPress={() => onFinish()}>Cancel</Button>
        <Button variant="primary" isDisabled={!canSave} onPress={save}>
          Save
        </Button>
      </div>
    </div>
  );
}
