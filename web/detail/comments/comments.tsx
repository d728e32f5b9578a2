import type { ReactNode } from 'react';
import { perform } from '../../actions/perform.ts';
import { EventLine, EventRunLines } from '../../history/event-lines.tsx';
import { creationOf, timelineOf } from '../../history/timeline.ts';
import { useEventLog } from '../../history/use-event-log.ts';
import { useReader } from '../../history/use-reader.ts';
import { isShared } from '../../plan/people.ts';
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

/** A todo's comments, with its history among them. */
export function Comments({ todo, canEdit }: { todo: Todo; canEdit: boolean }): ReactNode {
  const session = useSession();
  const { comments, hasEarlier, isLoaded, isStale, showEarlier } = useThread(todo);
  const reader = useReader();
  const { events = [], ...history } = useEventLog('todoId', todo.id, todo.version || null);
  const timeline = timelineOf({ comments, hasEarlier }, events);
  const hasChanges = timeline.length > comments.length || (history.hasOlder && !hasEarlier);
  // A private todo that was only added has no history worth a heading.
  const creation = (hasChanges || isShared(reader.plan, todo.listId)) && creationOf(todo, events);
  const [editedId, setEditedId] = useDraft(draftKey('edited comment id', todo.id));
  const [editedText, setEditedText] = useDraft(draftKey('edited comment', todo.id));
  const edited = comments.find(({ id }) => id === editedId);
  const hasComments = comments.length > 0 || !isLoaded;
  const heading = headingOf(hasComments, hasChanges || Boolean(creation));
  if (!heading && !canEdit) return null;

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
  const showOlder = (): void => {
    if (hasEarlier) showEarlier();
    if (history.hasOlder) history.showOlder();
  };
  const editor = canEdit && editedId && (
    <CommentEditor text={editedText} onChange={setEditedText} onFinish={finishEditing} />
  );

  return (
    <section className="detail-section" aria-label="Comments and history">
      {heading && <h3>{heading}</h3>}
      {!isStale && history.isStale && heading && (
        <p className="muted small">Other changes appear when the server can be reached.</p>
      )}
      {isStale && (
        <p className="muted small">
          {isLoaded
            ? 'Other comments and changes appear when the server can be reached.'
            : 'The comments appear when the server can be reached.'}
        </p>
      )}
      {!isLoaded && !isStale && <p className="muted small">Loading…</p>}
      {heading && (
        <ol>
          {creation && <EventLine event={creation} reader={reader} />}
          {(hasEarlier || history.hasOlder) && (
            <li className="comments-earlier">
              <Button variant="chip" onPress={showOlder}>
                Show earlier
              </Button>
            </li>
          )}
          {timeline.map((entry) =>
            'events' in entry ? (
              <EventRunLines key={entry.key} run={entry} reader={reader} />
            ) : (
              <CommentView
                key={entry.id}
                {...{ todo, canEdit }}
                comment={entry}
                editor={entry === edited && editor}
                onEdit={editedId ? undefined : () => setEdited(entry)}
              />
            ),
          )}
        </ol>
      )}
      {/* The comment that was being edited may be deleted, or on an earlier page. What was typed stays in view. */}
      {!edited && (isLoaded || isStale) && editor}
      {canEdit && <NewComment todoId={todo.id} />}
    </section>
  );
}

function headingOf(hasComments: boolean, hasHistory: boolean): string | null {
  if (hasComments) return hasHistory ? 'Comments and history' : 'Comments';
  return hasHistory ? 'History' : null;
}
