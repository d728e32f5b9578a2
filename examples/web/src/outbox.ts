import type { OperationResult } from '@urql/core';
import { api } from './api.ts';
import {
  CreateDocument,
  DeleteDocument,
  RestoreDocument,
  type TodoFragment as Todo,
  UpdateDocument,
} from './generated/graphql.ts';

/** An update names only the fields that changed, so edits of different fields on two devices both hold. */
export type Edit =
  | { kind: 'create' | 'delete' | 'restore'; todo: Todo }
  | { kind: 'update'; todo: Todo; input: Partial<Pick<Todo, 'title' | 'status'>> };

const prefixOf = (userId: string): string => `todoql.outbox.${userId}.`;

/** The edits that the server has yet to confirm, oldest first, each with its key in localStorage. */
export function readOutbox(userId: string): [key: string, edit: Edit][] {
  return Object.entries<string>(localStorage)
    .filter(([key]) => key.startsWith(prefixOf(userId)))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([key, json]) => [key, JSON.parse(json)]);
}

/** Each edit has a key of its own, so that two tabs cannot overwrite each other's. */
export function addToOutbox(userId: string, edit: Edit): void {
  const prefix = prefixOf(userId);
  const last = Number.parseInt(readOutbox(userId).at(-1)?.[0].slice(prefix.length) ?? '0', 10);
  localStorage.setItem(`${prefix}${String(last + 1).padStart(9, '0')}.${crypto.randomUUID()}`, JSON.stringify(edit));
}

/** Shows an edit before the server has it. */
export function applyEdit(todos: Map<string, Todo>, edit: Edit): void {
  const { id } = edit.todo;
  const current = todos.get(id);
  if (edit.kind === 'delete') todos.delete(id);
  else if (edit.kind !== 'update') todos.set(id, current ?? edit.todo);
  else if (current) todos.set(id, { ...current, ...edit.input });
}

export function sendEdit(edit: Edit): PromiseLike<OperationResult> {
  const { id, title } = edit.todo;
  switch (edit.kind) {
    // The id is ours, so a create that is sent twice makes one todo.
    case 'create':
      return api.mutation(CreateDocument, { input: { id, title } });
    case 'update':
      return api.mutation(UpdateDocument, { id, input: edit.input });
    case 'delete':
      return api.mutation(DeleteDocument, { id });
    case 'restore':
      return api.mutation(RestoreDocument, { id });
  }
}
