import { z } from 'zod';
import type { Names } from './names.ts';

/** A page cuts a description here. `get_todo` has all of it. */
const BRIEF_DESCRIPTION = 200;
const NEXT_DATES = 3;

export const TODO_FIELDS = `id title description status priority tags startDate dueDate dueTime timeZone remindAt remindBefore
  parentId sectionId listId completedAt list { name } assignee { name } recurrence { rule from } subtasks { totalCount }`;

export interface ApiTodo {
  readonly id: string;
  readonly title: string;
  readonly description: string | null;
  readonly status: string;
  readonly priority: string;
  readonly listId: string | null;
  readonly sectionId: string | null;
  readonly remindAt: string | null;
  readonly remindBefore: number | null;
  readonly list: { readonly name: string } | null;
  readonly assignee: { readonly name: string } | null;
  readonly recurrence: { readonly rule: string; readonly from: string } | null;
  readonly subtasks: { readonly totalCount: number };
  readonly comments?: { readonly totalCount: number };
  readonly attachments?: readonly { readonly filename: string }[];
  readonly nextDates?: readonly string[];
}

/** The other fields have the names of `add_todos`'s. Spelling them out for each tool would double the list of tools. */
export const todoOutput = z.looseObject({ id: z.string(), title: z.string(), list: z.string() });

export type ShownTodo = z.output<typeof todoOutput>;

/** Returns a todo with names in place of ids, and without its empty fields. */
export async function show(todo: ApiTodo, names: Names, { isWhole = false } = {}): Promise<ShownTodo> {
  const {
    id,
    title,
    description,
    priority,
    listId,
    sectionId,
    list,
    assignee,
    recurrence,
    subtasks,
    remindAt,
    comments,
    attachments,
    nextDates,
    ...rest
  } = todo;
  const letters = [...(description ?? '')];
  const fields = {
    section: sectionId && (await names.details(listId))?.sections.find((section) => section.id === sectionId)?.name,
    ...rest,
    priority: priority === 'NONE' ? null : priority,
    remindAt: todo.remindBefore === null ? remindAt : null,
    assignee: assignee?.name,
    repeat: recurrence?.rule,
    repeatFromCompletion: recurrence?.from === 'COMPLETION' || null,
    subtaskCount: subtasks.totalCount || null,
    commentCount: comments?.totalCount || null,
    files: attachments?.map(({ filename }) => filename),
    nextDates: nextDates?.slice(0, NEXT_DATES),
    description:
      isWhole || letters.length <= BRIEF_DESCRIPTION ? description : `${letters.slice(0, BRIEF_DESCRIPTION).join('')}…`,
  };
  const isEmpty = (value: unknown): boolean => value == null || (Array.isArray(value) && value.length === 0);
  return {
    id,
    title,
    list: list?.name ?? 'Inbox',
    ...Object.fromEntries(Object.entries(fields).filter(([, value]) => !isEmpty(value))),
  };
}

export async function showAll(todos: readonly ApiTodo[], names: Names): Promise<ShownTodo[]> {
  const shown: ShownTodo[] = [];
  for (const todo of todos) shown.push(await show(todo, names));
  return shown;
}
