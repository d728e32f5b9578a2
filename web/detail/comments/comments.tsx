import type { ReactNode } from 'react';
import { perform } from '../../actions/perform.ts';
import type { Todo } from '../../plan/plan.ts';
import { useDraft } from '../../session/use-draft.ts';
import { useSession } from '../../session/use-session.ts';
import { Button } from '../../ui/button.tsx';
import { draftKey } from '../text/drafts.ts';
import { focusPanel } from '../use-panel-focus.ts';
import { CommentEditor, NewComment } from './comment-forms.tsx';
import { CommentView } from './comment-view.tsx';
import type { Comment } from './thread.ts';
import { useThread } from './use-thread.ts';
import './comments.css';

export function Comments({ todo, canEdit }: { todo: Todo; canEdit: boolean }): ReactNode {
  const session = useSession();
  const { comments, hasEarlier, isLoaded, isStale, showEarlier } = useThread(todo);
  const [editedId, setEditedId] = useDraft(draftKey('edited comment id', todo.id));
  const [editedText, setEditedText] = useDraft(draftKey('edited comment', todo.id));
  const edited = comments.find(({ id }) => id === editedId);
  const hasComments = comments.length > 0 || !isLoaded;
  if (!hasComments && !canEdit) return null;

  const setEdited = (comment: Comment | null): void => {
    setEditedId(comment?.id ?? '');
    setEditedText(comment?.text ?? '');
  };
  const finishEditing = (text?: string): void => {
    if (text && text !== edited?.text)
      perform(session, [
        { kind: 'updateComment', todoId: todo.id, id: editedId, text, previous: edited?.text ?? text },
      ]);
    setEdited(null);
    focusPanel();
  };
  const editor = canEdit && editedId && (
    <CommentEditor text={editedText} onChange={setEditedText} onFinish={finishEditing} />
  );

  return (
    <section className="detail-section" aria-label="Comments">
      {hasComments && <h3>Comments</h3>}
      {isStale && (
        <p className="muted small">
          {isLoaded
            ? 'Other comments appear when the server can be reached.'
            : 'The comments appear when the server can be reached.'}
        </p>
      )}
      {!isLoaded && !isStale && <p className="muted small">Loading…</p>}
      {hasEarlier && (
        <Button variant="chip" className="comments-earlier" onPress={showEarlier}>
          Show earlier
        </Button>
      )}
      {comments.length > 0 && (
        <ol>
          {comments.map((comment) => (
            <CommentView
              key={comment.id}
              {...{ todo, comment, canEdit }}
              editor={comment === edited && editor}
              onEdit={editedId ? undefined : () => setEdited(comment)}
            />
          ))}
        </ol>
      )}
      {/* The comment that was being edited may be deleted, or on an earlier page. What was typed stays in view. */}
      {!edited && (isLoaded || isStale) && editor}
      {canEdit && <NewComment todoId={todo.id} />}
    </section>
  );
}
