import { Ellipsis, Pencil, Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { perform } from '../../actions/perform.ts';
import { clockAt } from '../../dates/calendar.ts';
import { formatDue } from '../../dates/date-words.ts';
import type { Todo } from '../../plan/plan.ts';
import { useNow } from '../../session/use-now.ts';
import { useMe, usePlan, useSession } from '../../session/use-session.ts';
import { Button, IconButton } from '../../ui/button.tsx';
import { Markdown } from '../../ui/markdown/markdown.tsx';
import { Avatar } from '../../ui/marks.tsx';
import { Menu, MenuItem } from '../../ui/overlays/menu.tsx';
import { confirm } from '../../ui/overlays/questions.tsx';
import { focusPanel } from '../use-panel-focus.ts';
import { authorName, type Comment, canDeleteComment, previewOf } from './thread.ts';

interface Props {
  readonly todo: Todo;
  readonly comment: Comment;
  readonly canEdit: boolean;
  /** Replaces the text while the comment is being edited. */
  readonly editor: ReactNode;
  /** Absent while a comment is being edited, since a todo has one such draft. */
  readonly onEdit: (() => void) | undefined;
}

export function CommentView({ todo, comment, canEdit, editor, onEdit }: Props): ReactNode {
  const session = useSession();
  const plan = usePlan();
  const me = useMe();
  const today = useNow().day;
  const isOwn = comment.authorId === me.id;
  const author = authorName(plan, todo, comment, me.id);

  const remove = async (): Promise<void> => {
    const body = 'It is deleted for everyone, and this cannot be undone.';
    if (!(await confirm({ title: 'Delete this comment?', body, action: 'Delete', isDangerous: true }))) return;
    perform(session, [{ kind: 'deleteComment', todoId: todo.id, id: comment.id }]);
    requestAnimationFrame(focusPanel);
  };

  return (
    <li className="comment">
      <Avatar name={isOwn ? me.name : author} isDecoration />
      <div className="comment-head">
        <strong className="truncated">{author}</strong>
        <time dateTime={comment.createdAt}>
          {formatDue(clockAt(Date.parse(comment.createdAt), me.timeZone), today)}
          {comment.updatedAt !== comment.createdAt && ' · edited'}
        </time>
        {canEdit && !editor && canDeleteComment(plan, todo, comment, me.id) && (
          <Menu trigger={<IconButton icon={Ellipsis} label="More for this comment" />}>
            {isOwn && onEdit && (
              <MenuItem icon={Pencil} onAction={onEdit}>
                Edit
              </MenuItem>
            )}
            <MenuItem icon={Trash2} isDangerous onAction={remove}>
              Delete
            </MenuItem>
          </Menu>
        )}
      </div>
      <div className="comment-body">{editor || <CommentText text={comment.text} />}</div>
    </li>
  );
}

function CommentText({ text }: { text: string }): ReactNode {
  const [isWhole, setIsWhole] = useState(false);
  const preview = previewOf(text);
  return (
    <>
      <Markdown text={isWhole ? text : (preview ?? text)} />
      {preview && (
        <Button variant="chip" onPress={() => setIsWhole(!isWhole)}>
          {isWhole ? 'Show less' : 'Show all'}
        </Button>
      )}
    </>
  );
}
