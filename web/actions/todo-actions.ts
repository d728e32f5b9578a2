import { clockAt } from '../dates/calendar.ts';
import { formatDayInSentence } from '../dates/date-words.ts';
import { duePatch, movedRule, type NewDue } from '../dates/rescheduling.ts';
import { type Edit, newTodo, updates } from '../plan/edit.ts';
import { LIMITS } from '../plan/limits.ts';
import { type Patch, patched } from '../plan/patch.ts';
import { canEditIn, isDone, type Todo, todosOf } from '../plan/plan.ts';
import { descendantsOf, outermost, withDescendants } from '../plan/tree.ts';
import type { Session } from '../session/session.ts';
import { choose } from '../ui/overlays/questions.tsx';
import { showToast } from '../ui/overlays/toasts.tsx';
import { withDefaultReminder } from './default-reminders.ts';
import { idsOf, nameOf } from './naming.ts';
import { perform } from './perform.ts';

/** Returns the current versions of the todos that the user may edit. Shows a toast if all are read-only. */
export function editable({ store }: Session, todos: readonly Todo[]): Todo[] {
  const plan = store.plan.get();
  const present = todosOf(plan, idsOf(todos));
  const allowed = present.filter(({ listId }) => canEditIn(plan, listId));
  if (allowed.length === 0 && present.length > 0) showToast('You can read this list, but not change it.');
  return allowed;
}

/** Adds todos as one step. `messageFor` gives the toast, if there is to be one. */
export function addTodos(
  session: Session,
  given: readonly (Pick<Todo, 'title'> & Partial<Todo>)[],
  messageFor?: (todos: readonly Todo[]) => string | undefined,
): Todo[] {
  const todos = given
    .map(newTodo)
    .map((todo) => patched(todo, withDefaultReminder(session, { ...todo, dueTime: null }, { dueTime: todo.dueTime })));
  perform(
    session,
    todos.map((todo) => ({ kind: 'create', todo })),
    messageFor?.(todos),
  );
  return todos;
}

/** A change to several todos gets a toast, since some of them may be out of view. */
export function changeTodos(session: Session, named: readonly Todo[], patch: Patch | ((todo: Todo) => Patch)): void {
  const todos = editable(session, named);
  const edits = updates(todos, typeof patch === 'function' ? patch : () => patch);
  perform(session, edits, todos.length > 1 ? `Changed ${nameOf(todos)}` : undefined);
}

/** Saves typed text even if the todo has gone meanwhile. The refusal then keeps the text on the screen. */
export function saveText(session: Session, todo: Todo, patch: Pick<Patch, 'title' | 'description'>): void {
  perform(session, [{ kind: 'update', ids: [todo.id], patch }]);
}

export function addTag(session: Session, named: readonly Todo[], tag: string): void {
  const todos = editable(session, named).filter(({ tags }) => !tags.includes(tag));
  const full = todos.filter(({ tags }) => tags.length >= LIMITS.tags);
  if (full.length > 0) showToast(`A todo can have ${LIMITS.tags} tags at most.`);
  else changeTodos(session, todos, { addTags: [tag] });
}

const startedKey = (parentId: string): string => `started under ${parentId}`;

export function completeTodos(session: Session, named: readonly Todo[]): void {
  const plan = session.store.plan.get();
  const todos = editable(session, named).filter((todo) => !isDone(todo));
  if (todos.length === 0) return;
  // The server forgets which subtasks were in progress, so the device remembers them for `reopenTodos`.
  for (const { id } of todos) {
    const started = descendantsOf(plan, id).filter(({ status }) => status === 'IN_PROGRESS');
    session.device.write(startedKey(id), started.length > 0 ? idsOf(started) : null);
  }
  const waitsForNext = session.sync.connection.get() === 'offline' && todos.some(({ recurrence }) => recurrence);
  const message = `Completed ${nameOf(todos)}${waitsForNext ? '. The next one appears when you are online.' : ''}`;
  perform(session, [{ kind: 'complete', ids: idsOf(todos), at: new Date().toISOString() }], message);
}

/** Also reopens the subtasks that were completed only because their parent was. They have the parent's `completedAt`. */
export function reopenTodos(session: Session, named: readonly Todo[]): void {
  const plan = session.store.plan.get();
  const todos = editable(session, named).filter(isDone);
  const started = new Set(todos.flatMap(({ id }) => session.device.read<string[]>(startedKey(id)) ?? []));
  const subtasks = todos.flatMap((todo) =>
    descendantsOf(plan, todo.id).filter((each) => each.completedAt === todo.completedAt),
  );
  const edits = [
    ...updates(todos, () => ({ status: 'PENDING' })),
    ...updates(subtasks, ({ id }) => ({ status: started.has(id) ? 'IN_PROGRESS' : 'PENDING' })),
  ];
  for (const { id } of todos) session.device.write(startedKey(id), null);
  perform(session, edits, `Reopened ${nameOf(todos)}`);
}

export function toggleDone(session: Session, todos: readonly Todo[]): void {
  (todos.every(isDone) ? reopenTodos : completeTodos)(session, todos);
}

export async function rescheduleTodos(session: Session, named: readonly Todo[], due: NewDue): Promise<void> {
  const edits = await dueEdits(session, named, due);
  if (!edits?.length) return;
  const name = nameOf(editable(session, named));
  const today = clockAt(Date.now(), session.me.get().timeZone).day;
  perform(session, edits, due.day ? `Due ${formatDayInSentence(due.day, today)}: ${name}` : `No date: ${name}`);
}

/** If a repeating todo would get another day, this first asks whether the later ones move too. Null means cancelled. */
export async function dueEdits(session: Session, named: readonly Todo[], due: NewDue): Promise<Edit[] | null> {
  const { timeZone } = session.me.get();
  const movesRepeat = (todo: Todo): boolean => todo.recurrence !== null && 'dueDate' in duePatch(todo, due, timeZone);
  const repeating = editable(session, named).filter(movesRepeat);
  const scope = repeating.length > 0 ? await askScope(repeating, due) : 'one';
  if (!scope) return null;

  return updates(editable(session, named), (todo) => {
    const patch = withDefaultReminder(session, todo, duePatch(todo, due, timeZone));
    if (scope === 'one' || !todo.recurrence || !todo.dueDate || !patch.dueDate) return patch;
    return {
      ...patch,
      recurrence: { ...todo.recurrence, rule: movedRule(todo.recurrence.rule, todo.dueDate, patch.dueDate) },
    };
  });
}

function askScope(repeating: readonly Todo[], { day, time }: NewDue): Promise<'one' | 'all' | null> {
  const repeats = `${nameOf(repeating)} ${repeating.length === 1 ? 'repeats' : 'repeat'}`;
  if (!day) {
    const body = `${repeats}, and a todo with no date cannot repeat.`;
    return choose({ title: 'Stop repeating?', body, choices: [{ value: 'all', label: 'Remove date and repeat' }] });
  }
  return choose({
    title: 'Move this one, or all?',
    body: `${repeats}. The later ones can keep their days, or follow the new date.${time === undefined ? '' : ' The new time applies to them either way.'}`,
    choices: [
      { value: 'all', label: 'This and all later ones' },
      { value: 'one', label: 'Only this one' },
    ],
  });
}

export function trashTodos(session: Session, named: readonly Todo[]): void {
  const plan = session.store.plan.get();
  const todos = editable(session, named);
  if (todos.length === 0) return;
  const edit = { kind: 'trash', ids: idsOf(outermost(plan, todos)), todos: withDescendants(plan, todos) } as const;
  perform(session, [edit], `Deleted ${nameOf(todos)}`);
}

/** `subtasks` are those that went to the trash with the todo, and so come back with it. */
export function restoreTodo(session: Session, todo: Todo, subtasks: readonly Todo[]): void {
  perform(session, [{ kind: 'restore', ids: [todo.id], todos: [todo, ...subtasks] }], `Restored ${nameOf([todo])}`);
}
