import { Circle, Contrast } from 'lucide-react';
import { addTag, changeTodos, rescheduleTodos } from '../../actions/todo-actions.ts';
import { clockAt, dueOf } from '../../dates/calendar.ts';
import { pickAssignee, pickTag } from '../../pickers/choices.tsx';
import { pickDue } from '../../pickers/due-picker.tsx';
import { pickPriority } from '../../pickers/priority.tsx';
import type { Todo } from '../../plan/plan.ts';
import type { Session } from '../../session/session.ts';
import { pick } from '../../ui/overlays/picker.tsx';
import { pickReminder } from '../reminder/reminder-dialog.tsx';
import { pickRepeat } from '../repeat/repeat-picker.tsx';
import { zoneOptions } from './zones.ts';

// Each function asks for a field's new value, and changes the todo only if the user picks another one.

export async function editDue(session: Session, todo: Todo): Promise<void> {
  const due = await pickDue(dueOf(todo, session.me.get().timeZone));
  if (due) await rescheduleTodos(session, [todo], due);
}

export async function editZone(session: Session, todo: Todo): Promise<void> {
  const title = 'Which time zone?';
  const { usual, others } = zoneOptions(todo, session.me.get().timeZone);
  let picked = await pick({ title, options: [...usual, { value: 'other', label: 'Fixed to another zone…' }] });
  if (picked?.value === 'other') picked = await pick({ title, options: others, searchLabel: 'Find a city' });
  if (picked && !picked.isCurrent) changeTodos(session, [todo], { timeZone: picked.value });
}

export async function editRepeat(session: Session, todo: Todo): Promise<void> {
  const today = clockAt(Date.now(), session.me.get().timeZone).day;
  const day = todo.dueDate ?? today;
  const recurrence = await pickRepeat(todo.recurrence, day, today);
  if (recurrence === undefined) return;
  changeTodos(session, [todo], ({ dueDate }) => ({ recurrence, ...(recurrence && !dueDate && { dueDate: day }) }));
}

export async function editReminder(session: Session, todo: Todo): Promise<void> {
  const patch = await pickReminder(todo);
  if (patch) changeTodos(session, [todo], patch);
}

export async function editPriority(session: Session, todo: Todo): Promise<void> {
  const priority = await pickPriority(todo.priority);
  if (priority && priority !== todo.priority) changeTodos(session, [todo], { priority });
}

export async function editStatus(session: Session, todo: Todo): Promise<void> {
  const statuses = [
    { value: 'PENDING', label: 'Not started', icon: <Circle /> },
    { value: 'IN_PROGRESS', label: 'In progress', icon: <Contrast /> },
  ] as const;
  const options = statuses.map((option) => ({ ...option, isCurrent: option.value === todo.status }));
  const picked = await pick({ title: 'Status', options });
  if (picked && !picked.isCurrent) changeTodos(session, [todo], { status: picked.value });
}

export async function editAssignee(session: Session, todo: Todo): Promise<void> {
  const assigneeId = await pickAssignee(session.store.plan.get(), session.me.get(), [todo]);
  if (assigneeId !== undefined && assigneeId !== todo.assigneeId) changeTodos(session, [todo], { assigneeId });
}

export async function editTags(session: Session, todo: Todo): Promise<void> {
  const tag = await pickTag(session.store.plan.get(), todo.tags);
  if (tag && todo.tags.includes(tag)) changeTodos(session, [todo], { removeTags: [tag] });
  else if (tag) addTag(session, [todo], tag);
}
