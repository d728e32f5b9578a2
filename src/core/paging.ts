import type { z } from 'zod';
import { invalidInput } from './errors.ts';

export const PAGE_SIZE = { default: 20, max: 100 } as const;

export interface PageRequest {
  readonly first?: number | null;
  readonly after?: string | null;
  readonly last?: number | null;
  readonly before?: string | null;
  /** True if only `totalCount` will be asked for. The page is then left empty, and is not read. */
  readonly countOnly?: boolean;
}

/** One page of a list. Its costly parts are functions, which run only if the client asks for them. */
export interface UncountedPage<Item> {
  readonly items: readonly Item[];
  cursorOf(item: Item): string;
  hasNextPage(): boolean | Promise<boolean>;
  hasPreviousPage(): boolean | Promise<boolean>;
}

export interface Page<Item> extends UncountedPage<Item> {
  totalCount(): number | Promise<number>;
}

/** A range of an ordered list. It is read from its start or, if `backward` is true, from its end. */
export interface Slice<Position> {
  readonly after?: Position;
  readonly before?: Position;
  /** Whether the slice includes the items at `after` and `before`. */
  readonly inclusive?: boolean;
  readonly backward: boolean;
  readonly limit: number;
}

interface OrderedList<Item, Position> {
  /** Cursors come from clients, so a position is checked like any other input. */
  readonly position: z.ZodType<Position>;
  positionOf(item: Item): Position;
  read(slice: Slice<Position>): Promise<Item[]>;
}

interface CountedList<Item, Position> extends OrderedList<Item, Position> {
  count(): Promise<number>;
}

/** Keyset paging: a cursor holds a sort position, so writes between two requests do not shift the pages. */
export async function paginate<Item, Position>(
  request: PageRequest,
  list: CountedList<Item, Position>,
): Promise<Page<Item>> {
  const { isWholeList, ...page } = await paginateUncounted(request, list);
  return { ...page, totalCount: () => (isWholeList ? page.items.length : list.count()) };
}

/** Like `paginate`, for a list that is too long to count. */
export async function paginateUncounted<Item, Position>(
  request: PageRequest,
  list: OrderedList<Item, Position>,
): Promise<UncountedPage<Item> & { isWholeList: boolean }> {
  if (request.first != null && request.last != null) {
    throw invalidInput([{ path: ['last'], message: 'Give first or last, not both.' }]);
  }
  const after = request.after == null ? undefined : decodeCursor(request.after, list.position, 'after');
  const before = request.before == null ? undefined : decodeCursor(request.before, list.position, 'before');
  const backward = request.last != null || (request.first == null && before !== undefined && after === undefined);
  const size = request.first ?? request.last ?? PAGE_SIZE.default;

  const found = request.countOnly ? [] : await list.read({ after, before, backward, limit: size + 1 });
  const items = found.slice(0, size);
  const hasMore = found.length > size;
  const isWholeList = !request.countOnly && !hasMore && after === undefined && before === undefined;
  const hasAny = async (slice: Omit<Slice<Position>, 'limit'>): Promise<boolean> =>
    (await list.read({ ...slice, inclusive: true, limit: 1 })).length > 0;

  return {
    items: backward ? items.reverse() : items,
    cursorOf: (item) => encodeCursor(list.positionOf(item)),
    hasNextPage: () => (backward ? before !== undefined && hasAny({ after: before, backward: false }) : hasMore),
    hasPreviousPage: () => (backward ? hasMore : after !== undefined && hasAny({ before: after, backward: true })),
    isWholeList,
  };
}

export function encodeCursor(position: unknown): string {
  return Buffer.from(JSON.stringify(position)).toString('base64url');
}

export function decodeCursor<Position>(cursor: string, position: z.ZodType<Position>, argument: string): Position {
  try {
    return position.parse(JSON.parse(Buffer.from(cursor, 'base64url').toString()));
  } catch {
    throw invalidInput([{ path: [argument], message: 'Must be a cursor that this field gave, for the same order.' }]);
  }
}
