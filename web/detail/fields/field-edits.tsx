import { Circle, Contrast } from 'lucide-react';
import { setStartDate } from '../../actions/date-actions.ts';
import { declineDefaultReminder } from '../../actions/default-reminders.ts';
import { moveToSection } from '../../actions/move-todos.ts';
import { changeTodos, editable } from '../../actions/todo-actions.ts';
import { clockAt } from '../../dates/calendar.ts';
import { pickSection } from '../../pickers/places.tsx';
import { pickStart } from '../../pickers/start-picker.tsx';
import type { Todo } from '../../plan/plan.ts';
import type { Session } from '../../session/session.ts';
import { pick } from '../../ui/overlays/picker.tsx';
import { pickReminder } from '../reminder/reminder-dialog.tsx';
import { pickRepeat } from '../repeat/repeat-picker.tsx';
import { zoneOptions } from './zones.ts';

// Each function asks for a field's new value, and changes the todo only if the user picks another one.

export async function editStart(session: Session, named: readonly Todo[]): Promise<void> {
  const todos = editable(session, named);
  const start = todos.length > 0 && (await pickStart(todos));
  if (start) setStartDate(session, todos, start.day);
}

export async function editSection(session: Session, todo: Todo): Promise<void> {
  const list = session.store.plan.get().lists.get(todo.listId ?? '');
  const to = list && (await pickSection(list, todo));
  if (to) await moveToSection(session, [todo], to.listId, to.sectionId);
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
  if (!patch) return;
  declineDefaultReminder(session, todo);
  changeTodos(session, [todo], patch);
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
