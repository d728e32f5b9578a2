import { X } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { TODO_COMMANDS } from '../commands/todo-commands.ts';
import { Button, IconButton } from '../ui/button.tsx';
import { isTodoRow, type Row } from '../views/rows.ts';
import { useWorkspace } from './workspace.ts';
import './selection-bar.css';

export function SelectionBar({ selection, rows }: { selection: ReadonlySet<string>; rows: readonly Row[] }): ReactNode {
  const workspace = useWorkspace();
  // A selected todo may have left the view, and a command must not reach what the user cannot see.
  const todos = rows.flatMap((row) => (isTodoRow(row) && selection.has(row.key) ? row.todo : []));
  const haveAllLeft = selection.size > 0 && todos.length === 0;
  useEffect(() => {
    if (haveAllLeft) workspace.selection.set(null);
  }, [workspace, haveAllLeft]);

  return (
    <section className="selection-bar column" aria-label="Selection">
      <div className="selection-count">
        <strong role="status">{todos.length.toLocaleString()} selected</strong>
        <Button variant="quiet" onPress={() => workspace.selectAll()}>
          Select all
        </Button>
        <IconButton icon={X} label="Stop selecting" onPress={() => workspace.selection.set(null)} />
      </div>
      <div className="selection-commands">
        {TODO_COMMANDS.filter(({ shortLabel }) => shortLabel).map(({ shortLabel, icon, run }) => (
          <Button
            key={shortLabel}
            variant="quiet"
            icon={icon}
            isDisabled={todos.length === 0}
            onPress={() => run(workspace, todos)}
          >
            {shortLabel}
          </Button>
        ))}
      </div>
    </section>
  );
}
