import type { OperationResult } from '@urql/core';
import { api } from './api.ts';
import {
  CreateDocument,
  CreateListDocument,
  DeleteDocument,
  type ListFragment as List,
  MoveDocument,
  RestoreDocument,
  type TodoFragment as Todo,
  UpdateDocument,
} from './generated/graphql.ts';

/** Only the fields that the user changed, so that edits of different fields on two devices both hold. */
export type Patch = Partial<Pick<Todo, 'title' | 'status' | 'dueDate' | 'dueTime' | 'timeZone' | 'recurrence'>>;
export type Move = { afterId: string } | { beforeId: string } | { listId: string | null };

export type Edit =
  | { kind: 'create' | 'delete' | 'restore'; todo: Todo }
  | { kind: 'update'; todo: Todo; input: Patch }
  | { kind: 'move'; todo: Todo; input: Move }
  | { kind: 'createList'; list: List };

/** The todos stand in their order. */
export interface Plan {
  todos: Todo[];
  lists: List[];
}

/** The id is ours, so later edits can name it, and a create that is sent twice makes one todo. */
export function newTodo(title: string, given: Partial<Pick<Todo, 'listId' | 'parentId' | 'dueDate'>>): Todo {
  const place = { listId: null, parentId: null, position: '' };
  const due = { dueDate: null, dueTime: null, timeZone: null, dueAt: null, recurrence: null };
  return { id: crypto.randomUUID(), title, status: 'PENDING', tags: [], ...place, ...due, ...given };
}

export function sendEdit(edit: Edit): PromiseLike<OperationResult> {
  if (edit.kind === 'createList')
    return api.mutation(CreateListDocument, { input: { id: edit.list.id, name: edit.list.name } });
  const { id, title, listId, parentId, dueDate } = edit.todo;
  switch (edit.kind) {
    case 'create':
      // A subtask follows its parent, which may have moved meanwhile.
      return api.mutation(CreateDocument, { input: { id, title, dueDate, ...(parentId ? { parentId } : { listId }) } });
    case 'update':
      return api.mutation(UpdateDocument, { id, input: edit.input });
    case 'move':
      return api.mutation(MoveDocument, { id, input: edit.input });
    case 'delete':
      return api.mutation(DeleteDocument, { id });
    case 'restore':
      return api.mutation(RestoreDocument, { id });
  }
}

/** Shows an edit before the server has it. What it does to other todos, such as the next occurrence, comes with the feed. */
export function withEdit({ todos, lists }: Plan, edit: Edit): Plan {
  if (edit.kind === 'createList')
    return { todos, lists: lists.some(({ id }) => id === edit.list.id) ? lists : [...lists, edit.list] };
  const current = todos.find(({ id }) => id === edit.todo.id);
  const others = todos.filter((todo) => todo !== current);
  if (edit.kind === 'delete') return { lists, todos: others };
  if (!('input' in edit)) return { lists, todos: current ? todos : [...todos, edit.todo] };
  if (!current) return { lists, todos };
  if (edit.kind === 'move') return { lists, todos: moved(others, current, edit.input) };
  const dueAt = 'dueDate' in edit.input || 'dueTime' in edit.input ? null : current.dueAt;
  return { lists, todos: todos.map((todo) => (todo === current ? { ...current, ...edit.input, dueAt } : todo)) };
}

function moved(others: Todo[], todo: Todo, move: Move): Todo[] {
  if ('listId' in move) return [...others, { ...todo, listId: move.listId, parentId: null }];
  const at = others.findIndex(({ id }) => id === ('afterId' in move ? move.afterId : move.beforeId));
  return others.toSpliced(at < 0 ? others.length : at + ('afterId' in move ? 1 : 0), 0, todo);
}
