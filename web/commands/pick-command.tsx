import type { Todo } from '../plan/plan.ts';
import type { Workspace } from '../rows/workspace.ts';
import { type Option, pick } from '../ui/overlays/picker.tsx';
import { Keys } from './keys.tsx';
import type { TodoCommand } from './todo-commands.ts';

export type Action = () => unknown;

export function keysOf(keys: readonly string[]): Option<Action>['detail'] {
  return (
    <span className="option-end wide-only" aria-hidden>
      <Keys binding={keys[0] ?? ''} />
    </span>
  );
}

/** Returns an option for each command that is for at least one of the todos. */
export function todoOptions(
  commands: readonly TodoCommand[],
  workspace: Workspace,
  todos: readonly Todo[],
): Option<Action>[] {
  return commands
    .filter(({ isFor }) => todos.some((todo) => isFor?.(todo) ?? true))
    .map(({ label, icon: Icon, keys, run }) => ({
      value: () => run(workspace, todos),
      label,
      icon: <Icon />,
      detail: keysOf(keys),
    }));
}

/** Lets the user pick one of the commands, and runs it. */
export async function pickCommand(
  title: string,
  commands: readonly TodoCommand[],
  workspace: Workspace,
  todos: readonly Todo[],
): Promise<void> {
  (await pick({ title, options: todoOptions(commands, workspace, todos), searchLabel: null }))?.value();
}
