import { del, get, set } from 'idb-keyval';
import type { ListFragment as List, PageFragment as Page, TodoFragment as Todo } from './generated/graphql.ts';

/** What the server has, as far as the change feed has told. Nothing else writes to it. */
export interface Replica {
  readonly todos: Map<string, Todo>;
  readonly lists: Map<string, List>;
  cursor: string | null;
}

const keyOf = (userId: string): string => `todoql.replica.${userId}`;

export function emptyReplica(): Replica {
  return { todos: new Map(), lists: new Map(), cursor: null };
}

export function applyPage(replica: Replica, { todos, deletedIds, lists, deletedListIds, cursor }: Page): void {
  for (const todo of todos) replica.todos.set(todo.id, todo);
  for (const id of deletedIds) replica.todos.delete(id);
  for (const list of lists) replica.lists.set(list.id, list);
  for (const id of deletedListIds) replica.lists.delete(id);
  replica.cursor = cursor;
}

export async function loadReplica(userId: string): Promise<Replica> {
  return (await get<Replica>(keyOf(userId)).catch(() => undefined)) ?? emptyReplica();
}

/** As one record in IndexedDB, so the cursor never stands ahead of the todos. If that fails, the next start only has more to load. */
export function saveReplica(userId: string, replica: Replica): Promise<void> {
  return set(keyOf(userId), replica).catch(() => {});
}

export function forgetReplica(userId: string): Promise<void> {
  return del(keyOf(userId)).catch(() => {});
}
