import { z } from 'zod';
import type { Names } from './names.ts';
import { dayField, ToolError, uuidField } from './tool.ts';

// The arguments that describe a todo, and their translation into the API's inputs.

const priority = z.enum(['NONE', 'LOW', 'MEDIUM', 'HIGH']);

export const newTodoInput = z.strictObject({
  title: z.string(),
  description: z.string().optional(),
  list: z.string().describe('By default, the inbox').optional(),
  section: z.string().optional(),
  parent: z.string().describe('A todo to be a subtask of. It may be the id of another item of this call.').optional(),
  dueDate: dayField.optional(),
  dueTime: z.string().describe('HH:MM. Needs dueDate.').optional(),
  startDate: dayField.describe('It is not to be begun before this day').optional(),
  repeat: z.string().describe('An RRULE, such as FREQ=WEEKLY;BYDAY=MO,TH. Needs dueDate, its first day.').optional(),
  repeatFromCompletion: z.boolean().describe('With repeat: count from each completion').optional(),
  remindBefore: z.number().describe('Minutes before it is due').optional(),
  priority: priority.optional(),
  tags: z.array(z.string()).optional(),
  assignee: z.string().describe('A member of its list, or "me"').optional(),
  id: uuidField,
});

export const todoChangeInput = z.strictObject({
  todo: z.string().describe('Its id, or its whole title'),
  title: z.string().optional(),
  description: z.string().nullish(),
  list: z.string().describe('Moves it, with its subtasks, to this list or "Inbox"').optional(),
  section: z.string().nullish(),
  parent: z.string().nullish(),
  dueDate: dayField.nullish(),
  dueTime: z.string().nullish(),
  startDate: dayField.nullish(),
  repeat: z.string().nullish(),
  repeatFromCompletion: z.boolean().optional(),
  remindBefore: z.number().nullish(),
  priority: priority.optional(),
  status: z.enum(['PENDING', 'IN_PROGRESS']).describe('Also reopens a completed todo').optional(),
  addTags: z.array(z.string()).optional(),
  removeTags: z.array(z.string()).optional(),
  assignee: z.string().nullish(),
});

export interface Placed {
  readonly listId: string | null;
  readonly recurrence?: { readonly rule: string; readonly from: string } | null;
}

/** `listOf` returns the list of a todo, which may be another of the same call. */
export async function draftOf(
  { list, section, parent, assignee, repeat, repeatFromCompletion, ...fields }: z.output<typeof newTodoInput>,
  names: Names,
  listOf: (todoId: string) => Promise<string | null>,
): Promise<Placed & { readonly id?: string }> {
  const parentId = parent && (await names.todoId(parent));
  const listId = list !== undefined ? await names.listId(list) : parentId ? await listOf(parentId) : null;
  const sectionId = section && (await names.sectionId(section, listId));
  const assigneeId = assignee && (await names.memberId(assignee, listId));
  const ids = { listId, parentId, sectionId, assigneeId };
  return { ...fields, ...ids, recurrence: recurrenceOf(repeat, repeatFromCompletion, null) };
}

/** Returns the inputs of `moveTodo` and `updateTodo`. Either is undefined if it would change nothing. */
export async function changesOf(
  {
    todo: _,
    list,
    section,
    parent,
    assignee,
    repeat,
    repeatFromCompletion,
    ...fields
  }: z.output<typeof todoChangeInput>,
  stored: Placed,
  names: Names,
  listOf: (todoId: string) => Promise<string | null>,
): Promise<{ move: object | undefined; patch: object | undefined }> {
  const parentId = parent && (await names.todoId(parent));
  const named = list === undefined ? undefined : await names.listId(list);
  const listId = named !== undefined ? named : parentId ? await listOf(parentId) : stored.listId;
  const move = {
    // Naming the list that it is in would send it to the end of that list.
    listId: named === stored.listId ? undefined : named,
    parentId,
    sectionId: section && (await names.sectionId(section, listId)),
  };
  const patch = {
    ...fields,
    assigneeId: assignee && (await names.memberId(assignee, listId)),
    recurrence: recurrenceOf(repeat, repeatFromCompletion, stored.recurrence),
  };
  const unlessEmpty = (input: object): object | undefined =>
    Object.values(input).some((value) => value !== undefined) ? input : undefined;
  return { move: unlessEmpty(move), patch: unlessEmpty(patch) };
}

/** Returns undefined if the repeat stays as it is. The same rule, sent with a new due date, would restart its series. */
function recurrenceOf(
  repeat: string | null | undefined,
  fromCompletion: boolean | undefined,
  stored: Placed['recurrence'],
): Placed['recurrence'] {
  if (repeat === null) return null;
  const rule = repeat ?? stored?.rule;
  if (rule === undefined && fromCompletion)
    throw new ToolError('VALIDATION_ERROR', 'repeatFromCompletion needs repeat.');
  const from = (fromCompletion ?? stored?.from === 'COMPLETION') ? 'COMPLETION' : 'DUE_DATE';
  return rule === undefined || (rule === stored?.rule && from === stored.from) ? undefined : { rule, from };
}
