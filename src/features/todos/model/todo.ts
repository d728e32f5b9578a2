import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { ClockTime } from '../../../core/calendar.ts';
import type { InputPath } from '../../../core/errors.ts';
import { DomainError } from '../../../core/errors.ts';
import type { Recurrence, RecurrenceDraft } from '../../../core/repeats/repeat.ts';
import type { Day, Instant } from '../../../core/values.ts';
import { DAY_MS } from '../../../core/values.ts';
import { nextVersion } from '../../../core/versions.ts';
import type { TodoQuery } from './todo-query.ts';
import { scheduleOf } from './todo-schedule.ts';
import type { TagPatch } from './todo-tags.ts';
import { tagsAfter } from './todo-tags.ts';

export const TODO_STATUSES = ['PENDING', 'IN_PROGRESS', 'COMPLETED'] as const;
/** From lowest to highest. */
export const TODO_PRIORITIES = ['NONE', 'LOW', 'MEDIUM', 'HIGH'] as const;
/** How many days before the request a completion may be dated. */
export const MAX_BACKDATING_DAYS = 30;
/** A placeholder for the position of a new todo. The insert replaces it with a position that sorts last. */
export const LAST = '';

export type TodoStatus = (typeof TODO_STATUSES)[number];
export type TodoPriority = (typeof TODO_PRIORITIES)[number];

/** The part of a todo that people edit. docs/extending.md says how to add a field. */
export interface TodoContent {
  readonly title: string;
  readonly description: string | null;
  readonly status: TodoStatus;
  readonly priority: TodoPriority;
  readonly tags: readonly string[];
  /** The day before which the todo is not to be begun. It is never after `dueDate`. */
  readonly startDate: Day | null;
  readonly dueDate: Day | null;
  readonly dueTime: ClockTime | null;
  readonly timeZone: string | null;
  readonly remindAt: Instant | null;
  /** Minutes before the todo is due. While it is set, `remindAt` is derived from it. */
  readonly remindBefore: number | null;
  readonly assigneeId: string | null;
}

/** Where a todo is. Todos with the same place are siblings. */
export interface Place {
  /** Null for the inbox. */
  readonly listId: string | null;
  readonly parentId: string | null;
}

/** The data needed to undo the completion of a repeating todo. */
export interface Handover {
  readonly recurrence: Recurrence;
  /** How many todos the completion created: the next occurrence and its subtasks. */
  readonly copies: number;
}

export interface Todo extends TodoContent, Place {
  readonly id: string;
  /** The owner of the todo's list or inbox. */
  readonly ownerId: string;
  /** A section of the todo's list. Only a top-level todo has one. */
  readonly sectionId: string | null;
  readonly version: number;
  readonly createdAt: Instant;
  readonly updatedAt: Instant;
  readonly completedAt: Instant | null;
  /** These two may name an account that is gone. They are null for what 0.2.0 and earlier releases stored. */
  readonly createdById: string | null;
  readonly completedById: string | null;
  readonly deletedAt: Instant | null;
  /** The todo's sort key among its siblings. Positions are compared as bytes. */
  readonly position: string;
  /** True if the todo was trashed together with its parent. Restoring the parent then restores this todo too. */
  readonly trashedWithParent: boolean;
  readonly recurrence: Recurrence | null;
  readonly nextOccurrenceId: string | null;
  readonly handover: Handover | null;
  /** True for a next occurrence, or a copy of a subtask under it, until someone changes the todo. */
  readonly untouched: boolean;
}

declare module '../../feed/model/item-kinds.ts' {
  interface ItemKinds {
    readonly todo: Todo;
  }
}

/** A page whose query asks only for these fields reads only their columns, which makes it about a tenth faster. */
export const BRIEF_FIELDS = [
  'id',
  'title',
  'description',
  'status',
  'priority',
  'tags',
  'dueDate',
  'dueTime',
  'position',
  'version',
  'createdAt',
  'updatedAt',
  'completedAt',
] as const;

/** A todo as resolvers get it. It has every field, unless the GraphQL query asks only for `BRIEF_FIELDS`. */
export type ShownTodo = Pick<Todo, (typeof BRIEF_FIELDS)[number]> & Partial<Todo>;

export type TodoLocation = Pick<Todo, 'id' | 'listId' | 'ownerId'>;

export type TodoDraft = { readonly [Field in keyof TodoContent]?: TodoContent[Field] | null } & Partial<Place> & {
    readonly recurrence?: RecurrenceDraft | null;
    readonly id?: string | null;
    readonly sectionId?: string | null;
    /** The sibling to follow. Without it, the todo goes last. */
    readonly afterId?: string | null;
    readonly title: string;
  };

/** A field that is left out keeps its value. */
export type TodoPatch = Partial<TodoContent> & TagPatch & { readonly recurrence?: RecurrenceDraft | null };

export interface TodoFilter {
  readonly status?: readonly TodoStatus[] | null;
  readonly priority?: readonly TodoPriority[] | null;
  readonly tags?: readonly string[] | null;
  readonly dueFrom?: Day | null;
  readonly dueTo?: Day | null;
  readonly search?: string | null;
  readonly trashed?: boolean | null;
  readonly listId?: string | null;
  readonly inbox?: boolean | null;
  readonly parentId?: string | null;
  readonly topLevel?: boolean | null;
  readonly hasDueDate?: boolean | null;
  readonly assigneeId?: string | null;
  readonly assigned?: boolean | null;
  readonly sectionId?: string | null;
  readonly completedFrom?: Instant | null;
  readonly completedTo?: Instant | null;
  readonly archived?: boolean | null;
  readonly query?: TodoQuery | null;
}

/** A filter as a client gives it, with its query as text. */
export type TodoFilterInput = Omit<TodoFilter, 'query'> & { readonly query?: string | null };

export interface TodoOrder {
  readonly field: 'CREATED_AT' | 'UPDATED_AT' | 'DUE_DATE' | 'PRIORITY' | 'POSITION' | 'TITLE' | 'COMPLETED_AT';
  readonly direction: 'ASC' | 'DESC';
}

export const BY_POSITION: TodoOrder = { field: 'POSITION', direction: 'ASC' };

/** True if a filter has any condition. Null, an empty string, an empty array and `trashed: false` do not count. */
export function isFiltered({ trashed, ...others }: Partial<Record<keyof TodoFilter, unknown>>): boolean {
  const isCondition = (value: unknown): boolean =>
    Array.isArray(value) ? value.length > 0 : value != null && value !== '';
  return Boolean(trashed) || Object.values(others).some(isCondition);
}

/** Builds a user's todo from a draft. `path` is the draft's location in the request, which validation errors report. */
export function newTodo(userId: string, draft: TodoDraft, now: Instant, path: InputPath = ['input']): Todo {
  const todo: Todo = {
    id: draft.id ?? randomUUID(),
    ownerId: userId,
    listId: draft.listId ?? null,
    parentId: draft.parentId ?? null,
    sectionId: draft.sectionId ?? null,
    position: LAST,
    title: draft.title,
    description: draft.description ?? null,
    status: draft.status ?? 'PENDING',
    priority: draft.priority ?? 'NONE',
    tags: draft.tags ?? [],
    startDate: null,
    dueDate: draft.dueDate ?? null,
    dueTime: draft.dueTime ?? null,
    timeZone: draft.timeZone ?? null,
    remindAt: null,
    remindBefore: null,
    assigneeId: draft.assigneeId ?? null,
    recurrence: null,
    nextOccurrenceId: null,
    handover: null,
    untouched: false,
    version: 1,
    createdAt: now,
    updatedAt: now,
    completedAt: draft.status === 'COMPLETED' ? now : null,
    createdById: userId,
    completedById: draft.status === 'COMPLETED' ? userId : null,
    deletedAt: null,
    trashedWithParent: false,
  };
  return { ...todo, ...scheduleOf(todo, draft, path) };
}

/**
 * Returns `todo` itself if the patch changes nothing. The effects of a new status on other todos are in
 * todo-completing.ts. `userId` and `completedAt` are used if the patch completes the todo.
 */
export function patched(todo: Todo, patch: TodoPatch, userId: string, now: Instant, completedAt = now): Todo {
  const { addTags: _added, removeTags: _removed, ...fields } = patch;
  const wanted = { ...fields, tags: tagsAfter(todo.tags, patch), ...scheduleOf(todo, patch, ['input']) };
  const changes = Object.entries(wanted).filter(
    ([field, value]) => value !== undefined && !isDeepStrictEqual(value, todo[field as keyof typeof wanted]),
  );
  if (changes.length === 0) return todo;
  const next: Todo = { ...revised(todo, now), ...Object.fromEntries(changes) };
  if (next.status !== 'COMPLETED') return { ...next, completedAt: null, completedById: null };
  return todo.status === 'COMPLETED' ? next : { ...next, completedAt, completedById: userId };
}

/** Returns the time to record for a completion that a client says it made `at` an earlier time. */
export function completionTime(at: Instant | null | undefined, now: Instant): Instant {
  if (!at || at > now) return now;
  const earliest = new Date(Date.parse(now) - MAX_BACKDATING_DAYS * DAY_MS).toISOString();
  return at < earliest ? earliest : at;
}

export function trashed(todo: Todo, now: Instant, trashedWithParent = false): Todo {
  return { ...revised(todo, now), deletedAt: now, trashedWithParent };
}

export function restored(todo: Todo, now: Instant): Todo {
  return { ...revised(todo, now), deletedAt: null, trashedWithParent: false };
}

/** Returns the todo's next version, for a change that a user made. It clears `untouched`. */
export function revised(todo: Todo, now: Instant): Todo {
  return { ...nextVersion(todo, now), untouched: false };
}

export function isSamePlace(one: Place, other: Place): boolean {
  return one.listId === other.listId && one.parentId === other.parentId;
}

export function isLive(todo: Todo): boolean {
  return todo.deletedAt === null;
}

/** Returns the todo, or throws NOT_FOUND if it is missing or trashed. `index` is its index in a bulk mutation. */
export function assertLive(todo: Todo | undefined, id: string, index = 0): Todo {
  if (todo && isLive(todo)) return todo;
  throw new DomainError('NOT_FOUND', `There is no todo ${id}.`, { id, index });
}
