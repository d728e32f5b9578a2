import { addDays } from '../../../core/calendar.ts';
import { isDayOf, type Recurrence, recurrenceOf, skippedTo } from '../../../core/repeats/repeat.ts';
import { isSameSeries } from '../../../core/repeats/repeat-rule.ts';
import type { Day } from '../../../core/values.ts';
import type { Todo, TodoPatch } from '../../todos/model/todo.ts';
import { isLive } from '../../todos/model/todo.ts';
import { startGapOf } from '../../todos/model/todo-schedule.ts';
import type { TodoEditor } from '../../todos/writing/todo-editor.ts';
import type { Fields, Group } from '../vtodo/fields.ts';
import { isOfSchedule, pickGroups } from '../vtodo/fields.ts';
import type { Vtodo } from '../vtodo/vtodo-reader.ts';
import type { Done, Moved } from '../vtodo/vtodo-series.ts';

// Applies a client's VTODO to a todo. Clients complete a repeating todo in several ways, and each way leaves one open
// todo. Sending the same text again changes nothing.

/** True if the series has advanced on the server beyond what the client knows. */
async function hasMovedOn(editor: TodoEditor, todo: Todo, { fields, done }: Vtodo): Promise<boolean> {
  const last = done.at(-1);
  if (last) return todo.status === 'COMPLETED' || (todo.dueDate ?? '') > last.dueDate;
  if (todo.handover === null || fields.rule === null) return false;
  return fields.status === 'COMPLETED' || editor.isFollowed(todo.id);
}

/**
 * Applies the `changed` field groups of the VTODO to a todo. It does not set the parent, and it leaves completing a
 * repeating todo to `completeRepeats`.
 */
export async function applyFields(
  editor: TodoEditor,
  id: string,
  vtodo: Vtodo,
  changed: readonly Group[],
): Promise<void> {
  const todo = editor.current(id);
  const isBehind = await hasMovedOn(editor, todo, vtodo);
  const groups = isBehind ? changed.filter((group) => group !== 'status' && !isOfSchedule(group)) : changed;
  const { uid, parent, completedAt, rule, status, ...content } = pickGroups(vtodo.fields, groups);
  const patch: TodoPatch = {
    ...content,
    // A client that is behind may send a relative alarm for a todo that has lost its due date. Its time is used instead.
    ...(isBehind && !todo.dueDate && { remindBefore: undefined }),
    status: status === 'COMPLETED' ? undefined : status,
    recurrence:
      rule === undefined
        ? undefined
        : rule === null
          ? null
          : { rule, from: todo.recurrence?.from, lead: vtodo.fields.lead },
  };
  await editor.patch(id, patch);
  const { recurrence } = editor.current(id);
  if (recurrence && vtodo.fields.rule && !isBehind)
    editor.setRecurrence(id, seriesAfter(todo, recurrence, vtodo, groups));
  if (status !== 'COMPLETED') return;
  if (todo.status === 'COMPLETED' || !editor.current(id).recurrence) editor.completeAlone(id);
  if (completedAt) editor.backdate(id, completedAt);
}

/**
 * Returns the todo's recurrence after the client's edit. A new due date that is not a day of the series restarts the
 * series, since an app shows a series from the date that it sends.
 */
function seriesAfter(
  before: Todo,
  patched: Recurrence,
  { fields, sentDueDate }: Vtodo,
  changed: readonly Group[],
): Recurrence {
  const { lead, excluded } = fields;
  const dueDate = fields.dueDate ?? patched.start;
  // The rule goes by DTSTART, so a new start alone can give the series other days.
  const isLedAnew = changed.includes('start') && lead?.days !== patched.lead?.days;
  if (!changed.includes('due') && !changed.includes('rule') && !isLedAnew) {
    // The client's excluded days replace the stored ones, with one exception. If this occurrence was once moved to an
    // earlier day, `postpone` excluded its original day. Keep that, or the day would become the next occurrence.
    const own = patched.excluded?.filter((day) => day === patched.postponed?.from) ?? [];
    return recurrenceOf({ ...patched, lead, excluded: [...new Set([...own, ...(excluded ?? [])])].sort() }, dueDate);
  }
  const old = before.recurrence && isSameSeries(before.recurrence.rule, patched.rule) ? before.recurrence : undefined;
  const keepsRhythm = old && (isDayOf({ ...old, lead }, dueDate) || (dueDate === before.dueDate && !isLedAnew));
  const start = keepsRhythm ? old.start : (sentDueDate ?? dueDate);
  const postponed = dueDate === before.dueDate ? patched.postponed : undefined;
  return recurrenceOf({ ...patched, start, lead, excluded, postponed }, dueDate);
}

/**
 * Completes each occurrence that the client has marked as done, as `completeTodo` would, unless the series is already
 * past it. Then moves the open occurrence, if the client has moved it. The todo must already be saved.
 */
export async function completeRepeats(editor: TodoEditor, id: string, { fields, done, moved }: Vtodo): Promise<void> {
  let todo: Todo | undefined = editor.current(id);
  for (const { dueDate, completedAt } of doneIn(fields, done)) {
    while (todo?.status === 'COMPLETED' && (todo.dueDate ?? '') < dueDate)
      [todo] = await editor.load(todo.nextOccurrenceId ? [todo.nextOccurrenceId] : []);
    if (!todo || !isLive(todo) || todo.listId !== editor.current(id).listId) return;
    if (todo.status === 'COMPLETED' || !todo.recurrence || (todo.dueDate ?? '') > dueDate) continue;
    editor.setRecurrence(todo.id, skippedTo(todo.recurrence, todo.dueDate ?? dueDate, dueDate));
    await editor.patch(todo.id, { startDate: startDateFor(todo, dueDate), dueDate, status: 'COMPLETED' });
    if (completedAt) editor.backdate(todo.id, completedAt);
    await editor.save();
    todo = editor.current(todo.id);
  }
  if (moved.length === 0) return;
  if (todo?.status === 'COMPLETED' && todo.nextOccurrenceId) [todo] = await editor.load([todo.nextOccurrenceId]);
  const isOpenHere = todo && isLive(todo) && todo.status !== 'COMPLETED' && todo.listId === editor.current(id).listId;
  const its = moved.find(({ from }) => from === todo?.dueDate);
  if (todo && isOpenHere && its) await postpone(editor, todo, its);
}

/** Moves one occurrence. Those that follow keep the series' day, time, start and reminder. */
async function postpone(editor: TodoEditor, todo: Todo, { from, to }: Moved): Promise<void> {
  const { id, recurrence, dueTime, timeZone, remindAt, remindBefore } = todo;
  if (!recurrence) return;
  const startDate = todo.startDate && (to.startDate ?? startDateFor(todo, to.dueDate));
  await editor.patch(id, { ...to, startDate });
  const postponed = {
    from,
    reminder: { at: remindAt, dueDate: from, ...(remindBefore !== null && { before: remindBefore }) },
    time: { dueTime, timeZone },
    ...(startDate && { startGap: startGapOf(todo) }),
    ...recurrence.postponed,
  };
  // If the occurrence moves to an earlier day, exclude its original day. Otherwise that day would become the next
  // occurrence.
  const excluded = [
    ...new Set([...(to.dueDate < postponed.from ? [postponed.from] : []), ...(recurrence.excluded ?? [])]),
  ];
  editor.setRecurrence(id, recurrenceOf({ ...recurrence, postponed, excluded }, from));
  await editor.save();
}

/** Returns the start date for a new `dueDate`: as many days before that as the todo starts before its due day now. */
function startDateFor(todo: Todo, dueDate: Day): Day | null {
  const gap = startGapOf(todo);
  return gap === undefined ? null : addDays(dueDate, -gap);
}

function doneIn({ status, dueDate, completedAt }: Fields, done: readonly Done[]): readonly Done[] {
  return status === 'COMPLETED' && dueDate ? [{ dueDate, completedAt }] : done;
}
