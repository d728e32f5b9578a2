import type { ObjectRef } from '@pothos/core';
import { z } from 'zod';
import { PAGE_SIZE, type Page, type UncountedPage } from '../../core/paging.ts';
import { builder } from './builder.ts';

type Types = typeof builder.$inferSchemaTypes;
type Ref<Shape> = ObjectRef<Types, Shape>;

const PageInfoRef = builder.objectRef<UncountedPage<unknown>>('PageInfo').implement({
  description: 'Where a page stands in its list.',
  fields: (t) => ({
    hasNextPage: t.boolean({ description: 'Whether items follow this page.', resolve: (page) => page.hasNextPage() }),
    hasPreviousPage: t.boolean({
      description: 'Whether items come before this page.',
      resolve: (page) => page.hasPreviousPage(),
    }),
    startCursor: t.string({
      description: 'Pass it as `before` for the previous page. Null if this page is empty.',
      nullable: true,
      resolve: ({ items, cursorOf }) => (items.length > 0 ? cursorOf(items[0]) : null),
    }),
    endCursor: t.string({
      description: 'Pass it as `after` for the next page. Null if this page is empty.',
      nullable: true,
      resolve: ({ items, cursorOf }) => (items.length > 0 ? cursorOf(items.at(-1)) : null),
    }),
  }),
});

/** Declares the Relay connection and edge types of `node`. */
export function connectionOf<Item extends object>(node: Ref<Item>, plural: string): Ref<Page<Item>> {
  const connection = uncountedConnectionOf(node, plural) as Ref<Page<Item>>;
  builder.objectField(connection, 'totalCount', (t) =>
    t.int({
      description: `How many ${plural} match, on all pages. Counted only when asked for.`,
      resolve: (page) => page.totalCount(),
    }),
  );
  return connection;
}

/** Like `connectionOf`, with no `totalCount`. */
export function uncountedConnectionOf<Item extends object>(node: Ref<Item>, plural: string): Ref<UncountedPage<Item>> {
  const edge = builder.objectRef<{ page: UncountedPage<Item>; item: Item }>(`${node.name}Edge`).implement({
    description: `One of the ${plural} on a page, with its place in the list.`,
    fields: (t) => ({
      cursor: t.string({
        description: 'Pass it as `after` or `before` to go on from here.',
        resolve: ({ page, item }) => page.cursorOf(item),
      }),
      node: t.field({ type: node as Ref<object>, description: 'The item.', resolve: ({ item }) => item }),
    }),
  });
  return builder.objectRef<UncountedPage<Item>>(`${node.name}Connection`).implement({
    description: `A page of ${plural}.`,
    fields: (t) => ({
      edges: t.field({
        type: [edge],
        description: `The ${plural}, each with its cursor.`,
        resolve: (page) => page.items.map((item) => ({ page, item })),
      }),
      nodes: t.field({
        type: [node as Ref<object>],
        description: `The ${plural}.`,
        resolve: (page): readonly object[] => page.items,
      }),
      pageInfo: t.field({
        type: PageInfoRef,
        description: 'How to get the other pages.',
        resolve: (page) => page,
      }),
    }),
  });
}

export function sizeInput(min: number, max: number): z.ZodType<number> {
  const message = `Must be from ${min} to ${max}.`;
  return z.number().min(min, message).max(max, message);
}

const validate = { schema: sizeInput(0, PAGE_SIZE.max) };

export const pageArgs = builder.args((t) => ({
  first: t.int({
    description: `How many to take from the start: ${PAGE_SIZE.default} by default, ${PAGE_SIZE.max} at most.`,
    validate,
  }),
  after: t.string({ description: 'Only those after this cursor.' }),
  last: t.int({
    description: `How many to take from the end, in place of \`first\`: ${PAGE_SIZE.max} at most.`,
    validate,
  }),
  before: t.string({ description: 'Only those before this cursor.' }),
}));
