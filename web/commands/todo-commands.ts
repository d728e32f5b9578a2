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
import { editAssignee, editDue, editList, editPriority, editTags } from '../actions/field-edits.ts';
import { toggleDone, trashTodos } from '../actions/todo-actions.ts';
import type { Direction } from '../dragging/drop-target.ts';
import { moveOneStep } from '../dragging/dropping.ts';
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
];

export function todoCommandsIn({ tree }: Workspace): TodoCommand[] {
  return TODO_COMMANDS.filter(({ direction }) => tree || !direction);
}
