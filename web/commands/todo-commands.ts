import {
  ArrowDown,
  ArrowUp,
  Calendar,
  Check,
  Flag,
  FolderInput,
  IndentDecrease,
  IndentIncrease,
  type LucideIcon,
  Tag,
  Trash2,
  UserRound,
} from 'lucide-react';
import { addTag, changeTodos, rescheduleTodos, trashTodos } from '../actions/todo-actions.ts';
import { dueOf } from '../dates/calendar.ts';
import type { Direction } from '../dragging/drop-target.ts';
import { moveOneStep, moveToPickedList } from '../dragging/dropping.ts';
import { pickAssignee, pickTag } from '../pickers/choices.tsx';
import { pickDue } from '../pickers/due-picker.tsx';
import { pickPriority } from '../pickers/priority.tsx';
import type { Todo } from '../plan/plan.ts';
import type { Workspace } from '../rows/workspace.ts';

/** Something to do with one todo or several. The shortcuts, the palette, a row's menu and the selection bar offer these. */
export interface TodoCommand {
  readonly label: string;
  /** The label in the selection bar. Without one, the command is not offered there. */
  readonly shortLabel?: string;
  readonly icon: LucideIcon;
  /** In the notation of tinykeys. The first is the one that is shown. */
  readonly keys: readonly string[];
  /** Set if the command moves todos by one step, which needs a view in the user's own order. */
  readonly direction?: Direction;
  run(workspace: Workspace, todos: readonly Todo[]): unknown;
}

function step(direction: Direction, label: string, icon: LucideIcon, key: string): TodoCommand {
  return {
    label,
    icon,
    keys: [`Alt+${key}`],
    direction,
    run: (workspace, todos) => moveOneStep(workspace, todos, direction),
  };
}

const only = (todos: readonly Todo[]): Todo | undefined => (todos.length === 1 ? todos[0] : undefined);

export const TODO_COMMANDS: readonly TodoCommand[] = [
  {
    label: 'Complete or reopen',
    shortLabel: 'Done',
    icon: Check,
    keys: ['e'],
    run: (workspace, todos) => workspace.toggleDone(todos),
  },
  {
    label: 'Set the date',
    shortLabel: 'Date',
    icon: Calendar,
    keys: ['d'],
    async run({ session }, todos) {
      const todo = only(todos);
      const due = await pickDue(todo ? dueOf(todo, session.me.get().timeZone) : null);
      if (due) await rescheduleTodos(session, todos, due);
    },
  },
  {
    label: 'Set the priority',
    shortLabel: 'Priority',
    icon: Flag,
    keys: ['p'],
    async run({ session }, todos) {
      const priority = await pickPriority(only(todos)?.priority);
      if (priority) changeTodos(session, todos, { priority });
    },
  },
  {
    label: 'Add or remove a tag',
    shortLabel: 'Tag',
    icon: Tag,
    keys: ['l'],
    async run({ session }, todos) {
      const common = todos[0]?.tags.filter((tag) => todos.every(({ tags }) => tags.includes(tag))) ?? [];
      const tag = await pickTag(session.store.plan.get(), common);
      if (tag && common.includes(tag)) changeTodos(session, todos, { removeTags: [tag] });
      else if (tag) addTag(session, todos, tag);
    },
  },
  {
    label: 'Assign',
    shortLabel: 'Assign',
    icon: UserRound,
    keys: ['a'],
    async run({ session }, todos) {
      const assigneeId = await pickAssignee(session.store.plan.get(), session.me.get(), todos);
      if (assigneeId !== undefined) changeTodos(session, todos, { assigneeId });
    },
  },
  {
    label: 'Move to another list',
    shortLabel: 'Move',
    icon: FolderInput,
    keys: ['m'],
    run: ({ session }, todos) => moveToPickedList(session, todos),
  },
  step('up', 'Move up', ArrowUp, 'ArrowUp'),
  step('down', 'Move down', ArrowDown, 'ArrowDown'),
  step('in', 'Make a subtask of the todo above', IndentIncrease, 'ArrowRight'),
  step('out', 'Take out of its parent', IndentDecrease, 'ArrowLeft'),
  {
    label: 'Delete',
    shortLabel: 'Delete',
    icon: Trash2,
    keys: ['Delete', 'Backspace'],
    run: ({ session }, todos) => trashTodos(session, todos),
  },
];

export function todoCommandsIn({ tree }: Workspace): TodoCommand[] {
  return TODO_COMMANDS.filter(({ direction }) => tree || !direction);
}
