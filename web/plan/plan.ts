import type { ListFragment, SavedFilterFragment, TodoFragment } from '../generated/graphql.ts';

export type Todo = TodoFragment;
export type List = ListFragment;
export type SavedFilter = SavedFilterFragment;
export type Member = List['members'][number];
export type Section = List['sections'][number];
export type Attachment = Todo['attachments'][number];
export type Priority = Todo['priority'];

/** A user's live todos, lists and saved filters, by id. A plan never changes: an edit makes a new one. */
export interface Plan {
  readonly todos: ReadonlyMap<string, Todo>;
  readonly lists: ReadonlyMap<string, List>;
  readonly filters: ReadonlyMap<string, SavedFilter>;
}

/** A list and a parent. A null list is the inbox, and a null parent is the top level. */
export interface Place {
  readonly listId: string | null;
  readonly parentId: string | null;
}

export const EMPTY_PLAN: Plan = { todos: new Map(), lists: new Map(), filters: new Map() };

export function isDone(todo: Todo): boolean {
  return todo.status === 'COMPLETED';
}

export function isIn(todo: Place, { listId, parentId }: Place): boolean {
  return todo.parentId === parentId && todo.listId === listId;
}

/** Compares by the characters' codes, and never by locale, as positions, days and instants need. */
export function compareTexts(one: string, other: string): number {
  return one < other ? -1 : one > other ? 1 : 0;
}

export function byPosition(one: Todo | List, other: Todo | List): number {
  return compareTexts(one.position, other.position);
}

export function canEditIn({ lists }: Plan, listId: string | null): boolean {
  return listId === null || (lists.get(listId)?.role ?? 'VIEWER') !== 'VIEWER';
}

/** Only a list's owner may move todos out of it. */
export function owns({ lists }: Plan, listId: string | null): boolean {
  return listId === null || lists.get(listId)?.role === 'OWNER';
}

/** Compares by the browser's locale, with "Week 2" before "Week 10". */
export const compareNames = new Intl.Collator(undefined, { numeric: true }).compare;

/** Returns the lists in the user's own order, with the archived ones last. Every screen that names lists uses this. */
export function listsInOrder({ lists }: Plan): List[] {
  return [...lists.values()].sort(
    (one, other) => Number(one.archived) - Number(other.archived) || byPosition(one, other),
  );
}

export function filtersInOrder({ filters }: Plan): SavedFilter[] {
  return [...filters.values()].sort((one, other) => compareNames(one.name, other.name));
}

export function activeLists(plan: Plan): List[] {
  return listsInOrder(plan).filter(({ archived }) => !archived);
}

export function isArchived({ lists }: Plan, listId: string | null): boolean {
  return listId !== null && lists.get(listId)?.archived === true;
}

export function sectionOf({ lists }: Plan, listId: string | null, sectionId: string | null): Section | undefined {
  return sectionId ? lists.get(listId ?? '')?.sections.find(({ id }) => id === sectionId) : undefined;
}

/** Returns the section that a todo can have at a place: none if the todo is a subtask, or the list has no such section. */
export function sectionIdAt(plan: Plan, { listId, parentId }: Place, wanted: string | null): string | null {
  return !parentId && sectionOf(plan, listId, wanted) ? wanted : null;
}

export function editableLists(plan: Plan): List[] {
  return listsInOrder(plan).filter(({ id }) => canEditIn(plan, id));
}

export function listName({ lists }: Plan, listId: string | null): string {
  return (listId && lists.get(listId)?.name) || 'Inbox';
}

export function memberOf({ lists }: Plan, listId: string | null, userId: string | null): Member | undefined {
  return lists.get(listId ?? '')?.members.find((member) => member.userId === userId);
}

/** Returns the todos that have these ids, leaving out those that are gone. */
export function todosOf({ todos }: Plan, ids: Iterable<string>): Todo[] {
  return [...ids].flatMap((id) => todos.get(id) ?? []);
}

/** Wraps a function so that it runs once for each plan. */
export function oncePerPlan<Result>(derive: (plan: Plan) => Result): (plan: Plan) => Result {
  const results = new WeakMap<Plan, Result>();
  return (plan) => {
    const result = results.get(plan) ?? derive(plan);
    results.set(plan, result);
    return result;
  };
}
