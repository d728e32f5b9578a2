import { idInput } from '../../core/values.ts';
import { builder } from '../../platform/graphql/builder.ts';
import { TodoRef } from '../todos/todo.types.ts';
import { type Attachment, MAX_ATTACHMENTS_PER_TODO } from './attachment.ts';
import { LINK_SECONDS } from './attachment-links.ts';

const AttachmentRef = builder.objectRef<Attachment>('Attachment').implement({
  description: 'An image or a PDF that belongs to a todo.',
  fields: (t) => ({
    id: t.exposeID('id', { description: 'A UUID, by which to delete it.' }),
    filename: t.exposeString('filename', {
      description: 'The name that it was uploaded under.',
      extensions: { characters: 255 },
    }),
    contentType: t.exposeString('contentType', { description: 'Its media type, judged by its content.' }),
    size: t.exposeInt('size', { description: 'Its length in bytes.' }),
    url: t.string({
      description: `A signed link that needs no header. It works for ${LINK_SECONDS.min / 60} to ${LINK_SECONDS.max / 60} minutes, so do not store it.`,
      extensions: { cacheable: false, characters: 200 },
      resolve: (attachment, _args, { services, exchange }) => services.attachments.linkTo(attachment, exchange.baseUrl),
    }),
    createdAt: t.expose('createdAt', { type: 'DateTime', description: 'When it was added.' }),
  }),
});

builder.objectField(TodoRef, 'attachments', (t) =>
  t.withAuth({ read: true }).field({
    type: [AttachmentRef],
    description: 'Its files, oldest first.',
    // Query cost assumes a typical number of files. With the maximum, a full `changes` page would exceed the limit.
    extensions: { size: { default: 4, max: MAX_ATTACHMENTS_PER_TODO } },
    resolve: (todo, _args, { services, viewer }) => services.attachments.ofTodo(viewer.user.id, todo),
  }),
);

builder.mutationFields((t) => ({
  addAttachment: t.withAuth({ write: true }).field({
    type: AttachmentRef,
    description: `Adds a file to a todo, which may have ${MAX_ATTACHMENTS_PER_TODO}. This raises the todo’s version.`,
    args: {
      todoId: t.arg.id({ required: true, description: 'The id of the todo.', validate: { schema: idInput } }),
      file: t.arg({ type: 'File', required: true, description: 'A JPEG, PNG, GIF, WebP or PDF of 10 MiB at most.' }),
    },
    resolve: (_root, { todoId, file }, { services, viewer }) => services.attachments.add(viewer.actor, todoId, file),
  }),

  deleteAttachment: t.withAuth({ write: true }).field({
    type: AttachmentRef,
    description: 'Erases a file for good. This raises its todo’s version.',
    args: { id: t.arg.id({ required: true, description: 'The id of the attachment.', validate: { schema: idInput } }) },
    resolve: (_root, { id }, { services, viewer }) => services.attachments.delete(viewer.actor, id),
  }),
}));
