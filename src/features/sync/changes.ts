import { z } from 'zod';
import { DomainError } from '../../core/errors.ts';
import { decodeCursor, encodeCursor } from '../../core/paging.ts';
import type { Todo } from '../todos/todo.ts';

export const CHANGES_SIZE = { default: 100, max: 500 } as const;
export const TOMBSTONE_DAYS = 90;

export interface TodoChanges {
  readonly todos: readonly Todo[];
  readonly deletedIds: readonly string[];
  readonly cursor: string;
  readonly hasMore: boolean;
}

/** Where a user's feed stands. */
export interface FeedHead {
  /** Differs for each user, and after each restore: counters of two epochs have nothing in common. */
  readonly epoch: string;
  readonly counter: number;
  /** The latest change whose tombstone has been dropped. */
  readonly horizon: number;
}

/** The latest change of one todo. `todo` is null if it is in the trash, or erased. */
export interface Change {
  readonly seq: number;
  readonly todoId: string;
  readonly todo: Todo | null;
}

export interface FeedPosition {
  readonly epoch: string;
  /** The client has every change up to this one. */
  readonly seq: number;
  /** Deletions up to this one are of todos that the client never had. Ahead of `seq` only during a first load. */
  readonly floor: number;
}

const POSITION = z.tuple([z.guid(), z.int().min(0), z.int().min(0)]);

function toCursor({ epoch, seq, floor }: FeedPosition): string {
  return encodeCursor([epoch, seq, floor]);
}

export function toPosition(cursor: string): FeedPosition {
  const [epoch, seq, floor] = decodeCursor(cursor, POSITION, 'since');
  return { epoch, seq, floor: Math.max(seq, floor) };
}

export function cursorAt({ epoch, counter }: FeedHead): string {
  return toCursor({ epoch, seq: counter, floor: counter });
}

/** Makes a page of up to `size` changes. `changes` has one more if more follow, and shares a snapshot with `head`. */
export function pageOfChanges(
  head: FeedHead,
  since: FeedPosition | null,
  changes: readonly Change[],
  size: number,
): TodoChanges {
  if (since && (since.epoch !== head.epoch || since.floor > head.counter || since.floor < head.horizon)) {
    throw new DomainError('RESYNC_REQUIRED', 'This cursor can no longer be honoured. Load again without `since`.');
  }
  const page = changes.slice(0, size);
  const hasMore = changes.length > size;
  const seq = hasMore ? (page.at(-1)?.seq ?? 0) : head.counter;
  // An erased id can be created again. Its later change wins, so that no id is in both lists.
  const latest = [...new Map(page.map((change) => [change.todoId, change])).values()];
  return {
    todos: latest.flatMap((change) => change.todo ?? []),
    deletedIds: latest.flatMap((change) => (change.todo ? [] : change.todoId)),
    cursor: toCursor({ epoch: head.epoch, seq, floor: Math.max(seq, since?.floor ?? head.counter) }),
    hasMore,
  };
}
