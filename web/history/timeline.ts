import type { Comment, Thread } from '../detail/comments/thread.ts';
import type { Todo } from '../plan/plan.ts';
import type { Event } from './event-log.ts';

/** Events with no comment between them, oldest first. */
export interface EventRun {
  readonly key: string;
  readonly events: readonly Event[];
}

/** The comment itself says these, and `creationOf` the first. */
const SAID_ELSEWHERE: readonly string[] = ['TODO_CREATED', 'COMMENT_ADDED', 'COMMENT_UPDATED'];

/** Puts a todo's events, which come newest first, among its comments. */
export function timelineOf({ comments, hasEarlier }: Thread, events: readonly Event[]): (Comment | EventRun)[] {
  const told = withoutTwinMoves(events.filter(({ kind }) => !SAID_ELSEWHERE.includes(kind))).toReversed();
  const byLastComment = Map.groupBy(told, ({ at }) => comments.findLast(({ createdAt }) => createdAt <= at));
  const runAfter = (comment?: Comment): EventRun[] => {
    const run = byLastComment.get(comment);
    return run ? [{ key: `after ${comment?.id}`, events: run }] : [];
  };
  // Events from before the first comment shown would seem to have had no comments between them.
  return [...(hasEarlier ? [] : runAfter()), ...comments.flatMap((comment) => [comment, ...runAfter(comment)])];
}

/** A move has an event in each of its two lists. This keeps one, and prefers the inbox's, which alone can name the inbox. */
function withoutTwinMoves(events: readonly Event[]): Event[] {
  const kept: Event[] = [];
  const moveOf = ({ kind, changes }: Event): string | false =>
    kind === 'TODO_MOVED' && JSON.stringify(changes.find(({ field }) => field === 'listId'));
  for (const event of events) {
    const last = kept.at(-1);
    const isTwin = last && last.listId !== event.listId && moveOf(event) && moveOf(event) === moveOf(last);
    if (!isTwin) kept.push(event);
    else if (event.listId === null) kept.splice(-1, 1, event);
  }
  return kept;
}

/** Returns the event of a todo's creation. If the reader has none, as offline or after joining later, the todo stands in. */
export function creationOf(todo: Todo, events: readonly Event[]): Event | undefined {
  const { id, listId, title, createdAt: at, createdBy: actor } = todo;
  const stored = events.find(({ kind }) => kind === 'TODO_CREATED');
  if (stored || !actor) return stored;
  return {
    id,
    kind: 'TODO_CREATED',
    at,
    actor,
    via: 'API',
    listId,
    todoId: id,
    title,
    member: null,
    count: null,
    changes: [],
  };
}

const LONGEST_UNFOLDED = 4;
const SHOWN_WHEN_FOLDED = 2;

/** Returns how many of a run's oldest events are hidden until the user asks for them. */
export function foldedCount({ events }: EventRun): number {
  return events.length > LONGEST_UNFOLDED ? events.length - SHOWN_WHEN_FOLDED : 0;
}
