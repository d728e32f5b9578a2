import { builder } from '../../platform/graphql/builder.ts';
import { LongList } from '../../platform/graphql/long-list.ts';
import { ListRef } from './list.types.ts';
import { MAX_SECTION_NAME } from './model/list.input.ts';
import { MAX_LISTS } from './model/list.ts';
import type { Section } from './model/section.ts';
import { MAX_SECTIONS } from './model/section.ts';

const SectionRef = builder.objectRef<Section>('Section').implement({
  description: 'A heading in a list, and a column of its board. A todo names its own in `sectionId`.',
  fields: (t) => ({
    id: t.exposeID('id', { description: 'A UUID that no todo, list, comment or other section has.' }),
    name: t.exposeString('name', { description: 'What it is called.', extensions: { characters: MAX_SECTION_NAME } }),
  }),
});

// The number of sections that query cost assumes. With the maximum, `lists` with `sections` would exceed the cost limit.
const TYPICAL = 4;
// A reply has room for all the sections that a user can have.
const inReply = new LongList({ name: 'sections', perReply: MAX_LISTS * MAX_SECTIONS, perTurn: 1000 });

builder.objectField(ListRef, 'sections', (t) =>
  t.withAuth({ read: true }).field({
    type: [SectionRef],
    description: `Its sections, in order; ${MAX_SECTIONS} at most. A change to them brings the list on the change feed, and leaves its \`version\` alone.`,
    extensions: { size: { default: TYPICAL, max: MAX_SECTIONS } },
    resolve: (list, _args, context, info) =>
      inReply.resolve(context, info, list.sectionCount, () =>
        context.services.sections.ofList(context.viewer.user.id, list.id),
      ),
  }),
);
