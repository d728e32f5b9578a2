import type { GraphQLResolveInfo } from 'graphql';
import { DomainError } from '../../core/errors.ts';
import { builder } from '../../platform/graphql/builder.ts';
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

builder.objectField(ListRef, 'sections', (t) =>
  t.withAuth({ read: true }).field({
    type: [SectionRef],
    description: `Its sections, in order; ${MAX_SECTIONS} at most. A change to them brings the list on the change feed, and leaves its \`version\` alone.`,
    extensions: { size: { default: TYPICAL, max: MAX_SECTIONS } },
    resolve: (list, _args, context, info) => {
      countSections(list.sectionCount, context, info);
      return context.services.sections.ofList(context.viewer.user.id, list);
    },
  }),
);

/**
 * The most sections in one reply, which is all that a user can have. The cost limit assumes a few sections for each list,
 * so aliases and `Todo.list` could otherwise ask for a million.
 */
const MAX_SECTIONS_PER_REPLY = MAX_LISTS * MAX_SECTIONS;

const counts = new WeakMap<object, number>();

/** Counts sections towards the reply that is being made. Throws before they are read if they are too many. */
function countSections(count: number, context: object, { operation, path }: GraphQLResolveInfo): void {
  // A subscription keeps its context, but each of its events has a new path.
  const reply = operation.operation === 'subscription' ? rootOf(path) : context;
  const total = (counts.get(reply) ?? 0) + count;
  counts.set(reply, total);
  if (total > MAX_SECTIONS_PER_REPLY)
    throw new DomainError(
      'LIMIT_EXCEEDED',
      `A reply may have ${MAX_SECTIONS_PER_REPLY} sections at most. Ask for each list's sections only once.`,
    );
}

function rootOf(path: GraphQLResolveInfo['path']): object {
  return path.prev ? rootOf(path.prev) : path;
}
