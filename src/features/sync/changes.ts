import { DomainError } from '../../core/errors.ts';
import type { FeedHead, FeedPosition } from '../feed/cursor.ts';
import { toCursor } from '../feed/cursor.ts';
import type { Todo } from '../todos/todo.ts';

export const CHANGES_SIZE = { default: 100, max: 500 } as const;

export interface TodoChanges {
  readonly todos: readonly Todo[];
  readonly deletedIds: readonly string[];
  readonly cursor: string;
  readonly hasMore: boolean;
}

/** The latest change of one todo. `todo` is null if it is in the trash, or erased. */
export interface Change {
  readonly seq: number;
  readonly todoId: string;
  readonly todo: Todo | null;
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
