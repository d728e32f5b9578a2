import { randomUUID } from 'node:crypto';
import { dayAt } from '../../../core/calendar.ts';
import { groupBy } from '../../../core/pacing/batches.ts';
import { letOthersRun, pacer } from '../../../core/pacing/pace.ts';
import type { Recurrence } from '../../../core/repeats/repeat.ts';
import { isSameRule } from '../../../core/repeats/repeat-rule.ts';
import type { Instant } from '../../../core/values.ts';
import { allows } from '../../lists/model/access.ts';
import type { Todo, TodoPatch } from '../model/todo.ts';
import { isLive, patched } from '../model/todo.ts';
import { occurrenceAfter, shifted } from '../model/todo-occurrence.ts';
import type { TodoChangeSet } from './todo-change-set.ts';
import { gapAt, positionIn } from './todo-ordering.ts';
import { assertAssignable, assertRoomIn } from './todo-placing.ts';

/** True if a patch may change, or depend on, another occurrence of the todo. Subtasks are not considered here. */
export function reachesOthers(todo: Todo, patch: TodoPatch): boolean {
  const completes = patch.status === 'COMPLETED' && todo.status !== 'COMPLETED';
  const hasRule = patch.recurrence === undefined ? todo.recurrence : patch.recurrence;
  return todo.nextOccurrenceId !== null || todo.handover !== null || (completes && hasRule !== null);
}

/**
 * Patches live todos. Completing one completes its subtasks, and creates its next occurrence if it repeats.
 * `completedAt` is the time of those completions, and its day is "today" for a repeat.
 */
export async function applyPatch(
  changes: TodoChangeSet,
  named: readonly Todo[],
  patch: TodoPatch,
  completedAt = changes.at,
): Promise<void> {
  const { userId, at } = changes;
  await changes.load(named.map((todo) => todo.nextOccurrenceId));
  for (const todo of named) {
    const isStale = patch.recurrence && (await hasMovedOn(changes, todo, patch.recurrence.rule));
    changes.put(patched(todo, isStale ? { ...patch, recurrence: undefined } : patch, userId, at, completedAt));
    if (patch.assigneeId) assertAssignable(changes, changes.current(todo.id), ['input']);
    if (patch.recurrence) await letOthersRun();
  }

  const turned = (completed: boolean): Todo[] =>
    named.filter(
      ({ id, status }) =>
        (status === 'COMPLETED') !== completed && (changes.current(id).status === 'COMPLETED') === completed,
    );
  const [completed, reopened] = [turned(true), turned(false)];
  await complete(changes, completed, completedAt);
  await undoHandovers(
    changes,
    reopened.map(({ id }) => changes.current(id)),
    new Set(named.map(({ id }) => id)),
  );
}

/**
 * True if the todo has a live next occurrence, or was the last occurrence of a series with this `rule`. A patch's rule
 * is then ignored, so that a client with an outdated copy of the todo does not start a second series.
 */
async function hasMovedOn({ forest, stores, tx }: TodoChangeSet, todo: Todo, rule: string): Promise<boolean> {
  const { ownerId, handover, nextOccurrenceId: id } = todo;
  // The next occurrence may have been moved to where the user cannot see it.
  const next = id && (forest.get(id) ?? (await stores.todos.findMany(tx, ownerId, [id]))[0]);
  return next ? isLive(next) : handover?.copies === 0 && isSameRule(rule, handover.recurrence.rule);
}

async function complete(changes: TodoChangeSet, todos: readonly Todo[], completedAt: Instant): Promise<void> {
  const { forest, stores, tx, userId, at } = changes;
  await changes.loadUnder(todos);
  let ownZone: string | undefined;
  const occurrences: Todo[][] = [];
  const pace = pacer();
  for (const { id } of todos) {
    await pace();
    for (const each of forest.under(id)) changes.put(patched(each, { status: 'COMPLETED' }, userId, at, completedAt));
    const { recurrence, timeZone } = changes.current(id);
    if (!recurrence) continue;
    ownZone ??= await stores.todos.timeZoneOf(tx, userId);
    occurrences.push(await createNextOccurrence(changes, id, recurrence, timeZone ?? ownZone, completedAt));
    await letOthersRun();
  }
  await assertRoomFor(
    changes,
    occurrences.filter((copies) => copies.length > 0),
  );
}

/**
 * Checks the owner's quota and the list's size limit. Completing todos may exceed each by one occurrence, with its
 * subtasks, but by no more.
 */
async function assertRoomFor(changes: TodoChangeSet, occurrences: readonly Todo[][]): Promise<void> {
  const allButOne = (some: readonly Todo[][]): number => some.slice(1).flat().length;
  for (const [ownerId, some] of groupBy(occurrences, ([next]) => next?.ownerId ?? ''))
    await changes.stores.quota.assertRoom(changes.tx, ownerId, allButOne(some));
  for (const [listId, some] of groupBy(occurrences, ([next]) => next?.listId ?? null))
    await assertRoomIn(changes, listId, allButOne(some));
}

/** Creates the next occurrence, and returns it with the copies of its subtasks. Returns [] if the series has ended. */
async function createNextOccurrence(
  changes: TodoChangeSet,
  id: string,
  recurrence: Recurrence,
  zone: string,
  completedAt: Instant,
): Promise<Todo[]> {
  const { forest, at } = changes;
  const todo = changes.current(id);
  const next = occurrenceAfter(todo, dayAt(completedAt, zone), zone);
  const copies: Todo[] = [];
  if (next) {
    const position = await positionIn(changes, todo, await gapAt(changes, todo, { after: todo.position }));
    const moved = [{ ...next.todo, position }, ...forest.under(id).map((each) => shifted(each, next.days, zone))];
    const ids = new Map(moved.map((each) => [each.id, randomUUID()]));
    for (const each of moved) {
      const identity = { id: ids.get(each.id) ?? '', parentId: ids.get(each.parentId ?? '') ?? null };
      changes.noteCopy(each.id, identity.id);
      copies.push({ ...pendingCopyOf(each, at), ...identity });
    }
  }
  for (const copy of copies) changes.put(copy);
  const handover = { recurrence, copies: copies.length };
  changes.put({ ...changes.current(id), recurrence: null, nextOccurrenceId: copies[0]?.id ?? null, handover });
  return copies;
}

function pendingCopyOf(todo: Todo, now: Instant): Todo {
  return {
    ...todo,
    status: 'PENDING',
    nextOccurrenceId: null,
    handover: null,
    untouched: true,
    createdAt: now,
    updatedAt: now,
    completedAt: null,
    completedById: null,
  };
}

/** The todos that completing this one created, if they are loaded and nobody has changed any of them. */
export function untouchedCopies({ forest }: TodoChangeSet, { handover, nextOccurrenceId }: Todo): Todo[] | undefined {
  const next = forest.get(nextOccurrenceId);
  const made = next ? [next, ...forest.under(next.id, () => true)] : [];
  return made.length === handover?.copies && made.every(({ untouched }) => untouched) ? made : undefined;
}

/**
 * Undoes the completion of reopened repeating todos: erases the next occurrence and restores the rule, if nobody has
 * changed that occurrence or its subtasks. A todo in `named`, which the same mutation patches, counts as changed.
 */
async function undoHandovers(
  changes: TodoChangeSet,
  reopened: readonly Todo[],
  named: ReadonlySet<string>,
): Promise<void> {
  const { forest } = changes;
  await changes.loadUnder(reopened.flatMap((todo) => (todo.handover && forest.get(todo.nextOccurrenceId)) ?? []));
  const erased = reopened.flatMap((todo) => {
    const { handover, nextOccurrenceId } = todo;
    if (!handover) return [];
    const next = forest.get(nextOccurrenceId);
    const made = untouchedCopies(changes, todo);
    const isAsMade = made?.every(({ id }) => !named.has(id));
    const canRepeat = todo.parentId === null && todo.dueDate !== null && todo.recurrence === null;
    const undone = isAsMade && canRepeat && (!next || allows(changes.roleFor(next), 'EDITOR'));
    changes.put({
      ...todo,
      handover: null,
      ...(undone && { recurrence: handover.recurrence, nextOccurrenceId: null }),
    });
    return undone && made ? made : [];
  });
  await changes.erase(erased);
}
