import type { CommentFragment } from '../../generated/graphql.ts';
import type { Edit } from '../../plan/edit.ts';
import { isUser, personName, THIS_USER } from '../../plan/people.ts';
import { owns, type Plan, type Todo } from '../../plan/plan.ts';

export type Comment = CommentFragment;

/** A todo's latest comments, oldest first. */
export interface Thread {
  readonly comments: readonly Comment[];
  readonly hasEarlier: boolean;
}

/** Lays the user's edits over a todo's comments. The comments may include an edit's result already. */
export function withCommentEdits(
  comments: readonly Comment[],
  edits: readonly Edit[],
  todoId: string,
  userId: string,
): Comment[] {
  const byId = new Map(comments.map((comment) => [comment.id, comment]));
  for (const edit of edits) {
    if (!('todoId' in edit && 'id' in edit) || edit.todoId !== todoId) continue;
    const comment = byId.get(edit.id);
    if (edit.kind === 'addComment' && !comment)
      byId.set(edit.id, {
        id: edit.id,
        authorId: userId,
        author: THIS_USER,
        text: edit.text,
        createdAt: edit.at,
        updatedAt: edit.at,
      });
    if (edit.kind === 'updateComment' && comment) byId.set(edit.id, { ...comment, text: edit.text });
    if (edit.kind === 'deleteComment') byId.delete(edit.id);
  }
  return [...byId.values()];
}

export function authorName(plan: Plan, todo: Todo, { author }: Comment, userId: string): string {
  if (!author) return 'Deleted account';
  return isUser(author, userId) ? 'You' : personName(plan, todo.listId, author, userId);
}

export function canDeleteComment(plan: Plan, todo: Todo, { authorId }: Comment, userId: string): boolean {
  return authorId === userId || owns(plan, todo.listId);
}

const PREVIEW_LENGTH = 1000;
const PREVIEW_LINES = 20;

/** Returns the start of a long comment, or null if the comment is short enough to show whole. */
export function previewOf(text: string): string | null {
  const start = text.slice(0, PREVIEW_LENGTH).split('\n').slice(0, PREVIEW_LINES).join('\n');
  if (start.length === text.length) return null;
  // The cut goes before a word that it would split, since half of an address would link to the wrong page.
  const whole = /\s/.test(text.charAt(start.length)) ? start : start.slice(0, Math.max(0, start.search(/\s\S*$/)));
  return `${(whole || start).toWellFormed()} …`;
}
