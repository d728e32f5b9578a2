import type { Todo, TodoPatch } from '../todos/todo.ts';
import { isLive } from '../todos/todo.ts';
import type { TodoEditor } from '../todos/todo-editor.ts';
import type { Fields, Group } from './vtodo/fields.ts';
import { only } from './vtodo/fields.ts';
import type { Done, Vtodo } from './vtodo/vtodo-reader.ts';

// What a client means by its VTODO. Each way of completing a repeat ends with one open todo, and its echo changes nothing.

const SERIES: readonly Group[] = ['status', 'due', 'rule'];

/** Whether the series has gone on here, past what the client knows. */
async function hasMovedOn(editor: TodoEditor, todo: Todo, { fields, done }: Vtodo): Promise<boolean> {
  const last = done.at(-1);
  if (last) return todo.status === 'COMPLETED' || (todo.dueDate ?? '') > last.dueDate;
  if (todo.handover === null || fields.rule === null) return false;
  return fields.status === 'COMPLETED' || editor.isFollowed(todo.id);
}

/** Gives a todo the fields that the client has `changed`, all but its parent. It completes no repeat. */
export async function applyFields(
  editor: TodoEditor,
  id: string,
  vtodo: Vtodo,
  changed: readonly Group[],
): Promise<void> {
  const todo = editor.current(id);
  const groups = (await hasMovedOn(editor, todo, vtodo)) ? changed.filter((group) => !SERIES.includes(group)) : changed;
  const { uid, parent, completedAt, rule, status, ...content } = only(vtodo.fields, groups);
  const patch: TodoPatch = {
    ...content,
    status: status === 'COMPLETED' ? undefined : status,
    recurrence: rule === undefined ? undefined : rule === null ? null : { rule, from: todo.recurrence?.from },
  };
  await editor.patch(id, patch);
  if (status !== 'COMPLETED') return;
  if (todo.status === 'COMPLETED' || !editor.current(id).recurrence) editor.completeAlone(id);
  if (completedAt) editor.backdate(id, completedAt);
}

/** For a saved todo. That is as by `completeTodo`, once for each occurrence that is done and has not been passed. */
export async function completeRepeats(editor: TodoEditor, id: string, { fields, done }: Vtodo): Promise<void> {
  let todo: Todo | undefined = editor.current(id);
  for (const { dueDate, completedAt } of doneIn(fields, done)) {
    while (todo?.status === 'COMPLETED' && (todo.dueDate ?? '') < dueDate)
      [todo] = await editor.load(todo.nextOccurrenceId ? [todo.nextOccurrenceId] : []);
    if (!todo || !isLive(todo) || todo.listId !== editor.current(id).listId) return;
    if (todo.status === 'COMPLETED' || !todo.recurrence || (todo.dueDate ?? '') > dueDate) continue;
    await editor.patch(todo.id, { dueDate, status: 'COMPLETED' });
    if (completedAt) editor.backdate(todo.id, completedAt);
    await editor.save();
    todo = editor.current(todo.id);
  }
}

function doneIn({ status, dueDate, completedAt }: Fields, done: readonly Done[]): readonly Done[] {
  return status === 'COMPLETED' && dueDate ? [{ dueDate, completedAt }] : done;
}
