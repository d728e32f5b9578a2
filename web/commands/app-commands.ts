import { CopyCheck, History, ListFilter, ListPlus, type LucideIcon, Plus, Redo2, Undo2 } from 'lucide-react';
import { flushSync } from 'react-dom';
import { redo, undo } from '../actions/perform.ts';
import { openActivity } from '../history/open-activity.tsx';
import { openListDialog } from '../lists/list-dialog.tsx';
import type { Workspace } from '../rows/workspace.ts';
import { PAGES } from '../shell/pages.ts';
import { currentRoute, hrefOf, navigate } from '../shell/route.ts';

export interface AppCommand {
  readonly label: string;
  readonly icon: LucideIcon;
  /** In the notation of tinykeys. The first is the one that is shown. */
  readonly keys: readonly string[];
  run(workspace: Workspace): void;
}

/** Focuses a field, going first to a page that has it if this one does not. */
function focusField(id: string, page: string): void {
  // A dialog gives the focus back in the frame after it closes, so the field must take it later than that.
  const isInDialog = document.activeElement?.closest('[role=dialog]') !== null;
  const { todoId, ...route } = currentRoute();
  flushSync(() =>
    navigate(document.getElementById(id) ? hrefOf(route) : hrefOf({ page }), {
      replace: !!document.getElementById(id),
    }),
  );
  const focus = (): void => document.getElementById(id)?.focus();
  focus();
  if (isInDialog || todoId) requestAnimationFrame(() => requestAnimationFrame(focus));
}

export const APP_COMMANDS: readonly AppCommand[] = [
  { label: 'Add a todo', icon: Plus, keys: ['n', 'q'], run: () => focusField('new-todo', 'inbox') },
  { label: 'Undo', icon: Undo2, keys: ['z', '$mod+z'], run: ({ session }) => undo(session) },
  { label: 'Redo', icon: Redo2, keys: ['Shift+Z', '$mod+Shift+Z'], run: ({ session }) => redo(session) },
  { label: 'Select all', icon: CopyCheck, keys: ['$mod+a'], run: (workspace) => workspace.selectAll() },
  { label: 'New list', icon: ListPlus, keys: ['Shift+N'], run: () => openListDialog() },
  { label: 'New filter', icon: ListFilter, keys: ['Shift+F'], run: () => navigate(hrefOf({ page: 'edit-filter' })) },
  {
    label: 'Activity of a list',
    icon: History,
    keys: ['g h'],
    run: ({ session }) => openActivity(session.store.plan.get()),
  },
  ...Object.entries(PAGES).map(([page, { label, icon, key }]) => ({
    label: page === 'search' ? label : `Go to ${label}`,
    icon,
    keys: [key],
    run: () => (page === 'search' ? focusField('search', page) : navigate(hrefOf({ page }))),
  })),
];
