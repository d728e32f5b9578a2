import { randomUUID } from 'node:crypto';
import { recurrenceOf } from '../../../core/repeats/repeat.ts';
import type { Instant } from '../../../core/values.ts';
import type { Comment } from '../../comments/comment.ts';
import type { Item, TodoState } from '../../items/item.ts';
import type { Place, Todo } from '../../todos/model/todo.ts';
import { newTodo } from '../../todos/model/todo.ts';

interface Life {
  readonly createdAt: Instant;
  readonly updatedAt: Instant;
}

/** Fills in missing timestamps. Caps `updatedAt` at `now`, or it would look newer than changes made later. */
export function lifeOf(given: { readonly [Time in keyof Life]?: Instant | null }, now: Instant): Life {
  const createdAt = given.createdAt ?? given.updatedAt ?? now;
  const updatedAt = given.updatedAt ?? now;
  return { createdAt, updatedAt: updatedAt > now ? now : updatedAt };
}

/** Makes the todo for an item that `fitted` has returned. */
export function todoOf(
  item: Item,
  place: Place & Pick<Todo, 'ownerId' | 'sectionId'>,
  userId: string,
  now: Instant,
): Todo {
  const { status, dueDate, recurrence, kept } = item;
  const { listId, sectionId, parentId, ownerId } = place;
  const draft = { ...item, recurrence: null, listId, sectionId, parentId };
  const life = lifeOf({ ...item, createdAt: item.createdAt ?? item.completedAt }, now);
  return {
    ...newTodo(userId, draft, now),
    ownerId,
    completedById: null,
    ...life,
    completedAt: status === 'COMPLETED' ? (item.completedAt ?? life.updatedAt) : null,
    recurrence: recurrence && dueDate ? recurrenceOf(recurrence, dueDate) : null,
    assigneeId: kept?.assigned ? userId : null,
    ...(kept && stateOf(kept, parentId)),
  };
}

function stateOf({ deletedAt, trashedWithParent, handover, untouched }: TodoState, parentId: string | null): TodoState {
  return {
    deletedAt,
    trashedWithParent: trashedWithParent && deletedAt !== null && parentId !== null,
    handover,
    untouched,
    // `ImportRun` sets this link after all the todos have been stored.
    nextOccurrenceId: null,
  };
}

/** Imported comments get ranks below 1, so that they come before any that is added later. */
export function commentsOf({ comments }: Item, todoId: string, userId: string, now: Instant): Comment[] {
  return comments.map(({ text, foreign, createdAt, updatedAt }, index) => ({
    id: randomUUID(),
    todoId,
    authorId: foreign ? null : userId,
    rank: index - comments.length,
    text,
    ...lifeOf({ createdAt, updatedAt: updatedAt ?? createdAt }, now),
  }));
}
