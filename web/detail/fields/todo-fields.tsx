import {
  Bell,
  Calendar,
  CalendarClock,
  CircleCheck,
  Contrast,
  FolderInput,
  Globe,
  Repeat,
  Rows3,
  Tag,
  UserRound,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { editAssignee, editDue, editList, editPriority, editTags } from '../../actions/field-edits.ts';
import type { Me } from '../../api/logins.ts';
import { type Clock, clockAt, dueOf, isOverdue } from '../../dates/calendar.ts';
import { formatDayInSentence, formatDue } from '../../dates/date-words.ts';
import { PRIORITY_NAMES, PriorityFlag } from '../../pickers/priority.tsx';
import { completerName, isShared } from '../../plan/people.ts';
import { isDone, memberOf, owns, type Plan, sectionOf, type Todo } from '../../plan/plan.ts';
import type { Session } from '../../session/session.ts';
import { useNow } from '../../session/use-now.ts';
import { useMe, usePlan, useSession } from '../../session/use-session.ts';
import { Button } from '../../ui/button.tsx';
import { reminderInWords } from '../reminder/reminder.ts';
import { NextOccurrences } from '../repeat/next-occurrences.tsx';
import { repeatInWords } from '../repeat/repeat-words.ts';
import * as edits from './field-edits.tsx';
import { Tags } from './tags.tsx';
import { pinnedInWords } from './zones.ts';
import './todo-fields.css';

interface Field {
  readonly name: string;
  readonly icon: ReactNode;
  /** The value in words, or null if the field is not set. */
  readonly value: string | null;
  readonly className?: string;
  /** Absent if the field cannot be changed. */
  readonly edit?: (session: Session, todo: Todo) => unknown;
}

/** A field that is set has a line of its own. The others are small buttons below those lines. */
export function TodoFields({ todo, canEdit }: { todo: Todo; canEdit: boolean }): ReactNode {
  const session = useSession();
  const fields = fieldsOf(todo, usePlan(), useMe(), useNow());
  const set = fields.filter(({ value }) => value);
  const unset = fields.filter(({ value, edit }) => !value && edit && canEdit);

  const draw = ({ name, icon, value, className = '', edit }: Field): ReactNode => {
    const content = (
      <>
        {icon}
        <span>
          {value ? <span className="visually-hidden">{name}: </span> : name}
          {value}
        </span>
      </>
    );
    return canEdit && edit ? (
      <Button
        key={name}
        variant={value ? 'quiet' : 'chip'}
        className={value ? `field-line ${className}` : ''}
        onPress={() => edit(session, todo)}
      >
        {content}
      </Button>
    ) : (
      <p key={name} className={`field-line ${className}`}>
        {content}
      </p>
    );
  };
  // The buttons are in one array, so that a field's button keeps its identity, and the focus, when it gets a value.
  const tags = todo.tags.length > 0 && <Tags key="Tags" todo={todo} canEdit={canEdit} />;
  const next = !isDone(todo) && <NextOccurrences key="Next" todo={todo} canEdit={canEdit} />;
  const lines = set.flatMap((field) => [draw(field), field.name === 'Repeat' && next]);
  return <div className="todo-fields">{[...lines, tags, ...unset.map(draw)]}</div>;
}

function fieldsOf(todo: Todo, plan: Plan, me: Me, now: Clock): Field[] {
  const due = dueOf(todo, me.timeZone);
  const isOpen = !isDone(todo);
  const isLate = due !== null && isOpen && isOverdue(due, now);
  const reminder = reminderInWords(todo, me.timeZone, now.day);
  const assignee = todo.assigneeId === me.id ? me : memberOf(plan, todo.listId, todo.assigneeId);
  const hasSections = !todo.parentId && Boolean(plan.lists.get(todo.listId ?? '')?.sections.length);
  return [
    {
      name: 'Date',
      icon: <Calendar />,
      value: due && `${formatDue(due, now.day)}${isLate ? ', overdue' : ''}`,
      className: isLate ? 'field-overdue' : isOpen && due?.day === now.day ? 'field-today' : '',
      edit: (session) => editDue(session, [todo]),
    },
    {
      name: 'Time zone',
      icon: <Globe />,
      value: pinnedInWords(todo, me.timeZone),
      edit: todo.dueTime ? edits.editZone : undefined,
    },
    {
      name: 'Repeat',
      icon: <Repeat />,
      value: todo.recurrence && repeatInWords(todo.recurrence, now.day),
      edit: todo.recurrence || (isOpen && !todo.parentId) ? edits.editRepeat : undefined,
    },
    {
      name: 'Start',
      icon: <CalendarClock />,
      value:
        todo.startDate &&
        `${todo.startDate < now.day ? 'From' : 'Starts'} ${formatDayInSentence(todo.startDate, now.day)}`,
      edit: todo.startDate || isOpen ? (session) => edits.editStart(session, [todo]) : undefined,
    },
    { name: 'Reminder', icon: <Bell />, value: reminder, edit: edits.editReminder },
    {
      name: 'Priority',
      icon: <PriorityFlag priority={todo.priority} />,
      value: todo.priority === 'NONE' ? null : `${PRIORITY_NAMES[todo.priority]} priority`,
      edit: (session) => editPriority(session, [todo]),
    },
    {
      name: 'Status',
      icon: isOpen ? <Contrast /> : <CircleCheck />,
      value: statusInWords(todo, plan, me, now.day),
      edit: isOpen ? edits.editStatus : undefined,
    },
    {
      name: 'Assignee',
      icon: <UserRound />,
      value: assignee ? `${assignee.name}${assignee === me ? ' (you)' : ''}` : null,
      edit: isShared(plan, todo.listId) || assignee ? (session) => editAssignee(session, [todo]) : undefined,
    },
    {
      name: 'Section',
      icon: <Rows3 />,
      value: sectionOf(plan, todo.listId, todo.sectionId)?.name ?? null,
      edit: hasSections ? edits.editSection : undefined,
    },
    { name: 'Tag', icon: <Tag />, value: null, edit: (session) => editTags(session, [todo]) },
    {
      name: 'List',
      icon: <FolderInput />,
      value: null,
      edit: owns(plan, todo.listId) ? (session) => editList(session, [todo]) : undefined,
    },
  ];
}

function statusInWords(todo: Todo, plan: Plan, me: Me, today: string): string | null {
  if (!todo.completedAt) return todo.status === 'IN_PROGRESS' ? 'In progress' : null;
  const completer = completerName(plan, todo, me.id);
  const when = formatDue(clockAt(Date.parse(todo.completedAt), me.timeZone), today);
  return `Completed${completer ? ` by ${completer}` : ''} · ${when}`;
}
