import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Day, Instant } from '../../core/values.ts';

export const TODO_STATUSES = ['PENDING', 'IN_PROGRESS', 'COMPLETED'] as const;
/** From lowest to highest. */
export const TODO_PRIORITIES = ['NONE', 'LOW', 'MEDIUM', 'HIGH'] as const;
export const TRASH_DAYS = 30;

export type TodoStatus = (typeof TODO_STATUSES)[number];
export type TodoPriority = (typeof TODO_PRIORITIES)[number];

/** The part of a todo that its owner edits. */
interface TodoContent {
  readonly title: string;
  readonly description: string | null;
  readonly status: TodoStatus;
  readonly priority: TodoPriority;
  readonly tags: readonly string[];
  readonly dueDate: Day | null;
  readonly remindAt: Instant | null;
}

export interface Todo extends TodoContent {
  readonly id: string;
  readonly ownerId: string;
  readonly version: number;
  readonly createdAt: Instant;
  readonly updatedAt: Instant;
  readonly completedAt: Instant | null;
  readonly deletedAt: Instant | null;
}

export type TodoDraft = { readonly [Field in keyof TodoContent]?: TodoContent[Field] | null } & {
  readonly id?: string | null;
  readonly title: string;
};

/** A field that is left out is kept. */
export type TodoPatch = Partial<TodoContent>;

export interface TodoFilter {
  readonly status?: readonly TodoStatus[] | null;
  readonly priority?: readonly TodoPriority[] | null;
  readonly tags?: readonly string[] | null;
  readonly dueFrom?: Day | null;
  readonly dueTo?: Day | null;
  readonly search?: string | null;
  readonly trashed?: boolean | null;
}

export interface TodoOrder {
  readonly field: 'CREATED_AT' | 'UPDATED_AT' | 'DUE_DATE' | 'PRIORITY';
  readonly direction: 'ASC' | 'DESC';
}

/** A null, a blank or an empty list is no condition. */
export function isFiltered(filter: TodoFilter): boolean {
  return Object.values(filter).some((condition) => (Array.isArray(condition) ? condition.length > 0 : condition));
}

export function newTodo(ownerId: string, draft: TodoDraft, now: Instant): Todo {
  return {
    id: draft.id ?? randomUUID(),
    ownerId,
    title: draft.title,
    description: draft.description ?? null,
    status: draft.status ?? 'PENDING',
    priority: draft.priority ?? 'NONE',
    tags: draft.tags ?? [],
    dueDate: draft.dueDate ?? null,
    remindAt: draft.remindAt ?? null,
    version: 1,
    createdAt: now,
    updatedAt: now,
    completedAt: draft.status === 'COMPLETED' ? now : null,
    deletedAt: null,
  };
}

/** Returns `todo` itself if the patch changes nothing. */
export function patched(todo: Todo, patch: TodoPatch, now: Instant): Todo {
  const changes = Object.entries(patch).filter(
    ([field, value]) => value !== undefined && !isDeepStrictEqual(value, todo[field as keyof TodoPatch]),
  );
  if (changes.length === 0) return todo;
  const next: Todo = { ...revised(todo, now), ...Object.fromEntries(changes) };
  return { ...next, completedAt: next.status === 'COMPLETED' ? (todo.completedAt ?? now) : null };
}

export function trashed(todo: Todo, now: Instant): Todo {
  return { ...revised(todo, now), deletedAt: now };
}

export function restored(todo: Todo, now: Instant): Todo {
  return { ...revised(todo, now), deletedAt: null };
}

/** The next version. Its updatedAt never runs backwards, though servers' clocks differ. */
export function revised(todo: Todo, now: Instant): Todo {
  return { ...todo, version: todo.version + 1, updatedAt: now > todo.updatedAt ? now : todo.updatedAt };
}
