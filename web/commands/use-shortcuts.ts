import { useEffect } from 'react';
import { createKeybindingsHandler } from 'tinykeys';
import type { Workspace } from '../rows/workspace.ts';
import { currentRoute, openTodo } from '../shell/route.ts';
import { APP_COMMANDS } from './app-commands.ts';
import { openPalette } from './palette.tsx';
import { openShortcutHelp } from './shortcut-help.tsx';
import { TODO_COMMANDS } from './todo-commands.ts';

export function useShortcuts(workspace: Workspace): void {
  useEffect(() => {
    const stops = [
      bind({ '$mod+k': () => openPalette(workspace) }, isInOverlay),
      bind(shortcutsOf(workspace), (event) => isNoShortcut(event) || isForText(event, workspace)),
    ];
    return () => {
      for (const stop of stops) stop();
    };
  }, [workspace]);
}

type Actions = Record<string, () => unknown>;

/** Binds a page's own shortcuts, which leave the open todo's panel alone. Returns the function that unbinds them. */
export function bindKeys(actions: Actions): () => void {
  return bind(actions, (event) => isNoShortcut(event) || isInPanel(event));
}

function bind(actions: Actions, ignore: (event: KeyboardEvent) => boolean): () => void {
  const handlers = Object.entries(actions).map(([keys, action]) => [
    keys,
    (event: KeyboardEvent) => {
      event.preventDefault();
      // The library would go on waiting for the second key of the other shortcuts that begin with G.
      handle = newHandler();
      action();
    },
  ]);
  const newHandler = (): EventListener => createKeybindingsHandler(Object.fromEntries(handlers), { ignore });
  let handle = newHandler();
  const onKeyDown = (event: KeyboardEvent): void => handle(event);
  addEventListener('keydown', onKeyDown);
  return () => removeEventListener('keydown', onKeyDown);
}

function isNoShortcut(event: KeyboardEvent): boolean {
  return isInOverlay() || isTyping(event) || isHeldAction(event);
}

function isInPanel({ target }: KeyboardEvent): boolean {
  return target instanceof Element && target.closest('.panel') !== null;
}

function shortcutsOf(workspace: Workspace): Actions {
  const move = (step: 1 | -1): void => {
    const todo = workspace.moveCursor(step);
    if (todo && currentRoute().todoId) openTodo(todo.id);
  };
  const extend = (step: 1 | -1): void => {
    for (const id of [workspace.cursor.get()?.id, workspace.moveCursor(step)?.id]) if (id) workspace.selectUpTo(id);
  };
  const forTodos = TODO_COMMANDS.flatMap(({ keys, direction, run }) =>
    keys.map((key) => [
      key,
      () => workspace.targets.length > 0 && (workspace.tree || !direction) && run(workspace, workspace.targets),
    ]),
  );
  return {
    ...Object.fromEntries(APP_COMMANDS.flatMap(({ keys, run }) => keys.map((key) => [key, () => run(workspace)]))),
    ...Object.fromEntries(forTodos),
    '(j|ArrowDown)': () => move(1),
    '(k|ArrowUp)': () => move(-1),
    'Shift+ArrowDown': () => extend(1),
    'Shift+ArrowUp': () => extend(-1),
    x: () => {
      const id = workspace.cursor.get()?.id;
      if (id) workspace.toggleSelected(id);
    },
    Escape: () => (workspace.selection.get() ? workspace.selection.set(null) : currentRoute().todoId && openTodo(null)),
    '[Shift]+?': openShortcutHelp,
  };
}

function isTyping({ target, isComposing }: KeyboardEvent): boolean {
  return isComposing || (target instanceof Element && target.matches('input:not([type=checkbox]), textarea, select'));
}

/** A dialog or a menu has the keyboard to itself. The todo's panel does not, though it is a dialog on a small screen. */
function isInOverlay(): boolean {
  return document.querySelector('.scrim, .popover') !== null;
}

/** A key that is held down may go on moving, but must not go on deleting or completing. */
function isHeldAction({ repeat, key }: KeyboardEvent): boolean {
  return repeat && !/^(Arrow|[jk]$)/.test(key);
}

/** Away from the rows, the arrows scroll and Ctrl+A selects text, as on any page. */
function isForText(event: KeyboardEvent, workspace: Workspace): boolean {
  const { key, altKey, ctrlKey, metaKey } = event;
  const isTextKey = (key.startsWith('Arrow') && !altKey) || (key === 'a' && (ctrlKey || metaKey));
  return isTextKey && (workspace.rows.length === 0 || isInPanel(event));
}
