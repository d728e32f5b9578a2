import { z } from 'zod';
import { clockTimeInput } from '../../../core/calendar.ts';
import { textOfLength } from '../../../core/text/text.ts';
import { dayInput, idInput, instantInput } from '../../../core/values.ts';
import { type ShownTodo, TODO_PRIORITIES, type Todo, type TodoOrder } from './todo.ts';

/** Titles are sorted by so many characters after folding, which can make a title 18 times as long. */
export const MAX_TITLE_KEY = 200;

export type ListedTodo<Fields = Todo> = Fields & {
  /** Rises with each todo that is created. */
  readonly createdSeq: number;
  /** Read only in the order TITLE: the text by which the database sorted the todo. */
  readonly titleKey?: string;
};

/** The content of a page cursor: a todo's sort key in one order. A cursor from version 0.1.0 has no id. */
export type TodoCursor = readonly [
  field: TodoOrder['field'],
  key: string | number | null,
  createdSeq: number,
  id?: string,
];

interface SortKey {
  of(todo: ListedTodo<ShownTodo>): TodoCursor[1];
  readonly cursor: z.ZodType<TodoCursor>;
}

function sortKey(field: TodoOrder['field'], key: z.ZodType<TodoCursor[1]>, of: SortKey['of']): SortKey {
  return { of, cursor: z.tuple([z.literal(field), key, z.int().min(0), idInput.optional()]) };
}

// The sort key for DUE_DATE: a day, optionally followed by a space and a time.
const DUE = z.string().refine((key) => {
  const [day, time, ...more] = key.split(' ');
  return (
    dayInput.safeParse(day).success && clockTimeInput.optional().safeParse(time).data === time && more.length === 0
  );
});

const SORT_KEYS: Record<TodoOrder['field'], SortKey> = {
  CREATED_AT: sortKey('CREATED_AT', instantInput, (todo) => todo.createdAt),
  UPDATED_AT: sortKey('UPDATED_AT', instantInput, (todo) => todo.updatedAt),
  DUE_DATE: sortKey('DUE_DATE', DUE.nullable(), ({ dueDate, dueTime }) =>
    dueTime ? `${dueDate} ${dueTime}` : dueDate,
  ),
  POSITION: sortKey('POSITION', z.string().regex(/^\w+$/), (todo) => todo.position),
  TITLE: sortKey('TITLE', textOfLength(0, MAX_TITLE_KEY), ({ titleKey }) => {
    if (titleKey === undefined) throw new Error('A todo was read without the key of its order');
    return titleKey;
  }),
  COMPLETED_AT: sortKey('COMPLETED_AT', instantInput.nullable(), (todo) => todo.completedAt),
  PRIORITY: sortKey('PRIORITY', z.literal([...TODO_PRIORITIES.keys()]), (todo) =>
    TODO_PRIORITIES.indexOf(todo.priority),
  ),
};

export function cursorOf(todo: ListedTodo<ShownTodo>, { field }: TodoOrder): TodoCursor {
  return [field, SORT_KEYS[field].of(todo), todo.createdSeq, todo.id];
}

export function cursorsIn({ field }: TodoOrder): z.ZodType<TodoCursor> {
  return SORT_KEYS[field].cursor;
}
