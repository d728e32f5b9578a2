import { idInput } from '../../core/values.ts';
import { builder } from '../../platform/graphql/builder.ts';
import { ExportRef, FormatRef, ImportOptionsRef, ImportReportRef } from './transfer.types.ts';

builder.queryField('exportTodos', (t) =>
  t.withAuth({ read: true }).field({
    type: ExportRef,
    description: 'A link to your todos as a file.',
    args: {
      format: t.arg({ type: FormatRef, required: true, description: 'Any format that is not marked as import only.' }),
      listId: t.arg.id({ description: 'One list. By default, all that you can see.', validate: { schema: idInput } }),
    },
    resolve: (_root, { format, listId }, { services, viewer, exchange }) =>
      services.exports.linkFor(viewer, format, listId ?? null, exchange.baseUrl),
  }),
);

builder.mutationField('importTodos', (t) =>
  t.withAuth({ write: true }).field({
    type: ImportReportRef,
    description: 'Imports a file’s todos, all or nothing. Importing the same file again creates none.',
    args: {
      file: t.arg({ type: 'File', required: true, description: '32 MiB, 128 MiB unpacked and 50,000 todos at most.' }),
      options: t.arg({ type: ImportOptionsRef, description: 'Most files need no options.' }),
    },
    resolve: (_root, { file, options }, { services, viewer, exchange }) =>
      services.imports.fromUpload(viewer, file, options ?? {}, exchange.startedAt),
  }),
);
