import { dueOf } from '../dates/calendar.ts';
import { pickAssignee, pickTag } from '../pickers/choices.tsx';
import { pickDue } from '../pickers/due-picker.tsx';
import { isInPart, pickDestination } from '../pickers/places.tsx';
import { pickPriority } from '../pickers/priority.tsx';
import type { Todo } from '../plan/plan.ts';
import type { Session } from '../session/session.ts';
import { moveToSection } from './move-todos.ts';
import { addTag, changeTodos, rescheduleTodos } from './todo-actions.ts';

// Each function asks for a field's new value, and changes those of the todos that have another.

/** Returns the value that all the todos have, or undefined if they differ. */
function shared<Field extends keyof Todo>(todos: readonly Todo[], field: Field): Todo[Field] | undefined {
  const value = todos[0]?.[field];
  return todos.every((todo) => todo[field] === value) ? value : undefined;
}

export async function editDue(session: Session, todos: readonly Todo[]): Promise<void> {
  const [first, second] = todos;
  const due = await pickDue(first && !second ? dueOf(first, session.me.get().timeZone) : null);
  if (due) await rescheduleTodos(session, todos, due);
}

export async function editPriority(session: Session, todos: readonly Todo[]): Promise<void> {
  const priority = await pickPriority(shared(todos, 'priority'));
  if (priority) changeTodos(session, todos, (todo) => (todo.priority === priority ? {} : { priority }));
}

export async function editAssignee(session: Session, todos: readonly Todo[]): Promise<void> {
  const assigneeId = await pickAssignee(session.store.plan.get(), session.me.get(), todos);
  if (assigneeId !== undefined)
    changeTodos(session, todos, (todo) => (todo.assigneeId === assigneeId ? {} : { assigneeId }));
}

/** Picking a tag that all the todos have removes it. */
export async function editTags(session: Session, todos: readonly Todo[]): Promise<void> {
  const common = todos[0]?.tags.filter((tag) => todos.every(({ tags }) => tags.includes(tag))) ?? [];
  const tag = await pickTag(session.store.plan.get(), common);
  if (tag && common.includes(tag)) changeTodos(session, todos, { removeTags: [tag] });
  else if (tag) addTag(session, todos, tag);
}

export async function editList(session: Session, todos: readonly Todo[]): Promise<void> {
  const to = await pickDestination(session.store.plan.get(), todos);
  if (to)
    await moveToSection(
      session,
      todos.filter((todo) => !isInPart(todo, to)),
      to.listId,
      to.sectionId,
    );
}
