import { PAGE_SIZE } from '../../core/paging.ts';
import { trimmedText } from '../../core/text/text.ts';
import { idInput } from '../../core/values.ts';
import { builder } from '../../platform/graphql/builder.ts';
import { connectionOf, pageArgs } from '../../platform/graphql/connection.ts';
import { countsOnly, selectsOfItems } from '../../platform/graphql/look-ahead.ts';
import { personField } from '../accounts/users/person.types.ts';
import { TodoRef } from '../todos/todo.types.ts';
import type { ListedComment } from './comment.ts';
import { MAX_COMMENT_LENGTH, MAX_COMMENTS_PER_TODO } from './comment.ts';

const CommentRef = builder.objectRef<ListedComment>('Comment').implement({
  description: 'A remark on a todo.',
  fields: (t) => ({
    id: t.exposeID('id', { description: 'A UUID, by which to change or delete it.' }),
    text: t.string({
      description: 'Plain text.',
      extensions: { characters: MAX_COMMENT_LENGTH },
      resolve({ text }) {
        if (text === undefined) throw new Error('A comment was read without the text that the query selects');
        return text;
      },
    }),
    authorId: t.exposeID('authorId', { nullable: true, description: 'Who wrote it. Null once that account is gone.' }),
    author: t.field(
      personField(
        'Who wrote it, even if they have left the list. Null once that account is gone.',
        ({ authorId }) => authorId,
      ),
    ),
    createdAt: t.expose('createdAt', { type: 'DateTime', description: 'When it was written.' }),
    updatedAt: t.expose('updatedAt', { type: 'DateTime', description: 'When its text last changed.' }),
  }),
});

const CommentConnectionRef = connectionOf(CommentRef, 'comments');

const { id, text } = builder.args((t) => ({
  id: t.id({ required: true, description: 'The id of the comment.', validate: { schema: idInput } }),
  text: t.string({
    required: true,
    description: 'Trimmed; 1 to 20,000 characters.',
    validate: { schema: trimmedText(1, MAX_COMMENT_LENGTH) },
  }),
}));

builder.objectField(TodoRef, 'comments', (t) =>
  t.withAuth({ read: true }).field({
    type: CommentConnectionRef,
    description: 'Its comments, oldest first. `last` gives the newest. Writing one raises the todo’s version.',
    extensions: { size: PAGE_SIZE },
    args: pageArgs,
    resolve: (todo, args, { services, viewer }, info) =>
      services.comments.ofTodo(viewer.user.id, todo, {
        ...args,
        countOnly: countsOnly(info),
        withText: selectsOfItems(info, 'text'),
      }),
  }),
);

builder.mutationFields((t) => ({
  addComment: t.withAuth({ write: true }).field({
    type: CommentRef,
    description: `For an owner or editor: comments on a todo, which may have ${MAX_COMMENTS_PER_TODO} comments.`,
    args: {
      todoId: t.arg.id({ required: true, description: 'The id of the todo.', validate: { schema: idInput } }),
      text,
      id: t.arg.id({
        description: 'A UUID of your choice. Sent again, it returns the stored comment, so a retry is safe.',
        validate: { schema: idInput },
      }),
    },
    resolve: (_root, args, { services, viewer }) =>
      services.comments.add(viewer.actor, args.todoId, args.text, args.id),
  }),

  updateComment: t.withAuth({ write: true }).field({
    type: CommentRef,
    description: 'For its author, while an owner or editor: replaces a comment’s text.',
    args: { id, text },
    resolve: (_root, args, { services, viewer }) => services.comments.update(viewer.actor, args.id, args.text),
  }),

  deleteComment: t.withAuth({ write: true }).field({
    type: CommentRef,
    description: 'For its author, while an editor, or for the list’s owner: erases a comment for good.',
    args: { id },
    resolve: (_root, args, { services, viewer }) => services.comments.delete(viewer.actor, args.id),
  }),
}));
