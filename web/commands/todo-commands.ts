import {
  ArrowDown,
  ArrowLeft,
  ArrowRight,
  ArrowUp,
  Calendar,
  CalendarClock,
  Check,
  Ellipsis,
  Flag,
  FolderInput,
  IndentDecrease,
  IndentIncrease,
  type LucideIcon,
  SkipForward,
  Tag,
  Trash2,
  UserRound,
} from 'lucide-react';
import { skipOccurrences } from '../actions/date-actions.ts';
import { editAssignee, editDue, editList, editPriority, editTags } from '../actions/field-edits.ts';
import { nameOf } from '../actions/naming.ts';
import { toggleDone, trashTodos } from '../actions/todo-actions.ts';
import { editStart } from '../detail/fields/field-edits.tsx';
import { moveOneStep } from '../dragging/dropping.ts';
import type { Direction } from '../dragging/steps.ts';
import { isDone, type Todo } from '../plan/plan.ts';
import type { Workspace } from '../rows/workspace.ts';
import { pickCommand } from './pick-command.tsx';

/** Something to do with one todo or several. The shortcuts, the palette, a row's menu and the selection bar offer these. */
export interface TodoCommand {
  readonly label: string;
  /** The label in the selection bar. Without one, the command is not offered there. */
  readonly shortLabel?: string;
  readonly icon: LucideIcon;
  /** In the notation of tinykeys. The first is the one that is shown. A command with none is only in the selection bar. */
  readonly keys: readonly string[];
  /** Set if the command moves todos by one step, which needs a list or the inbox. */
  readonly direction?: Direction;
  /** Without it, the command is offered for any todo. */
  isFor?(todo: Todo): boolean;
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

/** The selection bar has no room for these, and offers them under More. */
const RARER_COMMANDS: readonly TodoCommand[] = [
  {
    label: 'Set when it starts',
    icon: CalendarClock,
    keys: ['s'],
    run: ({ session }, todos) => editStart(session, todos),
  },
  {
    label: 'Skip this occurrence',
    icon: SkipForward,
    keys: ['Shift+S'],
    isFor: (todo) => todo.recurrence !== null && !isDone(todo),
    run: ({ session }, todos) => skipOccurrences(session, todos),
  },
];

export const TODO_COMMANDS: readonly TodoCommand[] = [
  {
    label: 'Complete or reopen',
    shortLabel: 'Done',
    icon: Check,
    keys: ['e'],
    run: ({ session }, todos) => toggleDone(session, todos),
  },
  {
    label: 'Set the date',
    shortLabel: 'Date',
    icon: Calendar,
    keys: ['d'],
    run: ({ session }, todos) => editDue(session, todos),
  },
  ...RARER_COMMANDS,
  {
    label: 'Set the priority',
    shortLabel: 'Priority',
    icon: Flag,
    keys: ['p'],
    run: ({ session }, todos) => editPriority(session, todos),
  },
  {
    label: 'Add or remove a tag',
    shortLabel: 'Tag',
    icon: Tag,
    keys: ['l'],
    run: ({ session }, todos) => editTags(session, todos),
  },
  {
    label: 'Assign',
    shortLabel: 'Assign',
    icon: UserRound,
    keys: ['a'],
    run: ({ session }, todos) => editAssignee(session, todos),
  },
  {
    label: 'Move to another list',
    shortLabel: 'Move',
    icon: FolderInput,
    keys: ['m'],
    run: ({ session }, todos) => editList(session, todos),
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
  {
    label: 'More',
    shortLabel: 'More',
    icon: Ellipsis,
    keys: [],
    run: (workspace, todos) => pickCommand(nameOf(todos), RARER_COMMANDS, workspace, todos),
  },
];

/** Cards do not nest, so on a board the sideways steps change the column. */
const ON_BOARDS: Partial<Record<Direction, Partial<TodoCommand>>> = {
  in: { label: 'Move to the next column', icon: ArrowRight },
  out: { label: 'Move to the previous column', icon: ArrowLeft },
};

export function todoCommandsIn({ tree }: Workspace): TodoCommand[] {
  return TODO_COMMANDS.filter(({ direction, keys }) => keys.length > 0 && (tree || !direction)).map((command) =>
    tree?.columns && command.direction ? { ...command, ...ON_BOARDS[command.direction] } : command,
  );
}
