import { MAX_TAG } from '../../core/todo-limits.ts';
import { builder } from '../../platform/graphql/builder.ts';
import { tagInput } from '../todos/model/todo.input.ts';
import type { Tag } from './tag.ts';
import { MAX_LISTED_TAGS } from './tag.ts';

const TagRef = builder.objectRef<Tag>('Tag').implement({
  description:
    "A label on todos. Spellings that the filter `tags` does not tell apart, such as `mum’s` and `mum's`, are one tag.",
  fields: (t) => ({
    name: t.exposeString('name', { description: 'Its most used spelling.', extensions: { characters: MAX_TAG } }),
    count: t.exposeInt('count', { description: 'How many todos that you can see have it, outside the trash.' }),
    openCount: t.exposeInt('openCount', { description: 'How many of those are not completed.' }),
  }),
});

builder.queryFields((t) => ({
  tags: t.withAuth({ read: true }).field({
    type: [TagRef],
    description:
      'The tags of the todos that you can see outside the trash, by name. Only the 1,000 most used are listed.',
    extensions: { cacheable: true, size: { default: 4, max: MAX_LISTED_TAGS } },
    resolve: (_root, _args, { services, viewer }) => services.tags.list(viewer.user.id),
  }),
}));

const { tag, newName } = builder.args((t) => ({
  tag: t.string({ required: true, description: 'The tag, in any of its spellings.', validate: { schema: tagInput } }),
  newName: t.string({
    required: true,
    description: `Trimmed and lower-cased; 1 to ${MAX_TAG} characters.`,
    validate: { schema: tagInput },
  }),
}));

const REACH = 'the todos of your inbox and of the lists that you own, outside the trash. Returns how many changed.';

builder.mutationFields((t) => ({
  renameTag: t.withAuth({ write: true }).int({
    description: `Renames a tag on ${REACH} A todo that has both tags keeps the new one, in the earlier of the two places.`,
    extensions: { lengthy: true },
    args: { from: tag, to: newName },
    resolve: (_root, { from, to }, { services, viewer }) => services.tags.change(viewer.actor, { from, to }),
  }),

  deleteTag: t.withAuth({ write: true }).int({
    description: `Removes a tag from ${REACH}`,
    extensions: { lengthy: true },
    args: { name: tag },
    resolve: (_root, { name }, { services, viewer }) => services.tags.change(viewer.actor, { from: name, to: null }),
  }),
}));
