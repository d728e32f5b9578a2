import { z } from 'zod';
import { dayInput, instantInput } from '../../core/values.ts';
import { TODO_PRIORITIES, type Todo, type TodoOrder } from './todo.ts';

export interface ListedTodo extends Todo {
  /** Rises with each todo that the owner creates, so it breaks every tie. */
  readonly createdSeq: number;
}

/** Where a todo stands in an order: what a page's cursor holds. */
export type TodoPosition = readonly [field: TodoOrder['field'], key: string | number | null, createdSeq: number];

interface SortKey {
  of(todo: Todo): TodoPosition[1];
  readonly position: z.ZodType<TodoPosition>;
}

function sortKey(field: TodoOrder['field'], key: z.ZodType<TodoPosition[1]>, of: SortKey['of']): SortKey {
  return { of, position: z.tuple([z.literal(field), key, z.int().min(0)]) };
}

const SORT_KEYS: Record<TodoOrder['field'], SortKey> = {
  CREATED_AT: sortKey('CREATED_AT', instantInput, (todo) => todo.createdAt),
  UPDATED_AT: sortKey('UPDATED_AT', instantInput, (todo) => todo.updatedAt),
  DUE_DATE: sortKey('DUE_DATE', dayInput.nullable(), (todo) => todo.dueDate),
  PRIORITY: sortKey('PRIORITY', z.literal([...TODO_PRIORITIES.keys()]), (todo) =>
    TODO_PRIORITIES.indexOf(todo.priority),
  ),
};

export function positionOf(todo: ListedTodo, { field }: TodoOrder): TodoPosition {
  return [field, SORT_KEYS[field].of(todo), todo.createdSeq];
}

export function positionIn({ field }: TodoOrder): z.ZodType<TodoPosition> {
  return SORT_KEYS[field].position;
}
