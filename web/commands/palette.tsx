import { Circle, CircleCheck, Keyboard, ListFilter, Search, Tag } from 'lucide-react';
import { nameOf } from '../actions/naming.ts';
import { filtersInOrder, isDone, listName, listsInOrder, type Todo } from '../plan/plan.ts';
import { tagCounts } from '../plan/tags.ts';
import type { Workspace } from '../rows/workspace.ts';
import { hrefOf, hrefOfList, navigate, openTodo } from '../shell/route.ts';
import { ListDot } from '../ui/marks.tsx';
import { pick } from '../ui/overlays/picker.tsx';
import { findTodos } from '../views/matching-rows.ts';
import { APP_COMMANDS } from './app-commands.ts';
import { type Action, keysOf, pickCommand, todoOptions } from './pick-command.tsx';
import { openShortcutHelp } from './shortcut-help.tsx';
import { todoCommandsIn } from './todo-commands.ts';

const MOST_TODOS = 8;

/** Offers what can be done with one todo. */
export async function openTodoMenu(workspace: Workspace, todo: Todo): Promise<void> {
  await pickCommand(todo.title, todoCommandsIn(workspace), workspace, [todo]);
}

/** Offers every command, list, filter and tag, and the todos that match what is typed. */
export async function openPalette(workspace: Workspace): Promise<void> {
  const plan = workspace.session.store.plan.get();
  const { targets } = workspace;
  const picked = await pick<Action>({
    title: targets.length > 0 ? `Commands for ${nameOf(targets)}` : 'Commands',
    searchLabel: 'Type a command, a list or a todo',
    options: [
      ...todoOptions(todoCommandsIn(workspace), workspace, targets),
      ...APP_COMMANDS.map(({ label, icon: Icon, keys, run }) => ({
        value: () => run(workspace),
        label,
        icon: <Icon />,
        detail: keysOf(keys),
      })),
      { value: openShortcutHelp, label: 'Keyboard shortcuts', icon: <Keyboard />, detail: keysOf(['?']) },
      ...listsInOrder(plan).map(({ id, name, color, archived }) => ({
        value: () => navigate(hrefOfList(id)),
        label: name,
        icon: <ListDot color={color} />,
        detail: archived ? 'Archived list' : 'List',
      })),
      ...filtersInOrder(plan).map(({ id, name }) => ({
        value: () => navigate(hrefOf({ page: 'filter', argument: id })),
        label: name,
        icon: <ListFilter />,
        detail: 'Filter',
      })),
      ...[...tagCounts(plan).keys()].map((tag) => ({
        value: () => navigate(hrefOf({ page: 'tag', argument: tag })),
        label: tag,
        icon: <Tag />,
        detail: 'Tag',
      })),
    ],
    optionsFor(text) {
      if (!text) return [];
      const found = findTodos(plan, text).sort((one, other) => Number(isDone(one)) - Number(isDone(other)));
      return [
        ...found.slice(0, MOST_TODOS).map((todo) => ({
          value: () => openTodo(todo.id),
          label: todo.title,
          icon: isDone(todo) ? <CircleCheck /> : <Circle />,
          detail: listName(plan, todo.listId),
        })),
        {
          value: () => navigate(hrefOf({ page: 'search', argument: text })),
          label: `Search for “${text}”`,
          icon: <Search />,
        },
      ];
    },
  });
  picked?.value();
}
