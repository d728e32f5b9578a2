import { idInput } from '../../core/values.ts';
import { builder } from '../../platform/graphql/builder.ts';
import { ListRef } from './list.types.ts';
import { MAX_SECTION_NAME, sectionNameInput } from './model/list.input.ts';
import { MAX_SECTIONS } from './model/section.ts';
import './section.types.ts';

const { id, name } = builder.args((t) => ({
  id: t.id({ required: true, description: 'The id of the section.', validate: { schema: idInput } }),
  name: t.string({
    required: true,
    description: `Trimmed; 1 to ${MAX_SECTION_NAME} characters. Two sections may have the same name.`,
    validate: { schema: sectionNameInput },
  }),
}));

const WHO = 'For the owner or an editor';

builder.mutationFields((t) => ({
  createSection: t.withAuth({ write: true }).field({
    type: ListRef,
    description: `${WHO}: adds a last section to a list, which may have ${MAX_SECTIONS}. Returns the list.`,
    args: {
      listId: t.arg.id({ required: true, description: 'The id of the list.', validate: { schema: idInput } }),
      name,
      id: t.arg.id({
        description:
          'A UUID of your choice. If the list has that section already, nothing changes, so a retry is safe.',
        validate: { schema: idInput },
      }),
    },
    resolve: (_root, { listId, ...draft }, { services, viewer }) =>
      services.sections.create(viewer.actor, listId, draft),
  }),

  renameSection: t.withAuth({ write: true }).field({
    type: ListRef,
    description: `${WHO}: gives a section another name. Returns its list.`,
    args: { id, name },
    resolve: (_root, args, { services, viewer }) => services.sections.rename(viewer.actor, args.id, args.name),
  }),

  moveSection: t.withAuth({ write: true }).field({
    type: ListRef,
    description: `${WHO}: moves a section within its list. Returns the list.`,
    args: {
      id,
      afterId: t.arg.id({
        description: 'The section that it is to follow. Without it, the section goes first.',
        validate: { schema: idInput },
      }),
    },
    resolve: (_root, args, { services, viewer }) => services.sections.move(viewer.actor, args.id, args.afterId ?? null),
  }),

  deleteSection: t.withAuth({ write: true }).field({
    type: ListRef,
    description: `${WHO}: erases a section. Its todos stay in the list, with no section. Returns the list.`,
    extensions: { lengthy: true },
    args: { id },
    resolve: (_root, args, { services, viewer }) => services.sections.delete(viewer.actor, args.id),
  }),
}));
